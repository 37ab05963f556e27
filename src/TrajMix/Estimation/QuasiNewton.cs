using TrajMix.Core;
using TrajMix.Parameters;

namespace TrajMix.Estimation;

/// <summary>The inverse curvature at the end of a climb, and the diagonal that its gradient was judged by.</summary>
internal sealed record LearnedCurvature(double[] Inverse, double[] Diagonal);

/// <summary>
/// BFGS ascent on some places of θ, one step at a time. The inverse curvature starts from the outer product of the
/// subjects' scores, so the first steps already have the right scale and direction.
/// </summary>
internal sealed class QuasiNewton
{
    // Working coordinates are of order 1. A longer step could land on a plateau, such as φ = 0, and never return.
    // Logits, means and factors are linear, and may also double.
    private const double LongestStep = 2;
    private const double SufficientGain = 1e-4,
        SteepSlope = 0.9;
    private const double MeanInformationShare = 0.3,
        Ridge = 0.5,
        GainBeforeRestart = 10;
    private const int MostTrials = 30,
        StepsBeforeRestart = 25,
        MostPlacesKept = 300;

    private readonly ParameterMap map;
    private readonly Likelihood likelihood;
    private readonly int[] places;
    private readonly double[] inverse,
        factor,
        diagonal,
        gradient,
        direction,
        change,
        image,
        trial;
    private readonly int n;
    private double valueAtRestart,
        integrationError;
    private int stepsSinceRestart;

    public QuasiNewton(ParameterMap map, Likelihood likelihood, int[] places)
    {
        (this.map, this.likelihood, this.places, n) = (map, likelihood, places, places.Length);
        (inverse, factor) = (new double[n * n], new double[n * n]);
        (diagonal, gradient, direction, change, image) = (new double[n], new double[n], new double[n], new double[n], new double[n]);
        trial = new double[map.Count];
    }

    public double Value { get; private set; }

    /// <summary>What the last step gained.</summary>
    public double LastGain { get; private set; }

    /// <summary>What the quadratic model expects from here to the maximum.</summary>
    public double ExpectedGain { get; private set; }

    /// <summary>Evaluates θ and forgets the curvature learned so far. Returns false if the likelihood cannot be computed there.</summary>
    public bool Restart(double[] theta)
    {
        bool hasMeans = n > 0 && places[0] < map.Means.End.Value && places[^1] >= map.Means.Start.Value;
        Value = valueAtRestart = likelihood.Evaluate(theta, Outputs.ScoreProducts | (hasMeans ? Outputs.MeanInformation : 0));
        (stepsSinceRestart, LastGain, integrationError) = (0, 0, likelihood.IntegrationError);
        if (double.IsInfinity(Value))
            return false;

        // Score products are singular with few subjects and on a boundary; the information for β and a ridge fill the gaps.
        Curvature.WriteScoreProducts(likelihood, places, factor);
        if (hasMeans)
            Curvature.AddMeanInformation(map, likelihood, places, MeanInformationShare, factor);
        for (int i = 0; i < n; i++)
        {
            diagonal[i] = factor[(i * n) + i] = (factor[(i * n) + i] * (1 + 1e-6)) + Ridge;
            gradient[i] = likelihood.Score[places[i]];
        }
        Dense.Cholesky(factor, n);
        Dense.Invert(factor, n, inverse);
        ChooseDirection();
        return double.IsFinite(ExpectedGain);
    }

    /// <summary>The curvature as it is now; null if that would take much memory.</summary>
    public LearnedCurvature? Learned() => n <= MostPlacesKept ? new([.. inverse], [.. diagonal]) : null;

    /// <summary>As <see cref="Restart"/>, but with what a climb to θ learned on a rougher form of the same likelihood.</summary>
    public bool Resume(double[] theta, LearnedCurvature learned)
    {
        Value = valueAtRestart = likelihood.Evaluate(theta, Outputs.Score);
        (stepsSinceRestart, LastGain, integrationError) = (1, 0, likelihood.IntegrationError);
        if (double.IsInfinity(Value))
            return false;
        learned.Inverse.CopyTo(inverse, 0);
        learned.Diagonal.CopyTo(diagonal, 0);
        for (int i = 0; i < n; i++)
            gradient[i] = likelihood.Score[places[i]];
        ChooseDirection();
        return ExpectedGain is > 0 and < double.PositiveInfinity || Restart(theta);
    }

    /// <summary>A small change, a small expected gain, and every component of the gradient small against its own curvature.</summary>
    public bool HasConverged(double tolerance)
    {
        double limit = Math.Max(tolerance, Noise);
        return LastGain < 100 * limit && ExpectedGain < limit && GradientIsBelow(100 * limit);
    }

    /// <summary>Whether the gradient is as small as the likelihood's rounding error lets a line search see.</summary>
    public bool IsAtRoundingLimit() => GradientIsBelow(Math.Clamp(1000 * Noise, 1e-5, 1e-2));

