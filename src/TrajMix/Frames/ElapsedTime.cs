using TrajMix.Data;
using TrajMix.Specifications;

namespace TrajMix.Frames;

/// <summary>
/// Turns the dates that a model uses as numbers into the time since the subject's first, and durations into the time's unit.
/// </summary>
internal static class ElapsedTime
{
    public static Dataset Convert(Dataset data, ModelTerms terms, SubjectIndex subjects)
    {
        var used = new UsedColumns(data, terms);
        data = ColumnWarnings.Add(data, used, subjects);
        TimeUnit unit = terms.Specification.TimeUnit ?? TimeUnit.Days;
        DateColumn[] dates =
        [
            .. used
                .Covariates.Where(column => Dates.IsDateColumn(column))
                .Select(column => new DateColumn(column, Dates.Days(data, column), subjects.Codes, subjects.Count)),
        ];
        bool unitIsUnused = terms.Specification.TimeUnit is not null && dates.Length == 0;
        Column[] durations =
        [
            .. used
                .Numbers.Where(column => !column.IsElapsedTime)
                .Where(column => column == used.Time || unitIsUnused ? Durations.MayBe(column) : Durations.AreSurely(column)),
        ];

        data = CheckOrigins(data, used, dates, subjects);
        foreach (DateColumn date in dates)
        {
            if (Dates.HalfConverted(data, date.Column) is { } message)
                data = data.WithWarning("mixed-dates", message);
            data = Replace(data, date.Column, date.Elapsed.Select(days => days / DaysIn(unit)), isDuration: false)
                .WithNote($"{date.Column.Name} as {Wording.Word(unit)} since each subject's first date");
        }
        double secondsInUnit = Math.Round(TimeSpan.SecondsPerDay * DaysIn(unit));
        foreach (Column column in durations)
            data = Replace(data, column, Durations.Seconds(data, column).Select(seconds => seconds / secondsInUnit), isDuration: true)
                .WithNote($"the durations in {column.Name} as {Wording.Word(unit)}");
        return unitIsUnused && durations.Length == 0 ? data.WithNote("no column of dates is used, so --time-unit has no effect") : data;
    }

    private static Dataset Replace(Dataset data, Column column, IEnumerable<double> times, bool isDuration) =>
        data.Replace(new Column(column.Name, [.. times], null, []) { IsElapsedTime = true, IsDuration = isDuration });

    // Each column counts from its own first date, which loses a date of birth and the gap between two columns.
    private static Dataset CheckOrigins(Dataset data, UsedColumns used, DateColumn[] dates, SubjectIndex subjects)
    {
        const string Rule = "dates are converted to the time since each subject's first date in their own column";
        foreach (Column[] variable in used.Variables)
            if (Disagreeing([.. dates.Where(date => variable.Contains(date.Column))]) is { } pair)
                throw new InputException(
                    $"A term combines the dates in {pair}, but {Rule}, which loses the time between the two. "
                        + "Add a column that holds their difference as a number, and use that."
                );
        foreach (DateColumn date in dates.Where(date => date.IsConstant))
        {
            bool standsAlone = date.Column == used.Time || used.Variables.Any(variable => variable is [{ } only] && only == date.Column);
            if (standsAlone && HasRepeatedOutcome(used, subjects.Codes))
                throw new InputException(
                    $"{date.Column.Name} never changes within a subject, and {Rule}, so it is 0 in every row. "
                        + $"Add a column that holds it as a number, such as the age at entry or the year, "
                        + $"or use factor({date.Column.Name})."
                );
        }
        return Disagreeing(dates) is { } names
            ? data.WithWarning(
                "date-origins",
                $"{names} count from different days, since {Rule}. To count both from one day, give them as numbers."
            )
            : data;
    }

    private static string? Disagreeing(DateColumn[] dates) =>
        dates.Skip(1).FirstOrDefault(other => !other.StartsWith(dates[0])) is { } found
            ? $"{dates[0].Column.Name} and {found.Column.Name}"
            : null;

    // New subjects with one visit each have constant dates too, and can be classified.
    private static bool HasRepeatedOutcome(UsedColumns used, int[] subjectCodes) =>
        used.Outcomes.Any(outcome =>
            subjectCodes
                .Where((code, row) => code >= 0 && !double.IsNaN(outcome.Numbers[row]))
                .CountBy(code => code)
                .Any(pair => pair.Value > 1)
        );

    private static double DaysIn(TimeUnit unit) =>
        unit switch
        {
            TimeUnit.Hours => 1 / 24.0,
            TimeUnit.Weeks => 7,
            TimeUnit.Months => 365.25 / 12,
            TimeUnit.Years => 365.25,
            _ => 1,
        };

    private sealed class DateColumn
    {
        private readonly (double Day, double Clock)?[] firsts;

        public DateColumn(Column column, (double Day, double Clock)[] dates, int[] subjectCodes, int subjects)
        {
            (Column, firsts) = (column, new (double, double)?[subjects]);
            for (int row = 0; row < dates.Length; row++)
            {
                if (subjectCodes[row] < 0 || double.IsNaN(dates[row].Day))
                    continue;
                if (firsts[subjectCodes[row]] is not { } first || Between(first, dates[row]) < 0)
                    firsts[subjectCodes[row]] = dates[row];
            }
            Elapsed =
            [
                .. subjectCodes.Select((code, row) => code >= 0 && firsts[code] is { } first ? Between(first, dates[row]) : double.NaN),
            ];
        }

        public Column Column { get; }

        /// <summary>The days since each row's subject's first date.</summary>
        public double[] Elapsed { get; }

        public bool IsConstant => !Array.Exists(Elapsed, days => days > 0);

        public bool StartsWith(DateColumn other) =>
            firsts.Zip(other.firsts).All(pair => pair is not ({ } own, { } others) || Between(own, others) == 0);

        // Days and clocks are subtracted apart, since their sum would have no digits left for a millisecond.
        private static double Between((double Day, double Clock) from, (double Day, double Clock) to) =>
            to.Day - from.Day + (to.Clock - from.Clock);
    }
}
