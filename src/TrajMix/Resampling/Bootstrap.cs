using MathNet.Numerics.Statistics;
using TrajMix.Core;
using TrajMix.Estimation;
using TrajMix.Fits;
using TrajMix.Models;
using TrajMix.Prediction;
using TrajMix.Results;
using TrajMix.Simulation;
using TrajMix.Statistics;

namespace TrajMix.Resampling;

/// <summary>Refits a model to drawn data sets. Each refit starts from the model, and is matched to it on the original subjects.</summary>
internal sealed class Bootstrap
{
    private readonly FittedModel model;
    private readonly FitOptions options;
    private readonly CancellationToken cancellation;
    private readonly Scorer scorer;
    private readonly Simulator simulator;
    private readonly int[] subjects;
    private readonly double[][] posteriors;

    public Bootstrap(FittedModel model, Dataset data, FitOptions options, CancellationToken cancellation)
    {
        (this.model, this.options, this.cancellation) = (model, options with { StartFrom = model }, cancellation);
        // Whatever would fail in every replicate fails here, with its message.
        _ = new Fitting(data, model.Specification, this.options, cancellation);
        scorer = new Scorer(model, data);
        simulator = Simulator.For(model, scorer);
        subjects = [.. Enumerable.Range(0, scorer.Frame.Order.Count).Where(scorer.Frame.HasValues)];
        posteriors = Classify(scorer.Classes);
    }

    public BootstrapResult Run(BootstrapMethod method, int replicates, IProgress<WorkProgress>? progress)
    {
        BootstrapRefit[] refits =
        [
            .. Replicates
                .Run(replicates, number => Refits.Try(() => Refit(method, number)), options.Threads, progress, cancellation)
                .OfType<BootstrapRefit>(),
        ];
        List<FitWarning> warnings =
        [
            .. method == BootstrapMethod.Parametric ? simulator.Warnings : [],
            .. Refits.Failures(replicates - refits.Length, replicates),
        ];
        if ((subjects.Length, scorer.Frame.Observations) != (model.Subjects, model.Observations))
            warnings.Add(
                new(
                    "other-data",
                    $"The model was fitted to {model.Observations} values of {model.Subjects} subjects, and these data have "
                        + $"{scorer.Frame.Observations} of {subjects.Length}. The intervals describe data like these."
                )
            );
        return new BootstrapResult
        {
            Method = method,
            Replicates = replicates,
            Failed = replicates - refits.Length,
            Level = options.Level,
            Parameters =
            [
                .. model.Parameters.Select((parameter, p) => Summarise(parameter, [.. refits.Select(refit => refit.Estimates[p]).Order()])),
            ],
            Warnings = warnings,
            Refits = refits,
        };
    }

    private Parameter Summarise(Parameter parameter, double[] sorted)
    {
        double? Quantile(double share) =>
            sorted.Length < 2 ? null : SortedArrayStatistics.QuantileCustom(sorted, share, QuantileDefinition.R7);
        double tail = 0.5 * (1 - options.Level);
        return parameter with
        {
            StandardError = sorted.Length < 2 ? null : ArrayStatistics.StandardDeviation(sorted),
            Lower = Quantile(tail),
            Upper = Quantile(1 - tail),
        };
    }

    private BootstrapRefit? Refit(BootstrapMethod method, int number)
    {
        CounterRandom random = Refits.Stream(options.Seed, number);
        var settings = new FrameSettings
        {
            Encodings = model.Encodings,
            Responses = method == BootstrapMethod.Parametric ? simulator.Draw(random).Responses : null,
        };
        Dataset data = method == BootstrapMethod.Parametric ? scorer.Frame.Data : Resample(random);
        SearchResult search = new Fitting(data, model.Specification, Refits.Options(options, number), cancellation, settings).Search();
        if (search.Best.Status != FitStatus.Converged)
            return null;

        ParameterMap map = search.Solution.Map;
        IReadOnlyList<string>? groups = map.Problem.Frame.Groups?.Levels;
        NaturalClass[] classes = new Estimates(map, search.Best.Theta, [.. Enumerable.Range(0, map.Classes)]).Classes;
        double[][] refitted = Classify([
            .. classes.Select(
                (own, g) => map.Problem.Frame.Groups?.Priors is { } priors ? own with { Logit = [Math.Log(priors[g])] } : own
            ),
        ]);
        double[][] overlap =
        [
            .. classes.Select((_, g) => classes.Select((_, h) => posteriors.Zip(refitted, (p, q) => p[g] * q[h]).Sum()).ToArray()),
        ];
        int[] order = groups is null
            ? Match(overlap, map.Sides)
            : [.. model.Classes.Select(own => groups.TakeWhile(level => level != own.Group).Count())];

        double[] estimates = new ParameterList(map).Values(new Estimates(map, search.Best.Theta, order));
        double ari = Agreement.AdjustedRand(
            Agreement.Table(posteriors.Select(Scorer.MostProbable), refitted.Select(Scorer.MostProbable), map.Classes, map.Classes)
        );
        return estimates.Length == model.Parameters.Count && Array.TrueForAll(estimates, double.IsFinite)
            ? new BootstrapRefit(number + 1, ari, estimates)
            : null;
    }

    // Mirrored pairs are matched whole, each the better way round.
    private static int[] Match(double[][] overlap, int sides)
    {
        double Gain(int unit, int other, int flip) =>
            Enumerable.Range(0, sides).Sum(side => overlap[(unit * sides) + side][(other * sides) + ((side + flip) % sides)]);
        int Flip(int unit, int other) => Enumerable.Range(0, sides).MaxBy(flip => Gain(unit, other, flip));
        int[] units = [.. Enumerable.Range(0, overlap.Length / sides)];
        int[] matched = Assignment.Maximise([
            .. units.Select(unit => Array.ConvertAll(units, other => Gain(unit, other, Flip(unit, other)))),
        ]);
        return [.. overlap.Select((_, g) => (matched[g / sides] * sides) + ((g + Flip(g / sides, matched[g / sides])) % sides))];
    }

    private double[][] Classify(NaturalClass[] classes)
    {
        double[][] all = scorer.Score(classes, Outputs.LogJoint, threads: 1, cancellation).Posteriors;
        return Array.ConvertAll(subjects, subject => all[subject]);
    }

    // A subject drawn twice becomes two subjects.
    private Dataset Resample(CounterRandom random)
    {
        ModelFrame frame = scorer.Frame;
        ILookup<int, int> rowsOfCode = Enumerable.Range(0, frame.Data.RowCount).ToLookup(row => frame.SubjectCodes[row]);
        (int Row, double Id)[] rows =
        [
            .. subjects.SelectMany(
                (_, id) => rowsOfCode[frame.Order.Codes[subjects[random.Next(subjects.Length)]]].Select(row => (row, (double)id))
            ),
        ];
        return frame
            .Data.Select(Array.ConvertAll(rows, row => row.Row))
            .Replace(Column.FromNumbers(frame.SubjectColumn.Name, rows.Select(row => row.Id)));
    }
}
