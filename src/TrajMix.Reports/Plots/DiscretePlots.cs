using OxyPlot;
using TrajMix.Components;
using TrajMix.Prediction;

namespace TrajMix.Reports;

/// <summary>
/// Discrete outcomes' observed means and shares against the fitted ones, class by class. Both are averaged over the same rows, each
/// weighted by its subject's probability of the class.
/// </summary>
internal sealed class DiscretePlots(Sample sample)
{
    private const int MostBins = 40,
        Bins = 12,
        MostPanels = 7;

    private readonly FittedModel model = sample.Model;

    public static string MeanName(DiscreteOutcome outcome) =>
        outcome switch
        {
            { Family: Family.Binary, Grades: [_, string success] } => $"share with {outcome.Outcome} = {success}",
            { Family: Family.Binary } => $"share of {outcome.Outcome}",
            { Family: Family.Ordinal } => $"mean grade of {outcome.Outcome}",
            _ => $"mean {outcome.Outcome}",
        };

    public IEnumerable<Plot> ObservedAndFitted() => sample.Predictions.TimeColumn is null ? [] : (model.Discrete ?? []).SelectMany(Plots);

    private IEnumerable<Plot> Plots(DiscreteOutcome outcome)
    {
        Seen[][] bins = Binned(outcome.Outcome);
        string time = sample.Predictions.TimeColumn!;
        var means = new Plot("Observed and fitted", time, MeanName(outcome));
        for (int g = 0; g < model.Classes.Count; g++)
            Add(means, bins, g, g, sample.LegendName(g), seen => seen.Value, own => own.Mean.Value);
        yield return means;

        double[] scores = ResponseLaw.Scores(outcome.Family, outcome.Grades);
        for (
            int g = 0; g < model.Classes.Count
                && outcome.Family == Family.Ordinal
                && Math.Max(scores.Length, model.Classes.Count) <= MostPanels; g++
        )
        {
            var shares = new Plot(
                model.Classes.Count == 1 ? "Grades" : $"Grades in {Format.Class(model, g).ToLowerInvariant()}",
                time,
                $"share of {outcome.Outcome}"
            );
            foreach ((int k, string grade) in outcome.Grades!.Index())
                Add(shares, bins, g, k, grade, seen => seen.Value == scores[k] ? 1 : 0, own => own.Shares[k].Value);
            (shares.Y.Minimum, shares.Y.Maximum) = (-0.03, 1.03);
            yield return shares;
        }
    }

    // A point's area follows its weight, so one that rests on few subjects looks so.
    private static void Add(
        Plot plot,
        Seen[][] bins,
        int g,
        int series,
        string? name,
        Func<Seen, double> observed,
        Func<ClassMean, double> fitted
    )
    {
        (double Time, double Observed, double Fitted, double Weight)[] points =
        [
            .. from bin in bins
            let weight = bin.Sum(seen => seen.Chances[g])
            where weight >= 0.5
            select (
                bin.Sum(seen => seen.Chances[g] * seen.Time) / weight,
                bin.Sum(seen => seen.Chances[g] * observed(seen)) / weight,
                bin.Sum(seen => seen.Chances[g] * fitted(seen.Classes[g])) / weight,
                weight
            ),
        ];
        double heaviest = points.Select(point => point.Weight).DefaultIfEmpty(1).Max();
        plot.Line(points.Select(point => (point.Time, point.Fitted)), series, name)
            .Scatter(
                points.Select(point => (point.Time, point.Observed, 1.2 + (2.8 * Math.Sqrt(point.Weight / heaviest)))),
                Plot.Colour(series, 170),
                MarkerType.Circle
            );
    }

    // By time if there are few, and otherwise in groups of about equal size that split no time.
    private Seen[][] Binned(string outcome)
    {
        Prediction.PosteriorMeans posterior = sample.Predictions.Posterior;
        Seen[] all =
        [
            .. from one in sample.Subjects
            from row in Sample.Series(one.Rows, outcome)
            where row.Time is not null
            orderby row.Time
            select new Seen(row.Time!.Value, row.Observed!.Value, one.Subject.Posterior, posterior.ClassMeans(posterior.CellOf(row))),
        ];
        Seen[][] byTime = [.. all.GroupBy(seen => seen.Time, (_, same) => same.ToArray())];
        if (byTime.Length <= MostBins)
            return byTime;
        double[] edges = [.. Enumerable.Range(1, Bins - 1).Select(bin => all[bin * all.Length / Bins].Time)];
        return [.. all.GroupBy(seen => edges.Count(edge => edge < seen.Time), (_, same) => same.ToArray())];
    }

    private sealed record Seen(
        double Time,
        double Value,
        IReadOnlyList<double> Chances,
        ClassMean[] Classes
    );
}
