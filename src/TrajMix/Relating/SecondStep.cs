using TrajMix.Components;
using TrajMix.Core;
using TrajMix.Estimation;
using TrajMix.Frames;
using TrajMix.Inference;
using TrajMix.Parameters;
using TrajMix.Specifications;

namespace TrajMix.Relating;

/// <summary>
/// Bakk and Kuha's second step: the likelihood of a larger model, maximised over its additions alone. All that the classes are stays at
/// the first step's estimates.
/// </summary>
internal sealed class SecondStep
{
    private const double Tolerance = 1e-10;

    private readonly FirstStep first;
    private readonly ParameterKind[] free;
    private readonly Likelihood likelihood;

    /// <summary>Fits it.</summary>
    /// <param name="first">The classes.</param>
    /// <param name="larger">Their model with the additions.</param>
    /// <param name="free">The kinds to estimate.</param>
    /// <param name="counts">Given the larger model's frame and a subject's code, whether that subject has what the additions need.</param>
    public SecondStep(FirstStep first, ModelSpecification larger, ParameterKind[] free, Func<ModelFrame, int, bool> counts)
    {
        (this.first, this.free) = (first, free);
        var settings = new FrameSettings
        {
            Encodings = first.Model.Encodings,
            Subjects = first.OnlyThese(),
            KeepsUnknownMembership = true,
        };
        Frame = new ModelFrame(first.Data, new ModelTerms(Unconstrained(larger)), settings);
        double[] kept = Array.ConvertAll(Frame.Order.Codes, code => counts(Frame, code) ? 1.0 : 0);
        Subjects = (int)kept.Sum();
        Problem problem = Problem.Of(Frame).Sample([.. Enumerable.Range(0, kept.Length)], kept, grain: 1);
        Map = ParameterMap.Freeing(problem, free, HeldPart(problem.Coordinates, first.Classes));

        var options = new FitOptions { Tolerance = Tolerance, Threads = first.Threads, Accuracy = first.Model.Accuracy };
        var climber = new Climber(Map, SearchSettings.For(options, Map), first.Threads, first.Cancellation);
        likelihood = climber.Likelihood;
        if (first.IsNaive)
            likelihood.Labels = AssignedClasses();
        Climb climb = climber.Run(new Start(StartKind.Saved, Start(), WarmsUp: false), new CounterRandom(0), Landmarks.None);
        (Theta, Status) = (climb.Theta, climb.Status);
        if (Status == FitStatus.Failed)
            throw new InputException("The second step's likelihood cannot be computed. Check the new columns for extreme values.");
    }

    public ModelFrame Frame { get; }

    public ParameterMap Map { get; }

    public double[] Theta { get; }

    public FitStatus Status { get; }

    /// <summary>The number that counted.</summary>
    public int Subjects { get; }

    /// <summary>
    /// Functions of the classes' ψ, with the covariance of Gong and Samaniego: this step's own, plus the first step's carried through
    /// the shift that it causes in this step's maximum.
    /// </summary>
    public JointEstimates Estimates(Func<double[][], double[]> function)
    {
        double[] Values(double[] theta) => function(Map.Expand(theta));
        double[] values = Values(Theta);
        bool isRobust = first.Model.StandardErrors == StandardErrors.Sandwich;
        var sampling = Sampling.Of(Frame.Specification, isRobust ? StandardErrors.Sandwich : StandardErrors.Observed, Frame.Clusters);
        if (DeltaMethod.For(sampling, Map, likelihood, Theta) is not { } delta)
            return new(values, [.. Enumerable.Repeat(double.NaN, values.Length * values.Length)], first.Model.Level);

        double[] own = [.. delta.Covariance(Values, Theta).SelectMany(row => row)];
        Dense.Scale(own, sampling.Scale(Map.Problem.MeanWeight));
        double[][] responses = Array.ConvertAll(DeltaMethod.Jacobian(Values, Theta), delta.Solve);
        IEnumerable<double[]> shifts = ScoreSlopes().Select(slope => Array.ConvertAll(responses, response => Dense.Dot(response, slope)));
        return new JointEstimates(values, own, first.Model.Level).Widened(shifts);
    }

    // The first step's constraints are already in the values that are held, and mirrored masses need not be mirrored in anything else.
    private static ModelSpecification Unconstrained(ModelSpecification s) =>
        s with
        {
            ClassTerms = null,
            Fix = null,
            Order = null,
            Reference = null,
            Effects = s.HasMasses ? RandomEffects.Npml : s.Effects,
        };

    // Each class's ψ, with 0 in the free kinds' entries.
    private double[][] HeldPart(Coordinates coordinates, NaturalClass[] classes) =>
        Array.ConvertAll(classes, own =>
        {
            double[] psi = new double[coordinates.Layout.Length];
            foreach (ParameterKind kind in coordinates.Kinds.Except(free))
                kind.FromNatural(coordinates, own, psi);
            return psi;
        });

    // The classes' own sizes, and no effect of anything.
    private double[] Start()
    {
        double[][] classes = Map.Expand(new double[Map.Count]);
        var plan = new StartPlan(IsStandard: true, EffectShare: 0, Correlation: 0, new CounterRandom(0));
        foreach ((int g, double[] psi) in classes.Index())
        {
            Array.ForEach(free, kind => kind.Start(Map.Coordinates, psi, plan));
            double[] logit = new double[Map.Coordinates.Membership.Basis.Columns];
            logit[0] = Math.Log(Math.Max(first.Model.Classes[g].Weight, 1e-6));
            MembershipLogit.Kind.FromNatural(Map.Coordinates, NaturalClass.Empty.With(MembershipLogit.Kind, logit), psi);
        }
        return Map.Contract(classes);
    }

    private double[] AssignedClasses()
    {
        Dictionary<int, int> byCode = first.Codes.Zip(first.Labels).ToDictionary();
        double[] labels = new double[Map.Problem.Subjects.PaddedCount];
        foreach ((int subject, int code) in Frame.Order.Codes.Index())
            labels[subject] = byCode[code];
        return labels;
    }

    // How this step's score moves with the first step's estimates.
    private double[][] ScoreSlopes()
    {
        var whole = new Likelihood(Map.Problem.Subjects, AffineMap.Identity(Map.Matrix.Rows), false, first.Threads, first.Cancellation)
        {
            Precision = likelihood.Precision,
        };
        double[] added = [.. Map.Expand(Theta).SelectMany(psi => psi)];
        Dense.AddScaled(added, -1, [.. HeldPart(Map.Coordinates, first.Classes).SelectMany(psi => psi)]);
        return first.Slopes(classes =>
        {
            double[] psi = [.. HeldPart(Map.Coordinates, classes).SelectMany(own => own)],
                score = new double[Map.Count];
            Dense.AddScaled(psi, 1, added);
            if (double.IsInfinity(whole.Evaluate(psi, Outputs.Score)))
                Array.Fill(score, double.NaN);
            else
                Map.Matrix.MultiplyTransposed(whole.Score, score);
            return score;
        });
    }
}
