using TrajMix.Core;
using TrajMix.Frames;
using TrajMix.Parameters;
using TrajMix.Results;
using TrajMix.Specifications;

namespace TrajMix.Prediction;

/// <summary>Applies given class parameters to data, through the same kernels as a fit. The data need not determine anything.</summary>
internal sealed class Scorer
{
    private readonly FittedModel model;
    private readonly AffineMap identity;
    private readonly Precision precision;

    public Scorer(FittedModel model, Dataset data, SubjectIndex? subjects = null, Func<FollowUp, int, FollowUp>? followUp = null)
    {
        this.model = model;
        var settings = new FrameSettings
        {
            Encodings = model.Encodings,
            Predicts = true,
            Subjects = subjects,
            Time = model.Data.Time,
            FollowUp = followUp,
        };
        Problem = Problem.Of(new ModelFrame(data, new ModelTerms(model.Specification), settings), FallbackScales(model));
        var saved = new SavedClasses(model, Problem);
        saved.RequireSameTerms();
        Classes = [.. model.Classes.Select(own => saved.Natural(own with { Weight = own.Prior ?? own.Weight }))];
        identity = AffineMap.Identity(Classes.Length * Problem.Layout.Length);
        precision = new Precision(model.Accuracy);
    }

    public Problem Problem { get; }

    public ModelFrame Frame => Problem.Frame;

    /// <summary>The model's own classes.</summary>
    public NaturalClass[] Classes { get; }

    /// <summary>The probabilities, by subject and then class, and the evaluation that they came from.</summary>
    public (double[][] Posteriors, Likelihood Likelihood) Score(
        IReadOnlyList<NaturalClass> classes,
        Outputs outputs,
        int threads,
        CancellationToken cancellation,
        INodeListener? listener = null
    )
    {
        var likelihood = new Likelihood(Problem.Subjects, identity, sharesErrors: false, threads, cancellation)
        {
            Precision = precision,
            Listener = listener,
        };
        if (double.IsInfinity(likelihood.Evaluate([.. classes.SelectMany(Problem.Coordinates.FromNatural)], outputs)))
            throw new InputException(
                "The model cannot be applied to these data: a subject's covariance is singular, or a value is far too large. "
                    + "Check the values, and under dec use fewer or less closely spaced times."
            );
        return (
            [
                .. Enumerable
                    .Range(0, Problem.Subjects.Count)
                    .Select(subject =>
                    {
                        double[] posterior = [.. classes.Select((_, g) => likelihood.LogJoint(g)[subject])];
                        Softmax.Apply(posterior);
                        return posterior;
                    }),
            ],
            likelihood
        );
    }

    /// <summary>The probabilities if every subject had been censored at its entry.</summary>
    public double[][] ScoreWithoutEvent(CancellationToken cancellation)
    {
        var other = new Scorer(model, Frame.Data, Frame.Subjects, (own, _) => own.IsKnown ? own with { Time = own.Entry, Cause = 0 } : own);
        double[][] posteriors = other.Score(other.Classes, Outputs.LogJoint, Environment.ProcessorCount, cancellation).Posteriors;
        Dictionary<int, double[]> byCode = other.Frame.Order.Codes.Zip(posteriors).ToDictionary();
        return Array.ConvertAll(Frame.Order.Codes, code => byCode[code]);
    }

    public static int MostProbable(double[] posterior) => Array.IndexOf(posterior, posterior.Max());

    // A few rows may have no spread of their own to scale by.
    private static double[] FallbackScales(FittedModel model) =>
        [
            .. model.Outcomes.Select(outcome =>
                model.ContinuousOutcomes.ToList().IndexOf(outcome) is >= 0 and int j ? Math.Sqrt(model.Classes[0].Residual[j][j]) : 1
            ),
        ];
}
