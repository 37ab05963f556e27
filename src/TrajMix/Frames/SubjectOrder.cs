using TrajMix.Core;
using TrajMix.Data;
using TrajMix.Formulas;

namespace TrajMix.Frames;

/// <summary>
/// Groups rows by subject and orders both by their values alone, never by name or place in the file. Renaming subjects or
/// shuffling rows therefore changes no bit of a fit. Subjects of like difficulty and length are neighbours, so that
/// padding is small and a complete subject never shares a batch's cost of censoring.
/// </summary>
internal sealed class SubjectOrder
{
    /// <summary>So many are worth a thread.</summary>
    public const int SubjectsPerPiece = 1 << 13;

    public const int HighestDifficulty = (1 << (32 - Rank.LengthBits)) - 1;

    /// <summary>Orders the rows.</summary>
    /// <param name="kept">The rows to use; null for all.</param>
    /// <param name="subjects">Whose each row is.</param>
    /// <param name="difficulty">A subject's rank by its rows, up to <see cref="HighestDifficulty"/>; null if all are alike.</param>
    /// <param name="times">The visit times, if there are any.</param>
    /// <param name="keys">Every other variable of the model, outcomes first.</param>
    /// <param name="design">Variables that order a subject's rows before the outcomes do, so that equal designs come out equal.</param>
    /// <param name="threads">The most to use.</param>
    public SubjectOrder(
        int[]? kept,
        SubjectIndex subjects,
        Func<ReadOnlySpan<int>, int>? difficulty,
        NumericVariable? times,
        Variable[] keys,
        Variable[] design,
        int threads
    )
    {
        (int[] grouped, int[] starts) = Group(kept, subjects.CodeList, subjects.Count);
        Variable[] clock = times is null ? [] : [times],
            rowKeys = [.. clock, .. design, .. keys],
            subjectKeys = [.. keys, .. clock];
        Span<int> RowsOf(int code) => grouped.AsSpan(starts[code]..starts[code + 1]);

        // Without times or a design, rows go by the first outcome. Its first value then settles the order of nearly all subjects.
        double[] values = ((Response)keys[0]).Lower;
        CompactList<double> leading = times?.Lists[0] ?? design switch
        {
            [] => values,
            [NumericVariable first, ..] => first.Lists[0],
            _ => new double[values.Length],
        };
        Comparison<int> compareRows = (a, b) => Compare(rowKeys, [a], [b]);
        int[] codes = [.. Enumerable.Range(0, subjects.Count).Where(code => starts[code + 1] > starts[code])];
        var ranks = new Rank[codes.Length];
        Workers.OnPieces(codes.Length, SubjectsPerPiece, threads, (first, end) =>
        {
            double[] scratch = [];
            for (int i = first; i < end; i++)
            {
                Span<int> rows = RowsOf(codes[i]);
                scratch = scratch.Length < rows.Length ? new double[2 * rows.Length] : scratch;
                leading.Gather(rows, scratch);
                if (!TrySortDistinct(rows, scratch.AsSpan(0, rows.Length)))
                    SortWithTies(rows, leading, compareRows);
                uint size = ((uint)(difficulty?.Invoke(rows) ?? 0) << Rank.LengthBits) + (uint)rows.Length;
                ranks[i] = new Rank(values[rows[0]], size, codes[i]);
            }
        });

        ParallelSort.Sort(ranks, threads);
        Comparison<int> compareSubjects = (a, b) => Compare(subjectKeys, RowsOf(a), RowsOf(b));
        (Codes, Rows, Starts) = (codes, GC.AllocateUninitializedArray<int>(grouped.Length), new int[codes.Length + 1]);
        for (int i = 0; i < codes.Length; i++)
            (Codes[i], Starts[i + 1]) = (ranks[i].Code, Starts[i] + ranks[i].Length);

        // A run of ties belongs to the piece in which it begins.
        bool IsTie(int i) => i > 0 && i < ranks.Length && ranks[i].Ties(ranks[i - 1]);
        Workers.OnPieces(codes.Length, SubjectsPerPiece, threads, (first, end) =>
        {
            while (first < end && IsTie(first))
                first++;
            for (int next; first < end; first = next)
            {
                for (next = first + 1; IsTie(next);)
                    next++;
                Codes.AsSpan(first..next).Sort(compareSubjects);
                for (int i = first; i < next; i++)
                    RowsOf(Codes[i]).CopyTo(Rows.AsSpan(Starts[i]));
            }
        });
    }

