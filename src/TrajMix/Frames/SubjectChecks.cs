using TrajMix.Data;

namespace TrajMix.Frames;

/// <summary>Checks that a subject column neither merges two subjects nor splits one.</summary>
internal static class SubjectChecks
{
    public static Column Require(Dataset data, Column column)
    {
        NearDuplicateCheck.Require(data, column);
        static bool WasRounded(string cell) =>
            cell.Contains("E+", StringComparison.Ordinal)
            && Cells.TryParseNumber(cell, out double number)
            && number >= 1e11
            && double.IsFinite(number);
        if (column.Spellings.FirstOrDefault(WasRounded) is { } rounded)
            throw data.ErrorAt(
                Enumerable.Range(0, column.Length).FirstOrDefault(row => column.Text(row) == rounded),
                $"the subject {Wording.Quote(rounded)} is a long "
                    + "number that a spreadsheet has rounded, so different subjects may now look alike. Export the column again as text."
            );
        return SummaryRows.Find(data, column) is { } error ? throw error : column;
    }

    /// <summary>Two subjects that are the same number, such as 007 and 7; null if there are none.</summary>
    public static (string, string)? SameNumber(Column column, List<int> firstRows) =>
        !column.HasSpellingCodes ? null
        : firstRows
            .Where(row => Math.Abs(column.Values[row]) < 1e15)
            .GroupBy(row => column.Values[row])
            .FirstOrDefault(rows => rows.Count() > 1)
            is { } pair
            ? (column.Text(pair.First())!, column.Text(pair.Last())!)
        : null;
}
