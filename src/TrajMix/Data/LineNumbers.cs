namespace TrajMix.Data;

/// <summary>Each row's line in its file. Only the rows at which the count jumps are stored.</summary>
internal sealed class LineNumbers
{
    private readonly List<int> rows = [],
        lines = [];

    public int Count { get; private set; }

    public int this[int row]
    {
        get
        {
            int found = rows.BinarySearch(row),
                run = found < 0 ? ~found - 1 : found;
            return lines[run] + row - rows[run];
        }
    }

    public void Add(int line)
    {
        if (Count == 0 || line != lines[^1] + Count - rows[^1])
        {
            rows.Add(Count);
            lines.Add(line);
        }
        Count++;
    }

    public void Append(LineNumbers later)
    {
        int before = Count;
        for (int run = 0; run < later.rows.Count; run++)
        {
            Count = before + later.rows[run];
            Add(later.lines[run]);
        }
        Count = before + later.Count;
    }

    public LineNumbers Select(int[] chosen)
    {
        var selected = new LineNumbers();
        foreach (int row in chosen)
            selected.Add(this[row]);
        return selected;
    }
}
