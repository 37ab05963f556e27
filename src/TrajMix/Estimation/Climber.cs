using TrajMix.Core;
using TrajMix.Parameters;

namespace TrajMix.Estimation;

/// <summary>Takes one start at a time to a local maximum. It owns all the scratch for that, so each thread has its own.</summary>
internal sealed class Climber
{
    private const int LabelledIterations = 2,
        WarmUpIterations = 2,
        StallIterations = 20,
        RecentIterations = 4;

    private readonly ParameterMap map;
    private readonly SearchSettings settings;
    private readonly QuasiNewton quasiNewton;
    private readonly EmIterations em;
    private readonly MonteCarloEm? monteCarlo;
    private readonly Soundness soundness;
    private readonly double[] sizes,
        recentValues = new double[RecentIterations];
    private List<double>? trace;
    private int iterations;

    public Climber(ParameterMap map, SearchSettings settings, int threads, CancellationToken cancellation)
    {
        (this.map, this.settings) = (map, settings);
        Likelihood = map.CreateLikelihood(threads, cancellation);
        Likelihood.Precision = settings.Precision;
        quasiNewton = new QuasiNewton(map, Likelihood, Curvature.Places(0..map.Count));
        em = new EmIterations(map, Likelihood, full: settings.Algorithm == Algorithm.Em);
        sizes = new double[map.Classes];
        soundness = new Soundness(map, Likelihood);
        monteCarlo =
            settings.Algorithm == Algorithm.Emmc
                ? new MonteCarloEm(map, Likelihood, em.Steps, quasiNewton, soundness, settings.Draws)
                : null;
    }

    public Likelihood Likelihood { get; }

    private bool MayContinue => iterations < settings.MaxIterations;

    // A sample's maximum is only a start for the next one.
    private double Tolerance => map.Problem.Grain > 1 ? Math.Max(settings.Tolerance, 1e-5 * map.Problem.Grain) : settings.Tolerance;

    private bool IsRough => map.Problem.Grain > 1 || (map.Problem.Subjects.Integrates && settings.Precision == Precision.Search);

    public Climb Run(Start start, CounterRandom random, Landmarks landmarks)
    {
        double[] theta = start.Theta;
        (iterations, trace) = (0, settings.KeepTrace ? [] : null);
        if (start.Labels is not null)
        {
            Likelihood.Labels = start.Labels;

            // A discrete outcome's step is only one of Newton's.
            for (int i = 0; i < LabelledIterations * (map.Problem.Shape.Discrete.Count > 0 ? 2 : 1); i++)
                em.ClosedForm(theta);
            Likelihood.Labels = [];
        }

        if (settings.MaxIterations == 0)
            return Conclude(start, quasiNewton.Restart(theta) && quasiNewton.IsAtRoundingLimit());
        if (settings.Algorithm != Algorithm.Auto)
            return Conclude(start, ClimbByEm(theta, random));

        // Only a move is abandoned. Where an independent start ends is evidence about the maxima, however low that is.
        return ClimbAuto(start, start.Kind.IsMove() ? landmarks : landmarks with { Floor = double.NegativeInfinity });
    }

    /// <summary>Takes a climb that another climber ended further, by quasi-Newton steps.</summary>
    public Climb Continue(Climb climb, Landmarks landmarks)
    {
        (iterations, trace) = (climb.Iterations, climb.Trace?.SkipLast(1).ToList());
        var start = new Start(climb.Kind, [.. climb.Theta], WarmsUp: false) { Parent = climb.Parent, Curvature = climb.Curvature };
        return ClimbAuto(start, landmarks);
    }

    private Climb Conclude(Start start, bool converged) => Conclude(start, converged, Likelihood.ScoreAt(start.Theta));

    // The likelihood's last evaluation, with a score, must be at θ.
    private Climb Conclude(Start start, bool converged, double value)
    {
        Record(value);
        Collapse? collapse = double.IsInfinity(value) || settings.MaxIterations == 0 ? null : soundness.Fault();
        FitStatus status = converged ? FitStatus.Converged : FitStatus.NotConverged;
        if (collapse is not null)
            status = FitStatus.Degenerate;
        var climb = new Climb
        {
            Kind = start.Kind,
            Parent = start.Parent,
            Theta = start.Theta,
            Value = value,
            Status = double.IsInfinity(value) ? FitStatus.Failed : status,
            Sizes = SortedSizes().ToArray(),
            Iterations = iterations,
            Collapse = collapse,
            Trace = trace,
        };
        return climb.IsSound && SubjectSample.HasAccidentalClass(map, Likelihood, climb)
            ? climb with { Status = FitStatus.NotConverged, Ending = Ending.Abandoned }
            : climb;
    }

