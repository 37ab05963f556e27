using System.Text.RegularExpressions;
using TrajMix.Formulas;

namespace TrajMix.Frames;

/// <summary>
/// Decides which column is time, for plots, predictions and baseline values. The likelihood never depends on this: a serial
/// correlation needs --time itself.
/// </summary>
internal sealed partial class TimeColumn
{
    private const string Given = "given by --time";

    private readonly ModelFrame frame;

    private TimeColumn(ModelFrame frame) => this.frame = frame;

    /// <summary>The option, or else the saved model's choice, or else the covariate that is plainly time.</summary>
    public static TimeSummary Choose(ModelFrame frame, TimeSummary? saved)
    {
        TimeSummary choice = frame.Specification.Time is { } given ? new(given, Given) : saved ?? new TimeColumn(frame).Infer();
        return choice.Column is null || frame.Data.Has(choice.Column)
            ? choice with { Column = choice.Column is null ? null : frame.Data.FindForOption(choice.Column, "--time").Name }
            : new(null, $"the data have no column {Wording.Quote(choice.Column)}");
    }

    // Each sign narrows the field, and the first to leave one column decides. Only the last depends on the order of the rows.
    private TimeSummary Infer()
    {
        IEnumerable<Formula> formulas = frame.Terms.Outcomes.Select(outcome => outcome.Formula);
        Column[] varying = [.. frame.ColumnsOf(frame.Covariates).Where(Varies).OrderBy(column => column.Name, StringComparer.Ordinal)];
        if (varying.Length == 0)
            return new(null, "no covariate changes between visits");

        Column[] slopes = [.. frame.ColumnsOf(formulas.SelectMany(formula => formula.Random).SelectMany(term => term.Terms.Variables))];
        Column? clock = varying.Length == 1 ? null : Only(varying, IsCalledTime) ?? Only(varying, Rises);
        (Func<Column, bool> Holds, string Reason)[] signs =
        [
            (column => slopes.Contains(column) && (clock is null || clock == column || RisesWith(column, clock)), "the random slope's"),
            (column => column.IsElapsedTime, "the one with dates or durations"),
            (IsCalledTime, "by its name"),
            (Rises, "the one that rises within every subject"),
        ];
        Column[] candidates = varying;
        foreach ((Func<Column, bool> holds, string reason) in signs)
        {
            Column[] matches = [.. candidates.Where(holds)];
            if (matches is [Column time])
                return new(time.Name, reason);
            candidates = matches.Length == 0 ? candidates : matches;
        }
        IEnumerable<string> names = candidates.Select(column => column.Name);
        return new(
            null,
            candidates.Length == 1 ? $"{candidates[0].Name} is not plainly time" : $"it could be {Wording.List(names, conjunction: "or")}"
        );
    }

    private static Column? Only(Column[] columns, Func<Column, bool> holds) =>
        columns.Where(holds).ToArray() is [Column only] ? only : null;

    private static bool IsCalledTime(Column column) => column.IsElapsedTime || TimeName().IsMatch(column.Name);

    private bool Varies(Column column) =>
        column.Values.Any(values => values.ContainsAnyExcept(double.NaN))
        && !SubjectValues.IsSubjectLevel(column, frame.Subjects)
        && column.FirstWord is null;

    // Down the file it never falls within a subject, and it stands still in none.
    private bool Rises(Column column) =>
        EverySubject(rows =>
        {
            double[] values = [.. rows.Order().Select(row => column.Values[row]).Where(value => !double.IsNaN(value))];
            return values.Length < 2 || (values[0] < values[^1] && values.Zip(values.Skip(1)).All(pair => pair.First <= pair.Second));
        });

    private bool RisesWith(Column column, Column clock) =>
        EverySubject(rows =>
        {
            int[] sorted = [.. rows.OrderBy(row => clock.Values[row])];
            return !sorted
                .Zip(sorted.Skip(1))
                .Any(
                    pair =>
                        clock.Values[pair.First] < clock.Values[pair.Second] && column.Values[pair.First] >= column.Values[pair.Second]
                );
        });

    private bool EverySubject(Func<int[], bool> holds) =>
        Enumerable.Range(0, frame.Order.Count).All(subject => holds(frame.Order.RowsOf(subject).ToArray()));

    [
        GeneratedRegex(
            "^ *(t|time|timepoint|visit|wave|occasion|period|session|age|(minute|hour|day|week|month|year)s?) *$",
            RegexOptions.IgnoreCase
        ),
    ]
    private static partial Regex TimeName();
}
