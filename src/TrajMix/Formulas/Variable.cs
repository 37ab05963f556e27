using TrajMix.Data;

namespace TrajMix.Formulas;

/// <summary>The values of one variable of a formula, for every row of the data.</summary>
internal abstract record Variable
{
    public abstract bool HasMissing { get; }

    public abstract bool IsMissing(int row);

    /// <summary>Orders two rows by their values.</summary>
    public abstract int Compare(int row, int other);
}

/// <summary>One column of numbers, or several for a spline or polynomial. NaN is missing.</summary>
internal sealed record NumericVariable : Variable
{
    public NumericVariable(IReadOnlyList<double[]> columns) => Lists = [.. columns.Select(column => (CompactList<double>)column)];

    public NumericVariable(CompactList<double> column) => Lists = [column];

    public CompactList<double>[] Lists { get; }

    public IReadOnlyList<double[]> Columns => field ??= Array.ConvertAll(Lists, list => list.Whole);

    public override bool HasMissing => Lists[0].HasNaN;

    public override bool IsMissing(int row) => double.IsNaN(Lists[0][row]);

    public override int Compare(int row, int other)
    {
        int order = 0;
        for (int c = 0; c < Lists.Length && order == 0; c++)
            order = Lists[c][row].CompareTo(Lists[c][other]);
        return order;
    }
}

/// <summary>Places among the sorted levels, with −1 for missing. The levels FALSE and TRUE of a comparison also count as 0 and 1.</summary>
internal sealed record FactorVariable(int[] Codes, IReadOnlyList<string> Levels, bool IsLogical = false) : Variable
{
    public override bool HasMissing => Codes.AsSpan().Contains(-1);

    public override bool IsMissing(int row) => Codes[row] < 0;

    public override int Compare(int row, int other) => Codes[row].CompareTo(Codes[other]);

    /// <summary>Levels in numeric order if all are numbers, and otherwise in alphabetical order whatever their case.</summary>
    public static FactorVariable From(Dataset data, Column column)
    {
        if (column.IsFactor)
            return new(column.SpellingCodes!, column.Spellings);

        (int[] codes, List<int> firstRows) = NearDuplicateCheck.Require(data, column).Distinct();
        bool numeric = !firstRows.Exists(column.IsWord);

        // Fifteen digits would merge long codes that differ only in their last.
        bool IsLongCode(int row) => Math.Abs(column.Numbers[row]) >= 1e15 && column.Text(row)!.All(char.IsAsciiDigit);
        string Level(int row) => numeric && !IsLongCode(row) ? Number.Format(column.Numbers[row]) : column.Text(row)!;
        IEnumerable<string> sorted = numeric
            ? firstRows.OrderBy(row => column.Numbers[row]).ThenBy(Level, StringComparer.Ordinal).Select(Level)
            : firstRows
                .Select(Level)
                .OrderBy(level => level.ToLowerInvariant(), StringComparer.Ordinal)
                .ThenByDescending(level => level, StringComparer.Ordinal);
        string[] levels = [.. sorted.Distinct()];

        Dictionary<string, int> places = levels.Index().ToDictionary(level => level.Item, level => level.Index);
        int[] recoding = [.. firstRows.Select(row => places[Level(row)])];
        return new(Array.ConvertAll(codes, code => code < 0 ? -1 : recoding[code]), levels);
    }
}
