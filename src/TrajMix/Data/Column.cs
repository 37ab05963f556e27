using TrajMix.Data;

namespace TrajMix;

/// <summary>One named, immutable column of a <see cref="Dataset"/>.</summary>
public sealed class Column
{
    private readonly CompactList<int>? spellingCodes;

    internal Column(string name, double[] numbers, int[]? spellingCodes, IReadOnlyList<string> spellings, bool isFactor = false)
        : this(numbers, AsList(spellingCodes), name, spellings, isFactor) { }

    /// <summary>The same cells, for an initializer to say something more of them.</summary>
    internal Column(Column other)
        : this(other.Values, other.spellingCodes, other) { }

    /// <summary>Other cells, with the same spellings and all that is known of the column.</summary>
    internal Column(Column other, double[] numbers, int[]? spellingCodes)
        : this(numbers, AsList(spellingCodes), other) { }

    internal Column(
        CompactList<double> values,
        CompactList<int>? codes,
        string name,
        IReadOnlyList<string> spellings,
        bool isFactor = false
    ) =>
        (Name, Values, spellingCodes, Spellings, IsFactor) = (name, values, codes, spellings, isFactor);

    private Column(CompactList<double> values, CompactList<int>? codes, Column other)
        : this(values, codes, other.Name, other.Spellings, other.IsFactor)
    {
        (IsText, IsElapsedTime, IsDuration, NumbersVisits) = (other.IsText, other.IsElapsedTime, other.IsDuration, other.NumbersVisits);
        (Doubt, Fault, Cautions) = (other.Doubt, other.Fault, other.Cautions);
    }

    /// <summary>The name that formulas and options use.</summary>
    public string Name { get; }

    /// <summary>The number of rows.</summary>
    public int Length => Values.Count;

    /// <summary>Each cell's value; NaN for a missing cell or a word.</summary>
    internal CompactList<double> Values { get; }

    internal double[] Numbers => Values.Whole;

    /// <summary>
    /// For each cell whose number does not tell how it was typed (a word, or 007), its place in <see cref="Spellings"/>;
    /// <see cref="FixedDecimals"/> for one like 1.50; and −1 for the others. Null when all are −1.
    /// </summary>
    internal int[]? SpellingCodes => spellingCodes?.Whole;

    internal bool HasSpellingCodes => spellingCodes is not null;

    internal IReadOnlyList<string> Spellings { get; }

    /// <summary>The first row whose cell is a word; null if there is none.</summary>
    internal int? FirstWord =>
        Spellings.Count > 0 && Values.HasNaN
            ? Enumerable.Range(0, Length).Where(IsWord).Select(row => (int?)row).FirstOrDefault()
            : null;

    /// <summary>Whether <see cref="Spellings"/> are levels in an order that the caller chose.</summary>
    internal bool IsFactor { get; }

    /// <summary>Whether the caller holds it as text, so that cells like 1 and 2 are categories in a term.</summary>
    internal bool IsText { get; init; }

    /// <summary>Whether its numbers were converted from dates or durations, which makes it plainly a time.</summary>
    internal bool IsElapsedTime { get; init; }

    /// <summary>Whether its cells are lengths of time, which unlike dates do not count from a subject's first.</summary>
    internal bool IsDuration { get; init; }

    /// <summary>Whether it holds the numbers from a wide table's names.</summary>
    internal bool NumbersVisits { get; init; }

    /// <summary>The error for any use of the column, even as labels.</summary>
    internal string? Fault { get; init; }

    internal IReadOnlyList<Caution> Cautions { get; init; } = [];

    /// <summary>A row, and why its cell and others may have been misread. Only a use of the column makes that an error.</summary>
    internal (int Row, string Message)? Doubt { get; init; }

    /// <summary>A column of numbers, in which NaN is a missing value. The values are copied.</summary>
    public static Column FromNumbers(string name, IEnumerable<double> values)
    {
        ArgumentNullException.ThrowIfNull(name);
        return new(name, [.. values], null, []);
    }

