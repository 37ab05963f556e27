using TrajMix.Formulas;
using TrajMix.Options;
using TrajMix.Specifications;

namespace TrajMix.Relating;

/// <summary>Runs the analyses that <see cref="RelateOptions"/> ask for.</summary>
internal static class Relator
{
    public const string FewSubjects = "few-subjects";

    public static Relations Run(FittedModel model, Dataset data, RelateOptions options, CancellationToken cancellation)
    {
        Check(model.Specification with { Classes = model.Classes.Count }, options);
        int threads = Core.Workers.Allowed(options.Threads);
        model = WithErrors(model, data, options, cancellation) with { Level = options.Level ?? model.Level };
        model.CheckLevel();
        var first = new FirstStep(model, data, options.Naive, threads, cancellation);
        var mixing = new Misclassification(first, Enumerable.Range(0, first.Count));

        // Every column is read before any work, so that a mistake shows at once.
        Covariates? adjust = options.Adjust is null ? null : new(first, options.Adjust, RelationOptions.Adjust),
            predictors = options.Predictors is null ? null : new(first, options.Predictors, RelationOptions.Predictors);
        DistalColumn[] columns = ReadDistal(first, options);
        DistalAnalysis[] distal = Array.ConvertAll(columns, column => new DistalAnalysis(first, column, adjust));
        if (distal.Length > 0 && mixing.Weights is null)
            throw new InputException(
                $"{RelationOptions.Distal} needs assignments that tell the classes apart, and here a class wins no subject or is the "
                    + "same as another. Fit fewer classes."
            );

        DistalOutcome[] outcomes = Array.ConvertAll(distal, analysis => analysis.Run(mixing));
        EventAnalysis? later = options.Event is null ? null : new(first, options, adjust);
        int reference = (options.Reference - 1) ?? model.Specification.ReferenceAmong(model.Classes.Count);
        PredictorAnalysis? logit = predictors is null ? null : new(first, predictors, reference);
        var relations = new Relations
        {
            Status = new[] { model.Status, later?.Status ?? default, logit?.Status ?? default }.Max(),
            Subjects = first.Count,
            RelativeEntropy = first.RelativeEntropy,
            Assignment = mixing.Chances,
            Naive = options.Naive ? true : null,
            Adjust = options.Adjust,
            Cluster = model.Specification.Cluster,
            Level = model.Level,
            Distal = outcomes is [] ? null : outcomes,
            Event = later?.Result,
            Predictors = logit?.Coefficients,
            PredictorSummary = logit?.Summary,
            Warnings = [],
        };
        var checks = new RelationWarnings(first, relations);
        IEnumerable<FitWarning> warnings =
        [
            .. checks.OfClasses(),
            .. checks.OfVariables(columns, adjust, predictors),
            .. checks.OfResults(),
            .. distal.SelectMany(analysis => analysis.Warnings),
            .. later?.Warnings ?? [],
            .. logit?.Warnings ?? [],
        ];
        return relations with { Warnings = [.. warnings.Distinct()] };
    }

    /// <summary>Refuses what no data could make right.</summary>
    public static void Check(ModelSpecification model, RelateOptions options)
    {
        bool hasDistal = options.Distal is [_, ..],
            hasEvent = options.Event is not null;
        string? fault = options switch
        {
            { Predictors: null } when !hasDistal && !hasEvent =>
                "There is nothing to relate the classes to. Give --distal, --event or --predictors.",
            _ when model.Components < 2 => "The model has one class, so there are no classes to compare. Fit two or more.",
            _ when model.Group is not null =>
                $"The model's classes are the known levels of {model.Group}, so an ordinary regression on that column will do.",
            { Event: not null } when model.HasEvent =>
                "The model already has an event, which helped to form its classes. Its own hazard ratios compare them; "
                    + "for --event, use a model without a Surv() formula.",
            { Adjust: not null } when !hasDistal && !hasEvent =>
                "--adjust applies to --distal and --event. To adjust one predictor for another, give both in --predictors.",
            { DistalTypes: [_, ..] } when !hasDistal => "--distal-type describes the outcomes of --distal. Add those, or remove it.",
            not { NoEvent: null, Hazard: null, HazardKnots: null } when !hasEvent =>
                "--hazard, --hazard-knots and --no-event describe a later event. Add --event 'Surv(time, status)', or remove the option.",
            { Reference: not null, Predictors: null } => "--reference applies to --predictors. Add those, or remove it.",
            { Reference: int number } when number < 1 || number > model.Components =>
                $"--reference is {number}. Name a class from 1 to {model.Components}.",
            { Threads: < 1 } => $"--threads is {options.Threads}. Give 1 or more.",
            _ => null,
        };
        if (fault is not null)
            throw new InputException(fault);
        if (options.Event is not null)
            EventAnalysis.Parse(options.Event);
    }

    /// <summary>Refuses a name that these data lack.</summary>
    public static void CheckColumns(Dataset data, RelateOptions options)
    {
        IEnumerable<Expression> Terms(string? text, string option) => text is null ? [] : Covariates.Parse(text, option).Variables;
        IEnumerable<Expression> variables =
        [
            .. options.Distal?.Select(text => DistalColumn.Parse(text, data)) ?? [],
            .. options.Event is null ? [] : EventAnalysis.Parse(options.Event).Children,
            .. Terms(options.Adjust, RelationOptions.Adjust),
            .. Terms(options.Predictors, RelationOptions.Predictors),
        ];
        var evaluator = new Evaluator(data);
        foreach (Expression variable in variables)
            evaluator.Evaluate(variable);
    }

    private static DistalColumn[] ReadDistal(FirstStep first, RelateOptions options)
    {
        Expression[] outcomes =
        [
            .. options.Distal?.Select(text => DistalColumn.Parse(text, first.Data)).DistinctBy(own => own.Label) ?? [],
        ];
        string?[] types = new OutcomeValues(outcomes).Assign(options.DistalTypes, RelationOptions.DistalType, _ => true, "later outcomes");
        DistalType? Type(int j) => types[j] is { } word ? Values.Choice<DistalType>(word, RelationOptions.DistalType) : null;
        return [.. outcomes.Select((outcome, j) => new DistalColumn(first, outcome, Type(j)))];
    }

    // A model without standard errors, or with errors for other units, gets new ones at its own estimates.
    private static FittedModel WithErrors(FittedModel model, Dataset data, RelateOptions options, CancellationToken cancellation)
    {
        ModelSpecification wanted = model.Specification with { Cluster = options.Cluster ?? model.Specification.Cluster };
        if (model.Covariance is not null && wanted.Cluster == model.Specification.Cluster)
            return model;
        FittedModel evaluated = Mixture.Fit(
            data,
            wanted,
            Fits.Refits.OptionsOf(model) with { StartFrom = model, MaxIterations = 0, Threads = options.Threads },
            null,
            cancellation
        );
        bool isSame =
            Math.Abs(evaluated.LogLikelihood - model.LogLikelihood) < 1e-3 + (1e-9 * Math.Abs(model.LogLikelihood))
            && evaluated.Classes.Zip(model.Classes).All(pair => pair.First.Assigned == pair.Second.Assigned);
        return isSame
            ? evaluated with { Status = model.Status }
            : throw new InputException(
                $"The model's own standard errors {(model.Covariance is null ? "were not computed" : $"ignore {wanted.Cluster}")}, and "
                    + "these are not the data that it was fitted to. Use those, or fit it again "
                    + (model.Covariance is null ? "without --se none." : "with --cluster.")
            );
    }
}
