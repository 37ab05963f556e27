using TrajMix.Components;
using TrajMix.Core;
using TrajMix.Estimation;
using TrajMix.Frames;
using TrajMix.Inference;
using TrajMix.Parameters;
using TrajMix.Results;

namespace TrajMix.Fits;

/// <summary>Turns a finished search into a <see cref="FittedModel"/>.</summary>
internal sealed class ModelBuilder
{
    private const double LargestRuleChange = 0.002;

    private readonly SearchResult search;
    private readonly SearchSettings settings;
    private readonly FitOptions options;
    private readonly Likelihood likelihood;
    private readonly Problem problem;
    private readonly ModelFrame frame;
    private readonly int[] order,
        defaultOrder;
    private readonly Estimates estimates;
    private readonly SearchAccount account;
    private readonly Diagnostics diagnostics;
    private readonly StandardErrors method;
    private readonly Uncertainty uncertainty;

    public ModelBuilder(SearchResult search, SearchSettings settings, FitOptions options, Likelihood likelihood)
    {
        (this.search, this.settings, this.options, this.likelihood) = (search, settings, options, likelihood);
        (problem, frame) = (search.Solution.Map.Problem, search.Solution.Map.Problem.Frame);
        order = defaultOrder = Estimates.Order(search.Solution);
        if (frame.Specification.Order is { } by)
        {
            NaturalClass[] classes = new Estimates(search.Solution.Map, search.Solution.Theta, defaultOrder).Classes;
            double[] keys = [.. classes.Select(new ClassRanking(by, frame).KeyOf)];
            order = [.. defaultOrder.Index().OrderBy(each => keys[each.Index]).Select(each => each.Item)];
        }
        estimates = new Estimates(search.Solution.Map, search.Solution.Theta, order);
        if (!estimates.AreRepresentable)
            throw new InputException(
                "An estimate is too large or too small to write in the data's units. "
                    + "Rescale the columns, and centre a --variance covariate that lies far from 0, as in exp(year - 2000)."
            );
        account = new SearchAccount(search, settings);
        diagnostics = new Diagnostics(search.Solution, account, order);
        diagnostics.Warnings.AddRange(SkewWarning.For(search.Single));
        method = options.StandardErrors ?? Sampling.Usual(frame.Specification);
        diagnostics.Warnings.AddRange(SubjectClusters.Warnings(frame.Specification.Cluster, frame.Clusters, frame.Weights));
        if (frame.Specification.WeightType == WeightType.Sampling && method is StandardErrors.Observed or StandardErrors.Empirical)
            diagnostics.Warn(
                DataWarnings.WeightScale,
                $"--se {Wording.Word(method)} ignores the spread of sampling weights, so the errors are likely too small. Use --se sandwich."
            );
        uncertainty = new Uncertainty(search.Solution, order, method, likelihood, diagnostics);
    }

    public FittedModel Build()
    {
        double ruleChange = FinerRuleChange();
        (int[] assigned, double[] confidence, double entropy) = search.Solution.Classify();
        var model = new FittedModel
        {
            Status = account.Status,
            LogLikelihood = problem.LogLikelihood(search.Best.Value),
            ParameterCount = search.Solution.Map.FreeCount,
            Entropy = entropy * problem.MeanWeight,
            TotalWeight = frame.Weights?.Sum(),
            Subjects = frame.Order.Count,
            Observations = frame.Observations,
            Classes =
            [
                .. order.Select(
                    (g, place) =>
                        BuildClass(place) with { Assigned = assigned[g], MeanPosterior = confidence[g] > 0 ? confidence[g] : null }
                ),
            ],
            Overall = frame.Specification.HasMasses
                ? new MassMoments(Fitted(0).Coefficients(FixedEffects.Kind, FixedEffects.Names(frame)), estimates.OverallRandom)
                : null,
            Starts = account.Starts(),
            Maxima = account.Maxima(),
            Warnings = diagnostics.Warnings,
            Specification = frame.Specification with { Formulas = [.. frame.Specification.Formulas] },
            Search = account.Summary,
            Outcomes = [.. frame.Outcomes.Select(outcome => outcome.Name)],
            RandomTerms = [.. frame.RandomTerms],
            Encodings = frame.Evaluator.Encodings,
            Data = SummariseData(),
            Discrete = frame.Discrete.Count == 0 ? null : [.. frame.Discrete.Select(DiscreteOutcomes.Describe)],
            Transformations = frame.Specification.HasTransform
                ? [.. TransformKind.Owners(frame).Select(own => own.Transform!.Describe(own.Name))]
                : null,
            Event = frame.Event is null ? null : SummariseEvent(frame.Event),
            Censoring = SummariseCensoring(ruleChange),
            Quadrature = problem.Shape.Discrete.MostEffects == 0 ? null : new(settings.Precision.Level, ruleChange),
            StandardErrors = method,
            Level = options.Level,
            Parameters = uncertainty.Parameters(options.Level),
            Tests = uncertainty.Tests(),
            Covariance = uncertainty.Covariance,
            Posteriors = options.KeepsPosteriors ? [.. Enumerable.Range(0, frame.Order.Count).Select(Posterior)] : null,
            Run = new RunSummary(0, settings.Threads, Wide.InstructionSet, Lapack.SoFar.Name) { LapackNote = Lapack.SoFar.Note },
        };
        return model with { Format = ModelFile.FormatFor(model, frame.Terms), Warnings = [.. model.Warnings, .. Reordering.Notice(model)] };
    }

