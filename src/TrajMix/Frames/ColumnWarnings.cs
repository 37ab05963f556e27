using System.Text.RegularExpressions;
using TrajMix.Data;

namespace TrajMix.Frames;

/// <summary>Warns of what may have been misread in the columns that a model uses.</summary>
internal static partial class ColumnWarnings
{
    // Excel's day numbers for the first of January.
    private const double Year1910 = 3654,
        Year1930 = 10959,
        Year1980 = 29221,
        Year2050 = 54789,
        TenYears = 3653;

    public static Dataset Add(Dataset data, UsedColumns used, SubjectIndex subjects)
    {
        foreach (Caution caution in used.All.SelectMany(column => column.Cautions))
            if (caution.UnlessUsed.Count == 0 || caution.UnlessUsed.Except(used.All.Select(column => column.Name)).Any())
                data = data.WithWarning(caution.Code, caution.Message);
        foreach (Column column in used.Covariates.Where(column => LooksLikeDayNumbers(column, column == used.Time, subjects)))
        {
            double first = Array.Find(column.Numbers, double.IsFinite);
            data = data.WithWarning(
                "serial-dates",
                $"{column.Name} looks like Excel's day numbers, in which {Wording.Number(first, 10)} is "
                    + $"{DateTime.FromOADate(first).ToString("yyyy-MM-dd", System.Globalization.CultureInfo.InvariantCulture)}. "
                    + "It was used as plain numbers, whose 0 is in 1899. If they are dates, format them as dates and save the file again."
            );
        }
        string? repeated = RepeatedWideSubject(data, subjects);
        return repeated is null ? data : data.WithWarning("wide-repeated-subject", repeated);
    }

    // Incomes and counts fall in the same range, so the column must also be named or behave like a date.
    private static bool LooksLikeDayNumbers(Column column, bool isTime, SubjectIndex subjects)
    {
        if (column.Values.FindIndex(value => value is < Year1910 or > Year2050) >= 0)
            return false;
        (double least, double most) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (double value in column.Numbers)
            if (!double.IsNaN(value))
                (least, most) = (Math.Min(least, value), Math.Max(most, value));
        if (most < Year1930 || column.IsElapsedTime)
            return false;
        if (DateName().IsMatch(column.Name))
            return true;
        if (least < Year1980 || AmountName().IsMatch(column.Name))
            return false;
        return isTime || most - least < TenYears || RisesWithinSubjects(column.Numbers, subjects.Codes, subjects.Count);
    }

    private static bool RisesWithinSubjects(double[] values, int[] subjectCodes, int subjects)
    {
        double[] last = new double[subjects];
        bool rises = false;
        for (int row = 0; row < values.Length; row++)
        {
            if (subjectCodes[row] < 0 || double.IsNaN(values[row]))
                continue;
            double previous = last[subjectCodes[row]];
            if (values[row] < previous)
                return false;
            rises |= previous > 0 && values[row] > previous;
            last[subjectCodes[row]] = values[row];
        }
        return rises;
    }

    // Two rows may be meant, as for a subject's two eyes.
    private static string? RepeatedWideSubject(Dataset data, SubjectIndex subjects)
    {
        if (data.Columns.FirstOrDefault(column => column.NumbersVisits) is not { } visits)
            return null;
        IGrouping<int, int>[] repeated =
        [
            .. Enumerable
                .Range(0, data.RowCount)
                .Where(row => subjects.Codes[row] >= 0 && visits.Numbers[row] == visits.Numbers[0])
                .GroupBy(row => subjects.Codes[row])
                .Where(rows => rows.Count() > 1),
        ];
        return repeated.Length == 0
            ? null
            : $"A wide table has one row for each subject, but {Wording.List(repeated[0].Select(data.Place), most: 5)} have the same one "
                + $"(repeated: {repeated.Length} of {Wording.Count(subjects.Count, "subject")}). Such rows were taken as one subject's. "
                + "If they are different subjects, give each its own id; if one is a copy, delete it.";
    }

    [GeneratedRegex("(?<!candi|up|man|vali)date|datum|fecha|^dob$|[._]dt$", RegexOptions.IgnoreCase)]
    private static partial Regex DateName();

    [GeneratedRegex("age|income|salary|earn|pay|cost|price|gdp|pop|count|dose|weight", RegexOptions.IgnoreCase)]
    private static partial Regex AmountName();
}