    /// <summary>Moves θ uphill. Returns false if it cannot, even with fresh curvature.</summary>
    public bool Step(double[] theta)
    {
        // Curvature from far below the present point describes different classes.
        if (stepsSinceRestart >= StepsBeforeRestart && Value - valueAtRestart > GainBeforeRestart && !Restart(theta))
            return false;
        return TryStep(theta) || (stepsSinceRestart > 0 && Restart(theta) && TryStep(theta));
    }

    /// <summary>Steps until convergence or the limit, and returns the value reached.</summary>
    public double Maximise(double[] theta, double tolerance, int mostSteps)
    {
        if (Restart(theta))
            for (int step = 0; step < mostSteps && !HasConverged(tolerance) && Step(theta);)
                step++;
        return Value;
    }

    private double Noise => 2e-15 * (Math.Abs(Value) + likelihood.Subjects.TotalWeight) + GainNoise;

    // The expected gain that an integrated score shows even at the maximum. The curvature may be poor, so a climb that accepted a larger
    // one could stop whole units short.
    private double GainNoise => Math.Min(30 * integrationError * integrationError, 1e-3);

    private bool GradientIsBelow(double gain)
    {
        for (int i = 0; i < n; i++)
            if (gradient[i] * gradient[i] > 2 * gain * diagonal[i])
                return false;
        return true;
    }

    private bool TryStep(double[] theta)
    {
        if (!(ExpectedGain > 0) || SearchLine(theta) is not (double length, double value))
            return false;
        trial.CopyTo(theta, 0);
        (LastGain, Value, integrationError) = (Math.Min(value - Value, 4 * length * ExpectedGain), value, likelihood.IntegrationError);
        stepsSinceRestart++;

        Dense.Scale(direction, length);
        for (int i = 0; i < n; i++)
            (change[i], gradient[i]) = (gradient[i] - likelihood.Score[places[i]], likelihood.Score[places[i]]);
        UpdateInverse(direction, change);
        ChooseDirection();
        return true;
    }

    // Backtracks to a sufficient gain, or else extends the step while the slope stays steep. The accepted point is the last one evaluated.
    private (double Length, double Value)? SearchLine(double[] theta)
    {
        double largest = 0;
        for (int i = 0; i < n; i++)
            largest = Math.Max(
                largest,
                Math.Abs(direction[i]) / (LongestStep + (map.IsLinear[places[i]] ? Math.Abs(theta[places[i]]) : 0))
            );
        double slope = 2 * ExpectedGain,
            longest = 1 / largest,
            length = Math.Min(1, longest);
        (double Length, double Value) accepted = (0, Value);
        bool backtracked = false;
        for (int count = 0; count < MostTrials; count++)
        {
            double value = EvaluateAlong(theta, length);
            if (value >= Value + (SufficientGain * length * slope) && value > accepted.Value)
            {
                if (backtracked || length >= longest || SlopeAtTrial() < SteepSlope * slope)
                    return (length, value);
                accepted = (length, value);
                length = Math.Min(4 * length, longest);
                continue;
            }
            // Integration error can hide a small gain, which the slopes at both ends still show.
            if (
                accepted.Length == 0
                && length * slope < 3 * integrationError
                && value > Value - (3 * integrationError)
                && SlopeAtTrial() > -SteepSlope * slope
            )
                return (length, value);
            if (accepted.Length > 0 || length * slope < 0.1 * Noise)
                break;
            length *= Math.Clamp(0.5 * slope * length / ((slope * length) - (value - Value)), 0.1, 0.5);
            backtracked = true;
        }
        return accepted.Length > 0 ? (accepted.Length, EvaluateAlong(theta, accepted.Length)) : null;
    }

    private double EvaluateAlong(double[] theta, double length)
    {
        theta.CopyTo(trial, 0);
        for (int i = 0; i < n; i++)
            trial[places[i]] += length * direction[i];
        return likelihood.Evaluate(trial, Outputs.Score);
    }

    private double SlopeAtTrial()
    {
        double slope = 0;
        for (int i = 0; i < n; i++)
            slope += likelihood.Score[places[i]] * direction[i];
        return slope;
    }

    // H ← H + (1 + y′Hy/s′y) ss′/s′y − (Hys′ + sy′H)/s′y, skipped where the surface curves the wrong way.
    private void UpdateInverse(double[] s, double[] y)
    {
        double curvature = Dense.Dot(s, y);
        if (!(curvature > 1e-10 * Math.Sqrt(Dense.Dot(s, s) * Dense.Dot(y, y))))
            return;
        Multiply(y, image);
        Dense.AddScaled(image, -0.5 * (1 + (Dense.Dot(y, image) / curvature)), s);
        for (int i = 0; i < n; i++)
        {
            Dense.AddScaled(inverse.AsSpan(i * n, n), -image[i] / curvature, s);
            Dense.AddScaled(inverse.AsSpan(i * n, n), -s[i] / curvature, image);
        }
    }

    private void ChooseDirection()
    {
        Multiply(gradient, direction);
        ExpectedGain = 0.5 * Dense.Dot(gradient, direction);
    }

    private void Multiply(double[] vector, double[] result)
    {
        for (int i = 0; i < n; i++)
            result[i] = Dense.Dot(inverse.AsSpan(i * n, n), vector);
    }
}