    /// <summary>A column of cells that are read as a file's would be. Null is a missing value.</summary>
    public static Column FromText(string name, IEnumerable<string?> cells)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(cells);
        var builder = new ColumnBuilder(name);
        foreach (string? cell in cells)
            builder.Add(cell);
        return builder.Build();
    }

    /// <summary>A factor whose levels keep the given order, the first being the baseline. Null is a missing value.</summary>
    /// <exception cref="InputException">A level is repeated, or a value is not a level.</exception>
    public static Column FromFactor(string name, IEnumerable<string?> values, IEnumerable<string> levels)
    {
        ArgumentNullException.ThrowIfNull(name);
        string[] ordered = [.. levels];
        Dictionary<string, int> places = [];
        foreach (string level in ordered)
            if (!places.TryAdd(level, places.Count))
                throw new InputException(
                    $"The factor {Wording.Quote(name)} lists the level {Wording.Quote(level)} twice. List each level once."
                );

        int Code(string? value) =>
            value is null ? -1
            : places.TryGetValue(value, out int place) ? place
            : throw new InputException(
                $"The factor {Wording.Quote(name)} has the value {Wording.Quote(value)}, which is not among its levels. Add it to them."
            );
        int[] codes = [.. values.Select(Code)];
        return new(name, [.. codes.Select(_ => double.NaN)], codes, ordered, isFactor: true);
    }

    /// <summary>A copy of the values, with NaN where one is missing.</summary>
    /// <exception cref="InputException">A cell is no number, such as a word or a censored &lt;50; or it may have been misread.</exception>
    public double[] ToNumbers()
    {
        var alone = new Dataset(this);
        return [.. alone.Numbers(alone.Find(Name, message => new InputException(message)), " Read it with ToTexts.")];
    }

    /// <summary>The cells as they were typed, with null where one is missing.</summary>
    public string?[] ToTexts() => Fault is null ? [.. Enumerable.Range(0, Length).Select(Text)] : throw new InputException(Fault);

    /// <summary>The code of a plain number that was typed with so many decimals.</summary>
    internal static int FixedDecimals(int decimals) => -1 - decimals;

    internal Column Select(int[] rows) =>
        new(this, Array.ConvertAll(rows, row => Values[row]), HasSpellingCodes ? Array.ConvertAll(rows, SpellingCode) : null)
        {
            Doubt = Doubt is var (doubted, message) ? (Math.Max(0, Array.IndexOf(rows, doubted)), message) : null,
        };

    internal bool IsWord(int row) => SpellingCode(row) >= 0 && double.IsNaN(Values[row]);

    internal int SpellingCode(int row) => spellingCodes is null ? -1 : spellingCodes[row];

    /// <summary>The cell as it was typed, or null where it is missing.</summary>
    internal string? Text(int row) =>
        SpellingCode(row) >= 0 ? Spellings[SpellingCode(row)]
        : double.IsNaN(Values[row]) ? null
        : SpellingCode(row) < -1 ? Values[row].ToString($"F{-1 - SpellingCode(row)}", System.Globalization.CultureInfo.InvariantCulture)
        : CsvWriter.Number(Values[row]);

    /// <summary>Numbers the distinct cells by first appearance, with −1 for a missing one. Cells typed differently are distinct.</summary>
    internal (int[] Codes, List<int> FirstRows) Distinct()
    {
        (CompactList<int> codes, List<int> firstRows) = DistinctCells.Number(Values, spellingCodes);
        return (codes.Whole, firstRows);
    }

    internal (CompactList<int> Codes, List<int> FirstRows) CompactDistinct() => DistinctCells.Number(Values, spellingCodes);

    private static CompactList<int>? AsList(int[]? codes) => codes is null ? null : (CompactList<int>)codes;
}