    /// <summary>The data's rows, subject by subject and in time order.</summary>
    public int[] Rows { get; }

    /// <summary>Where each subject begins in <see cref="Rows"/>, and then its length.</summary>
    public int[] Starts { get; }

    /// <summary>Each subject's code.</summary>
    public int[] Codes { get; }

    public int Count => Codes.Length;

    public ReadOnlySpan<int> RowsOf(int subject) => Rows.AsSpan(Starts[subject]..Starts[subject + 1]);

    /// <summary>A counting sort of rows by their code; of all, if none are given.</summary>
    public static (int[] Rows, int[] Starts) Group(int[]? rows, CompactList<int> codes, int count)
    {
        int[] starts = new int[count + 1],
            grouped = GC.AllocateUninitializedArray<int>(rows?.Length ?? codes.Count);
        if (rows is null && TryFindRuns(codes, starts))
        {
            for (int row = 0; row < grouped.Length; row++)
                grouped[row] = row;
            return (grouped, starts);
        }
        Array.Clear(starts);
        for (int i = 0; i < grouped.Length; i++)
            starts[codes[rows?[i] ?? i] + 1]++;
        for (int code = 0; code < count; code++)
            starts[code + 1] += starts[code];
        int[] next = starts[..^1];
        for (int i = 0; i < grouped.Length; i++)
            grouped[next[codes[rows?[i] ?? i]]++] = rows?[i] ?? i;
        return (grouped, starts);
    }

    // In a file that is grouped by subject, the codes rise by steps of 1 from 0, and the rows are sorted already.
    private static bool TryFindRuns(CompactList<int> codes, int[] starts)
    {
        (int last, int[]? scratch) = (-1, null);
        for (int row = 0; row < codes.Count;)
            foreach (int code in codes.Stretch(row, ref scratch))
            {
                if (code == last + 1)
                    starts[++last] = row;
                else if (code != last)
                    return false;
                row++;
            }
        starts.AsSpan(last + 1).Fill(codes.Count);
        return true;
    }

    // A short series of distinct values is sorted by counting, which has no branch to mispredict.
    private static bool TrySortDistinct(Span<int> rows, ReadOnlySpan<double> values)
    {
        const int Short = 32;
        if (Rises(values))
            return true;
        if (rows.Length > Short)
            return false;
        Span<int> sorted = stackalloc int[Short];
        int total = 0;
        for (int v = 0; v < rows.Length; v++)
        {
            int below = 0;
            foreach (double other in values)
                below += other < values[v] ? 1 : 0;
            (sorted[below], total) = (rows[v], total + below);
        }
        if (total != rows.Length * (rows.Length - 1) / 2)
            return false;
        sorted[..rows.Length].CopyTo(rows);
        return true;
    }

    private static void SortWithTies(Span<int> rows, CompactList<double> leading, Comparison<int> onTies) =>
        rows.Sort((a, b) =>
            leading[a] < leading[b] ? -1
            : leading[a] > leading[b] ? 1
            : onTies(a, b)
        );

    private static bool Rises(ReadOnlySpan<double> values)
    {
        for (int v = 1; v < values.Length; v++)
            if (!(values[v - 1] < values[v]))
                return false;
        return true;
    }

    private static int Compare(Variable[] keys, ReadOnlySpan<int> a, ReadOnlySpan<int> b)
    {
        foreach (Variable key in keys)
            for (int i = 0; i < a.Length; i++)
                if (key.Compare(a[i], b[i]) is not 0 and int order)
                    return order;
        return 0;
    }

    // The hardest and longest come first. The code only makes the order of identical subjects the same on any number of threads.
    private readonly record struct Rank(double FirstValue, uint Size, int Code) : IComparable<Rank>
    {
        public const int LengthBits = 29;

        public int Length => (int)(Size & ((1 << LengthBits) - 1));

        public bool Ties(Rank other) => Size == other.Size && FirstValue.Equals(other.FirstValue);

        public int CompareTo(Rank other) =>
            Size != other.Size ? other.Size.CompareTo(Size)
            : FirstValue.CompareTo(other.FirstValue) is not 0 and int order ? order
            : Code.CompareTo(other.Code);
    }
}