    private Climb ClimbAuto(Start start, Landmarks landmarks)
    {
        double[] theta = start.Theta;
        while (start.WarmsUp && iterations < WarmUpIterations && MayContinue)
            CountIteration(em.ClosedForm(theta));
        if (!(start.Curvature is { } learned ? quasiNewton.Resume(theta, learned) : quasiNewton.Restart(theta)))
            return Conclude(start, converged: false);

        Array.Fill(recentValues, double.NegativeInfinity);
        (int Iteration, double Value) mark = (iterations, quasiNewton.Value);
        while (!soundness.IsLost())
        {
            // Steps within the integration error are accepted on their slopes, and may go on for ever without a gain.
            if (quasiNewton.Value > mark.Value + Likelihood.IntegrationError || Likelihood.IntegrationError == 0)
                mark = (iterations, quasiNewton.Value);
            else if (iterations >= mark.Iteration + StallIterations)
                return Conclude(start, quasiNewton.IsAtRoundingLimit());
            if (StopEarly(start, landmarks) is { } stopped)
                return stopped;

            bool converged = quasiNewton.HasConverged(Tolerance);
            if (converged && !(MayContinue && LeavesSaddle(theta)))
                return Conclude(start, converged: true) with { Curvature = IsRough ? quasiNewton.Learned() : null };
            if (!MayContinue)
                break;
            double before = quasiNewton.Value;
            if (!quasiNewton.Step(theta))
                return Conclude(start, quasiNewton.IsAtRoundingLimit());
            CountIteration(before);
        }
        return Conclude(start, converged: false);
    }

    private Climb? StopEarly(Start start, Landmarks landmarks)
    {
        double value = quasiNewton.Value,
            recentGain = value - recentValues[iterations % RecentIterations];
        recentValues[iterations % RecentIterations] = value;
        if (landmarks.Recognise(value, quasiNewton.ExpectedGain, SortedSizes()) is { } known)
        {
            Record(known.Value);
            return known with
            {
                Kind = start.Kind,
                Parent = start.Parent,
                Iterations = iterations,
                Ending = Ending.Recognised,
                Trace = trace,
            };
        }
        return landmarks.IsHopeless(value, quasiNewton.ExpectedGain, recentGain)
            ? Conclude(start, converged: false, value) with { Ending = Ending.Abandoned }
            : null;
    }

    private Span<double> SortedSizes()
    {
        for (int g = 0; g < sizes.Length; g++)
            sizes[g] = Likelihood.Totals(g).Size;
        sizes.AsSpan().Sort();
        return sizes;
    }

    // At a bound reached through a square the gradient is zero whether the likelihood rises or falls from it. Try a step off each.
    private bool LeavesSaddle(double[] theta)
    {
        bool left = false;
        double value = quasiNewton.Value;
        foreach (Fold fold in map.Folds)
            left |= StepOff(theta, fold.Place, fold.NearestBound(theta[fold.Place]), ref value);
        return left && quasiNewton.Restart(theta);
    }

    private bool StepOff(double[] theta, int place, double bound, ref double value)
    {
        const double Nudge = 0.003;
        double before = theta[place];
        if (Math.Abs(before - bound) > Nudge / 3)
            return false;
        theta[place] = bound + Nudge;
        double nudged = Likelihood.Evaluate(theta, Outputs.ValueOnly);
        bool rose = nudged > value + Math.Max(settings.Tolerance, Likelihood.IntegrationError);
        (theta[place], value) = rose ? (theta[place], nudged) : (before, value);
        return rose;
    }

    // Aitken's rule stops when the limit of the geometric series of gains is within the tolerance. EMMC's gains are noisy
    // and end up as often negative as positive, so it stops at the third that is below the tolerance.
    private bool ClimbByEm(double[] theta, CounterRandom random)
    {
        double previous = double.NaN,
            previousGain = double.NaN;
        for (int smallGains = 0; MayContinue;)
        {
            double value = monteCarlo?.Iterate(theta, random) ?? em.Iterate(theta),
                gain = value - previous;
            CountIteration(value);
            if (double.IsInfinity(value) || soundness.IsLost())
                return false;
            double rate = gain / previousGain;
            if (
                monteCarlo is not null
                    ? gain < settings.Tolerance && ++smallGains == 3
                    : gain <= 0 || (rate < 1 && gain / (1 - rate) < settings.Tolerance)
            )
                return true;
            (previous, previousGain) = (value, gain);
        }
        return false;
    }

    private void CountIteration(double valueBefore)
    {
        iterations++;
        Record(valueBefore);
    }

    private void Record(double value)
    {
        if (double.IsFinite(value))
            trace?.Add(map.Problem.LogLikelihood(value));
    }
}
