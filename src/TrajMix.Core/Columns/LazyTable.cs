namespace TrajMix.Core;

/// <summary>Columns that are worked out together, and otherwise behave as a <see cref="LazyColumn"/> does.</summary>
internal sealed class LazyTable(int count, int length, LazyTable.Filler fill)
{
    // In values. A stretch of all the columns should stay in the cache.
    private const int LargestStretch = 1 << 15;

    private readonly Lock gate = new();
    private double[][]? whole;

    /// <summary>Writes so many rows into the leading arrays, from the given place in each.</summary>
    public delegate void Filler(int start, int rows, double[][] columns, int place);

    public int Count => count;

    public int Length => length;

    public int StretchLength => StretchFor(count);

    /// <summary>They must not be modified.</summary>
    public double[][] Whole
    {
        get
        {
            if (whole is not null)
                return whole;
            lock (gate)
                return whole ??= FillAll();
        }
    }

    private bool IsKept => whole is not null || length <= LazyColumn.ShortLength;

    public static implicit operator LazyTable(double[][] columns) =>
        new(columns.Length, columns.FirstOrDefault()?.Length ?? 0, (_, _, _, _) => { }) { whole = columns };

    public static int StretchFor(int columns) => Math.Clamp(LargestStretch / Math.Max(1, columns), 128, LazyColumn.StretchLength);

    /// <summary>A window that holds at least these rows. It is the given one, if that does, and may otherwise reuse its arrays.</summary>
    public TableWindow Window(int start, int rows, TableWindow? earlier)
    {
        if (earlier is not null && earlier.FirstRow <= start && start + rows <= earlier.EndRow)
            return earlier;
        if (IsKept)
            return new(Whole, 0, int.MaxValue);
        rows = Math.Min(Math.Max(rows, StretchLength), length - start);
        double[][] columns = earlier?.Columns is [double[] first, ..] && first.Length >= rows ? earlier.Columns : Scratch(rows);
        fill(start, rows, columns, 0);
        return new(columns, start, start + rows);
    }

    /// <summary>As a <see cref="Filler"/>.</summary>
    public void CopyTo(int start, int rows, double[][] columns, int place)
    {
        if (!IsKept)
            fill(start, rows, columns, place);
        else
            for (int c = 0; c < count; c++)
                Whole[c].AsSpan(start, rows).CopyTo(columns[c].AsSpan(place));
    }

    /// <summary>These columns and further ones, which the filler writes after them and may work out from them.</summary>
    public LazyTable With(int further, Filler fillFurther)
    {
        if (further == 0)
            return this;
        if (!IsKept)
            return new(
                count + further,
                length,
                (start, rows, columns, place) =>
                {
                    fill(start, rows, columns, place);
                    fillFurther(start, rows, columns, place);
                }
            );
        double[][] all = [.. Whole, .. Enumerable.Range(0, further).Select(_ => GC.AllocateUninitializedArray<double>(length))];
        fillFurther(0, length, all, 0);
        return all;
    }

    public double[][] Scratch(int rows) => [.. Enumerable.Range(0, count).Select(_ => GC.AllocateUninitializedArray<double>(rows))];

    private double[][] FillAll()
    {
        double[][] columns = Scratch(length);
        for (int start = 0; start < length; start += StretchLength)
            fill(start, Math.Min(StretchLength, length - start), columns, start);
        return columns;
    }
}

/// <summary>Some rows of a <see cref="LazyTable"/>.</summary>
internal sealed record TableWindow(double[][] Columns, int FirstRow, int EndRow)
{
    public ReadOnlySpan<double> this[int column, int start, int rows] => Columns[column].AsSpan(start - FirstRow, rows);

    public static implicit operator TableWindow(double[][] columns) => new(columns, 0, int.MaxValue);
}