    private (int, double[]) Posterior(int subject)
    {
        double[] chances = Array.ConvertAll(order, g => search.Solution.LogJoint[g][subject]);
        Softmax.Apply(chances);
        return (frame.Order.RowsOf(subject)[0], chances);
    }

    private LatentClass BuildClass(int place)
    {
        var own = new LatentClass
        {
            Weight = 0,
            Fixed = [],
            Residual = [],
            DefaultNumber = frame.Specification.Order is null ? null : Array.IndexOf(defaultOrder, order[place]) + 1,
            Group = frame.Groups?.Levels[order[place]],
            Prior = frame.Groups?.Priors?[order[place]],
            Mass = frame.Specification.HasMasses ? estimates.Masses[place] : null,
        };
        return problem.Coordinates.Kinds.Aggregate(own, (saved, kind) => kind.Save(saved, Fitted(place + 1)));
    }

    // The reference class's membership coefficients are not parameters: they are 0, without error.
    private FittedClass Fitted(int number) =>
        new(
            frame,
            number == 0 ? NaturalClass.Empty : estimates.Classes[number - 1],
            (kind, row) => uncertainty[new(number, kind, row)] ?? (0, method == StandardErrors.None ? null : 0)
        );

    private double FinerRuleChange()
    {
        if (!problem.Subjects.Integrates)
            return 0;
        int level = settings.Precision.Level;
        likelihood.Precision = new Precision(level + 1);
        double change = Math.Max(
            -1e300,
            problem.MeanWeight * (likelihood.Evaluate(search.Solution.Theta, Outputs.ValueOnly) - search.Best.Value)
        );
        if (Math.Abs(change) > LargestRuleChange)
            diagnostics.Warn(
                "integration",
                $"A finer integration rule moves the log-likelihood by {Wording.Number(change, 2)}. "
                    + $"If that matters for a comparison, raise --accuracy from {level}."
            );
        return change;
    }

    private CensoringSummary? SummariseCensoring(double change)
    {
        if (problem.Subjects.MostCensoredCells == 0)
            return null;
        return new CensoringSummary(
            [
                .. frame
                    .Outcomes.Where(outcome => outcome.Reach is not null)
                    .Select(outcome => new CensoredCounts(
                        outcome.Name,
                        outcome.Reach!.Count(reach => double.IsInfinity(reach.Below)),
                        outcome.Reach!.Count(reach => double.IsInfinity(reach.Above)),
                        outcome.Reach!.Count(reach => reach.Below + reach.Above is > 0 and < double.PositiveInfinity)
                    )),
            ],
            settings.Precision.Level,
            change
        );
    }

    private EventSummary SummariseEvent(EventDesign design)
    {
        int Count(int cause) => design.Subjects.Count(own => own.IsKnown && own.Cause == cause);
        return new()
        {
            Response = design.Terms.Name,
            Hazard = design.Terms.Form,
            Causes = [.. design.Causes.Select((name, k) => new EventCause(name, Count(k + 1), design.Baselines[k].Knots))],
            Censored = Count(0),
            DelayedEntry = design.Terms.Entry is not null,
            Clock = EventClock.Choose(frame),
        };
    }

    private DataSummary SummariseData()
    {
        int n = frame.Order.Count;
        int[] counts = new int[problem.Subjects.MostVisits + 1];
        for (int subject = 0; subject < n; subject++)
            counts[problem.Rows.Visits(subject)]++;
        int VisitsAt(int rank) => Array.FindIndex(counts, count => (rank -= count) < 0);
        return new DataSummary
        {
            Rows = frame.Data.RowCount,
            Notes = frame.Data.Notes is [_, ..] notes ? notes : null,
            Read = frame.Data.Options == new ReadOptions() ? null : frame.Data.Options,
            Time = frame.Time,
            Clusters = frame.Clusters is null ? null : SubjectClusters.Count(frame.Clusters, frame.Weights),
            RowsUsed = frame.Order.Rows.Length,
            FewestVisits = VisitsAt(0),
            MedianVisits = 0.5 * (VisitsAt((n - 1) / 2) + VisitsAt(n / 2)),
            MostVisits = VisitsAt(n - 1),
            MissingValues = (frame.Order.Rows.Length * frame.Outcomes.Count) - frame.Observations,
            DroppedRows = frame.Selection.DroppedRows,
            DroppedSubjects = [.. frame.DroppedSubjects()],
        };
    }
}
