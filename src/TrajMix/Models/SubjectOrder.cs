using TrajMix.Formulas;

namespace TrajMix.Models;

/// <summary>
/// Groups rows by subject and orders both by their values alone, never by name or place in the file. Renaming subjects or
/// shuffling rows therefore changes no bit of a fit. Subjects of like difficulty and length are neighbours, so that
/// padding is small and a complete subject never shares a batch's cost of censoring.
/// </summary>
internal sealed class SubjectOrder
{
    /// <summary>Orders the rows.</summary>
    /// <param name="kept">The rows to use.</param>
    /// <param name="subjectCodes">Each row's subject, numbered from 0.</param>
    /// <param name="subjectCount">The number of codes.</param>
    /// <param name="difficulty">A rank for each row; a subject has its highest.</param>
    /// <param name="times">The visit times, if there are any.</param>
    /// <param name="keys">Every other variable of the model, outcomes first.</param>
    public SubjectOrder(int[] kept, int[] subjectCodes, int subjectCount, Func<int, int> difficulty, Variable? times, IReadOnlyList<Variable> keys)
    {
        (int[] grouped, int[] starts) = Group(kept, subjectCodes, subjectCount);
        Variable[] rowKeys = times is null ? [.. keys] : [times, .. keys], subjectKeys = times is null ? [.. keys] : [.. keys, times];
        Span<int> RowsOf(int code) => grouped.AsSpan(starts[code]..starts[code + 1]);

        Comparison<int> compareRows = (a, b) => Compare(rowKeys, [a], [b]);
        var ranks = new (int Difficulty, int Visits)[subjectCount];
        for (int code = 0; code < subjectCount; code++)
        {
            RowsOf(code).Sort(compareRows);
            foreach (int row in RowsOf(code))
                ranks[code] = (Math.Max(ranks[code].Difficulty, difficulty(row)), ranks[code].Visits + 1);
        }
        Codes = [.. Enumerable.Range(0, subjectCount).Where(code => starts[code + 1] > starts[code])];
        Array.Sort(Codes, (a, b) => ranks[b].CompareTo(ranks[a]) is not 0 and int order ? order : Compare(subjectKeys, RowsOf(a), RowsOf(b)));

        Rows = new int[kept.Length];
        Starts = new int[Codes.Length + 1];
        for (int i = 0; i < Codes.Length; i++)
        {
            RowsOf(Codes[i]).CopyTo(Rows.AsSpan(Starts[i]));
            Starts[i + 1] = Starts[i] + RowsOf(Codes[i]).Length;
        }
    }

    /// <summary>The data's rows, subject by subject and in time order.</summary>
    public int[] Rows { get; }

    /// <summary>Where each subject begins in <see cref="Rows"/>, and then its length.</summary>
    public int[] Starts { get; }

    /// <summary>Each subject's code.</summary>
    public int[] Codes { get; }

    public int Count => Codes.Length;

    public ReadOnlySpan<int> RowsOf(int subject) => Rows.AsSpan(Starts[subject]..Starts[subject + 1]);

    /// <summary>A counting sort of rows by their code.</summary>
    public static (int[] Rows, int[] Starts) Group(int[] rows, int[] codes, int count)
    {
        int[] starts = new int[count + 1], grouped = new int[rows.Length];
        foreach (int row in rows)
            starts[codes[row] + 1]++;
        for (int code = 0; code < count; code++)
            starts[code + 1] += starts[code];
        int[] next = starts[..^1];
        foreach (int row in rows)
            grouped[next[codes[row]]++] = row;
        return (grouped, starts);
    }

    private static int Compare(Variable[] keys, ReadOnlySpan<int> a, ReadOnlySpan<int> b)
    {
        foreach (Variable key in keys)
            for (int i = 0; i < a.Length; i++)
                if (key.Compare(a[i], b[i]) is not 0 and int order)
                    return order;
        return 0;
    }
}
