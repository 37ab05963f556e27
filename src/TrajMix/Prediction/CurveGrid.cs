using TrajMix.Formulas;
using TrajMix.Models;

namespace TrajMix.Prediction;

/// <summary>
/// The design rows along which mean curves are drawn. At each time they average over a sample of the subjects, whose other
/// covariates stay as at their first visit. A covariate that is itself a function of time, such as a stored square, follows the time.
/// </summary>
internal sealed class CurveGrid
{
    private const int MostTimes = 50,
        MostSubjects = 200;

    private readonly ModelFrame frame;
    private readonly Column[] varying;

    public CurveGrid(ModelFrame frame)
    {
        this.frame = frame;
        IEnumerable<string> names = frame
            .Terms.Outcomes.SelectMany(outcome => outcome.Formula.Covariates)
            .SelectMany(covariate => covariate.Names)
            .Distinct();
        varying =
        [
            .. names.Where(frame.Data.Has).Select(name => frame.Data.FindForOption(name, "the formula")).Where(ChangesBetweenVisits),
        ];
        string? time = frame.Data.Has(frame.Specification.Time) ? frame.Data.FindForOption(frame.Specification.Time!, "--time").Name : null;
        TimeColumn = varying.Any(column => column.Name == time) ? time : varying.FirstOrDefault()?.Name ?? time;
        Times = TimeColumn is null ? null : frame.Data.FindForOption(TimeColumn, "--time").Numbers;
    }

    public string? TimeColumn { get; }

    /// <summary>By data row.</summary>
    public double[]? Times { get; }

    /// <summary>For each outcome, its times and the mean design row at each.</summary>
    public IReadOnlyList<(double[] Times, double[][] Rows)> Designs =>
        field ??= Times is null ? [] : [.. frame.Outcomes.Select((_, j) => Design(j, Times))];

    public MeanCurves[] Curves(MeanBands bands) =>
        [
            .. Designs.Select(
                (design, j) =>
                    new MeanCurves(
                        frame.Outcomes[j].Name,
                        design.Times,
                        [.. Enumerable.Range(0, bands.Classes).Select(g => Array.ConvertAll(design.Rows, x => bands.At(g, j, x)))]
                    )
            ),
        ];

    private bool ChangesBetweenVisits(Column column)
    {
        int[] rows = frame.Order.Rows,
            starts = frame.Order.Starts;
        return Enumerable
            .Range(0, frame.Order.Count)
            .Any(subject =>
                Enumerable
                    .Range(starts[subject], starts[subject + 1] - starts[subject])
                    .Any(i => Math.Abs(column.Numbers[rows[i]] - column.Numbers[rows[starts[subject]]]) > 0)
            );
    }

    private (double[] Times, double[][] Rows) Design(int j, double[] times)
    {
        bool IsUsable(int row) => frame.Selection.HasCovariates[j][row] && !double.IsNaN(times[row]);
        int[] byTime = Array.FindAll(frame.Order.Rows, IsUsable);
        if (byTime.Length == 0)
            return ([], []);
        double[] sorted = Array.ConvertAll(byTime, row => times[row]);
        Array.Sort(sorted, byTime);

        // Observed times, so that a factor of time has only its own levels.
        int Nearest(double time) =>
            Math.Min(sorted.Length - 1, Array.BinarySearch(sorted, time) is < 0 and int place ? ~place : Array.BinarySearch(sorted, time));
        int[] anchors =
        [
            .. Enumerable
                .Range(0, MostTimes)
                .Select(k => byTime[Nearest(sorted[0] + ((sorted[^1] - sorted[0]) * k / (MostTimes - 1)))])
                .DistinctBy(row => times[row]),
        ];
        int count = Math.Min(MostSubjects, frame.Order.Count);
        int[] sample =
        [
            .. Enumerable
                .Range(0, count)
                .SelectMany(k =>
                    frame
                        .Order.RowsOf((int)((long)k * frame.Order.Count / count))
                        .ToArray()
                        .Where(IsUsable)
                        .OrderBy(row => times[row])
                        .Take(1)
                )
                .DefaultIfEmpty(byTime[0]),
        ];

        int[] held = [.. anchors.SelectMany(_ => sample)],
            moving = [.. anchors.SelectMany(anchor => sample.Select(_ => anchor))];
        var grid = new Dataset(
            frame.Data.Columns.Select(column =>
                column.Select(column.Name == TimeColumn || (varying.Contains(column) && FollowsTime(column, byTime)) ? moving : held)
            )
        );
        List<DesignColumn> columns = new DesignBuilder(
            new Evaluator(grid, frame.Evaluator.Encodings),
            [.. Enumerable.Range(0, held.Length)]
        ).Build(frame.Terms.Outcomes[j].Formula.Fixed);
        return (
            Array.ConvertAll(anchors, row => times[row]),
            [
                .. anchors.Select(
                    (_, k) => columns.Select(column => column.Values.Skip(k * sample.Length).Take(sample.Length).Average()).ToArray()
                ),
            ]
        );
    }

    // In time order, a function of time changes little from row to row compared with its whole spread.
    private static bool FollowsTime(Column column, int[] byTime)
    {
        double[] values = Array.FindAll(Array.ConvertAll(byTime, row => column.Numbers[row]), double.IsFinite);
        double spread = values.Length > 1 ? ColumnSpace.Measure(values).Spread : 0;
        return values.Zip(values.Skip(1), (a, b) => (a - b) * (a - b)).Sum() < 0.15 * values.Length * spread * spread;
    }
}
