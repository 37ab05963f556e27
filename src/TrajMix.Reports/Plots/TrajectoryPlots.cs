using OxyPlot;

namespace TrajMix.Reports;

/// <summary>Outcomes against time.</summary>
internal sealed class TrajectoryPlots(Sample sample)
{
    private const int LinesPerPanel = 60,
        PointsPerLine = 40,
        MostPanels = 7,
        FittedSubjects = 6,
        BootstrapCurves = 40;

    private readonly IReadOnlyList<MeanCurves> curves = sample.Predictions.MeanCurves();
    private readonly string time = sample.Predictions.TimeColumn ?? "";
    private readonly FittedModel model = sample.Model;

    /// <summary>For each outcome, all the means together, any medians, and then each class with its subjects, on the same axes.</summary>
    public IEnumerable<Plot> ByClass() =>
        curves.SelectMany(outcome =>
        {
            if (model.DiscreteOf(outcome.Outcome) is { } discrete)
                return [MeansAlone(outcome, DiscretePlots.MeanName(discrete))];
            bool panels = model.Classes.Count is > 1 and <= MostPanels && model.Overall is null;
            var overview = new Plot(panels ? "Class means" : "Subjects and means", time, outcome.Outcome);
            Plot[] each = panels
                ?
                [
                    .. model.Classes.Select(
                        (own, g) => new Plot($"{Format.Class(model, g)}: {Format.Count(own.Assigned)} subjects", time, outcome.Outcome)
                    ),
                ]
                : [];
            List<double> values = [.. outcome.Classes.SelectMany(means => means.Select(mean => mean.Value))];
            for (int g = 0; g < model.Classes.Count; g++)
                values.AddRange(
                    AddSubjects(
                        panels ? each[g] : overview,
                        outcome.Outcome,
                        g,
                        panels ? LinesPerPanel : Math.Max(3, LinesPerPanel / model.Classes.Count)
                    )
                );
            for (int g = 0; g < model.Classes.Count; g++)
            {
                AddMean(overview, outcome, g, sample.LegendName(g));
                if (panels)
                    AddMean(each[g], outcome, g, null);
            }

            List<Plot> plots = [overview, .. each];
            if (outcome.Medians is { } medians)
            {
                plots.Insert(1, new Plot(panels ? "Class medians" : "Medians", time, outcome.Outcome));
                for (int g = 0; g < model.Classes.Count; g++)
                    plots[1].Curve(outcome.Times, medians[g], g, sample.LegendName(g));
                values.AddRange(medians.SelectMany(own => own.Select(median => median.Value)));
            }

            (double low, double high) = (values.DefaultIfEmpty().Min(), values.DefaultIfEmpty().Max());
            foreach (Plot plot in plots.Where(_ => high > low))
                (plot.Y.Minimum, plot.Y.Maximum) = (low - (0.04 * (high - low)), high + (0.04 * (high - low)));
            return plots;
        });

    public IEnumerable<Plot> FittedLines() =>
        curves.SelectMany(outcome =>
        {
            RowPrediction[][] series =
            [
                .. sample
                    .Subjects.OrderBy(one => one.Subject.Class)
                    .Select(one => Timed(one.Rows, outcome.Outcome))
                    .Where(rows => rows.Length > 0),
            ];
            int typical = series.Select(rows => rows.Length).Order().ElementAtOrDefault(series.Length / 2);
            return Sample
                .Thin(Array.FindAll(series, rows => rows.Length >= typical), FittedSubjects)
                .Select(rows =>
                {
                    RowPrediction[] shown = [.. Sample.Thin(rows, 3 * PointsPerLine)];
                    var plot = new Plot(
                        $"Subject {rows[0].Subject}, {Format.Class(model, rows[0].Class - 1).ToLowerInvariant()}",
                        time,
                        outcome.Outcome
                    );
                    plot.Line(shown.Select(row => (row.Time!.Value, row.Fitted)), rows[0].Class - 1)
                        .Scatter(
                            shown.Where(row => row.Kind == ValueKind.Exact).Select(row => (row.Time!.Value, row.Observed!.Value, 3.0)),
                            OxyColors.Black,
                            MarkerType.Circle
                        );
                    return MarkCensored(plot, shown);
                });
        });

    public IEnumerable<Plot> Bootstrap(BootstrapResult bootstrap)
    {
        IReadOnlyList<MeanCurves>[] refits =
        [
            .. Sample.Thin(bootstrap.Refits, Math.Min(BootstrapCurves, 200 / model.Classes.Count)).Select(sample.Predictions.MeanCurves),
        ];
        return curves.Select(
            (outcome, j) =>
            {
                var plot = new Plot("Refitted class means", time, outcome.Outcome);
                for (int g = 0; g < model.Classes.Count; g++)
                    plot.Lines(refits.Select(refit => Curve(refit[j], g)), Plot.Colour(g, 70));
                for (int g = 0; g < model.Classes.Count; g++)
                    plot.Line(Curve(outcome, g), g, sample.LegendName(g));
                return plot;
            }
        );
    }

    private static RowPrediction[] Timed(RowPrediction[] rows, string outcome) =>
        Array.FindAll(Sample.Series(rows, outcome), row => row.Time is not null);

    private static IEnumerable<(double, double)> Curve(MeanCurves outcome, int g) =>
        outcome.Times.Zip(outcome.Classes[g], (t, mean) => (t, mean.Value));

    private static void AddMean(Plot plot, MeanCurves outcome, int g, string? name) =>
        plot.Curve(outcome.Times, outcome.Classes[g], g, name);

    private static Plot MarkCensored(Plot plot, IEnumerable<RowPrediction> rows) =>
        plot.Scatter(
            Sample
                .Thin([.. rows.Where(row => row.Kind != ValueKind.Exact)], 300)
                .Select(row => (row.Time!.Value, row.Observed!.Value, 3.5)),
            OxyColors.Black,
            MarkerType.Cross,
            "censored"
        );

    // A few distinct values make no readable lines, so the subjects' own are averaged in a section of their own.
    private Plot MeansAlone(MeanCurves outcome, string name)
    {
        var plot = new Plot("Class means", time, name);
        for (int g = 0; g < model.Classes.Count; g++)
            AddMean(plot, outcome, g, sample.LegendName(g));
        double[] means = [.. outcome.Classes.SelectMany(own => own.Select(mean => mean.Value)).DefaultIfEmpty()];
        if (means.Max() - means.Min() is > 0 and double range)
            (plot.Y.Minimum, plot.Y.Maximum) = (means.Min() - (0.2 * range), means.Max() + (0.3 * range));
        return plot;
    }

    // Returns the values drawn.
    private IEnumerable<double> AddSubjects(Plot plot, string outcome, int g, int count)
    {
        RowPrediction[][] series =
        [
            .. Sample
                .Thin([.. sample.Measured.Where(subject => subject.Class == g + 1)], count)
                .Select(subject => Sample.Thin(Timed([.. sample.Predictions.RowsOf(subject)], outcome), PointsPerLine).ToArray()),
        ];
        plot.Lines(series.Select(rows => rows.Select(row => (row.Time!.Value, row.Observed!.Value))), Plot.Colour(g, 80))
            .Points(series.Where(rows => rows.Length == 1).Select(rows => (rows[0].Time!.Value, rows[0].Observed!.Value)), g);
        MarkCensored(plot, series.SelectMany(rows => rows));
        return series.SelectMany(rows => rows).Select(row => row.Observed!.Value);
    }
}
