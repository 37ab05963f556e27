using TrajMix.Data;
using TrajMix.Formulas;

namespace TrajMix.Frames;

/// <summary>Whose each row is.</summary>
/// <param name="Column">The subjects' names.</param>
/// <param name="CodeList">Each row's subject, numbered by first appearance; −1 where the name is missing.</param>
/// <param name="FirstRows">Each subject's first row.</param>
internal sealed record SubjectIndex(Column Column, CompactList<int> CodeList, List<int> FirstRows) : Variable
{
    public int[] Codes => CodeList.Whole;

    public override bool HasMissing => CodeList.Any(codes => codes.Contains(-1));

    public int Count => FirstRows.Count;

    /// <summary>Whether the data name no subjects, so that each row stands alone.</summary>
    public bool IsAnonymous { get; private init; }

    /// <summary>Whether some subject's number is spelt in several ways.</summary>
    public bool MergesSpellings { get; private init; }

    /// <summary>Names are compared as typed, unless all are whole numbers, which programs write as 100000, 100000.0 or 1e+05.</summary>
    public static SubjectIndex Of(Column column)
    {
        (CompactList<int> codes, List<int> firstRows) = column.CompactDistinct();
        if (!column.HasSpellingCodes || !firstRows.TrueForAll(row => IsPlainWholeNumber(column, row)))
            return new(column, codes, firstRows);
        (CompactList<int> merged, List<int> kept) = DistinctCells.Number(column.Values, null);
        return new(column, merged, kept) { MergesSpellings = kept.Count < firstRows.Count };
    }

    public static SubjectIndex Anonymous(int rows) =>
        Of(Column.FromNumbers("", Enumerable.Range(1, rows).Select(row => (double)row))) with
        {
            IsAnonymous = true,
        };

    public override bool IsMissing(int row) => CodeList[row] < 0;

    public override int Compare(int row, int other) => CodeList[row].CompareTo(CodeList[other]);

    public string Name(int code) => IsAnonymous ? "" : Column.Text(FirstRows[code])!;

    private static bool IsPlainWholeNumber(Column column, int row) =>
        double.IsInteger(column.Values[row])
        && Math.Abs(column.Values[row]) < 1e15
        && (column.SpellingCode(row) < 0 || column.Text(row)!.Contains("e+", StringComparison.OrdinalIgnoreCase));
}
