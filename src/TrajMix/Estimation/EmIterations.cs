using TrajMix.Components;
using TrajMix.Core;
using TrajMix.Parameters;

namespace TrajMix.Estimation;

/// <summary>
/// One iteration of each EM variant. They share the engine's E-step and the <see cref="ConditionalSteps"/>, and none can lower
/// the likelihood. Each returns the log-likelihood at the θ that it began from.
/// </summary>
internal sealed class EmIterations
{
    private const double InnerTolerance = 1e-10;
    private const int InnerSteps = 20;

    private readonly ParameterMap map;
    private readonly Likelihood likelihood;
    private readonly WeightStep weights;
    private readonly QuasiNewton? errorShapes,
        likelihoodStep;
    private readonly double[] next;

    /// <summary>Prepares <see cref="ClosedForm"/>, and if <paramref name="full"/> is set <see cref="Iterate"/> too.</summary>
    public EmIterations(ParameterMap map, Likelihood likelihood, bool full)
    {
        (this.map, this.likelihood) = (map, likelihood);
        (Steps, weights) = (new ConditionalSteps(map, likelihood), new WeightStep(map, likelihood));
        next = new double[map.Count];
        if (!full)
            return;
        bool hasCovariates = map.Problem.Shape.MembershipColumns > 1;
        bool MaximisesQ(ParameterKind kind) => IsXuModel && ParameterKinds.OfErrorShape.Contains(kind);
        int[] numerical = map.PlacesOf(kind => kind == MembershipLogit.Kind ? hasCovariates : !kind.HasClosedStep && !MaximisesQ(kind));
        likelihoodStep = numerical.Length == 0 ? null : new QuasiNewton(map, likelihood, numerical);
        errorShapes =
            IsXuModel && map.Problem.Shape.HasErrorParameters
                ? new QuasiNewton(map, likelihood, map.PlacesOf(kind => kind == ErrorCovariance.Kind || MaximisesQ(kind)))
                : null;
    }

    public ConditionalSteps Steps { get; }

    private bool IsXuModel =>
        map.Problem.Shape is { Outcomes: 1, HeavyTails: false, Serial.HasMeasurementError: false } && !map.Problem.Specification.HasMasses;

    /// <summary>The iteration of the paper that the model comes from.</summary>
    public double Iterate(double[] theta) =>
        IsXuModel ? Xu(theta)
        : map.Problem.Specification.HasMasses ? NguyenMcLachlan(theta)
        : Wang(theta);

    /// <summary>The cycles of Wang's AECM that need no numerical search: the weights and β, and then D and Σ.</summary>
    public double ClosedForm(double[] theta)
    {
        double value = Cycle(theta, Outputs.MeanInformation);
        if (double.IsInfinity(value))
            return value;
        weights.Update(theta);
        Steps.UpdateMeans(theta, Steps.AllMeans);
        CovarianceCycle(theta);
        return value;
    }

    // AECM. Cycle 1 augments the data with the classes, cycle 2 adds τ, and cycle 3 the random effects.
    private double Wang(double[] theta)
    {
        double value = Cycle(theta, Outputs.Score);
        if (double.IsInfinity(value))
            return value;
        weights.Update(theta);
        likelihoodStep?.Maximise(theta, InnerTolerance, InnerSteps);
        if (double.IsFinite(Cycle(theta, Outputs.MeanInformation)))
            Steps.UpdateMeans(theta, Steps.AllMeans);
        CovarianceCycle(theta);
        return value;
    }

    // EM with a single E-step, in which classes and random effects are both missing. R's parameters maximise Q numerically.
    private double Xu(double[] theta)
    {
        double value = Cycle(theta, Outputs.ConditionalMeanInformation);
        if (double.IsInfinity(value))
            return value;
        theta.CopyTo(next, 0);
        weights.Update(next);
        Steps.UpdateRandomCovariances(next);

        likelihood.SetAnchor(theta);
        Steps.UpdateMeans(theta, Steps.AllMeans);
        if (double.IsFinite(Cycle(theta, Outputs.Score)))
            Steps.UpdateResidualCovariances(theta);
        errorShapes?.Maximise(theta, InnerTolerance, InnerSteps);
        likelihood.ReleaseAnchor();

        foreach (Range section in (ReadOnlySpan<Range>)[map.Section(MembershipLogit.Kind), map.Section(EffectCovariance.Kind)])
            next.AsSpan(section).CopyTo(theta.AsSpan(section));
        likelihoodStep?.Maximise(theta, InnerTolerance, InnerSteps);
        return value;
    }

    // Multicycle ECM: one cycle for the common coefficients and one for the masses, each followed by the weights and Σ.
    private double NguyenMcLachlan(double[] theta)
    {
        double value = MassCycle(theta, Steps.SharedMeans);
        MassCycle(theta, Steps.OwnMeans);
        likelihoodStep?.Maximise(theta, InnerTolerance, InnerSteps);
        return value;
    }

    private double MassCycle(double[] theta, int[] means)
    {
        double value = Cycle(theta, Outputs.ConditionalMeanInformation);
        if (double.IsInfinity(value))
            return value;
        likelihood.SetAnchor(theta);
        weights.Update(theta);
        Steps.UpdateMeans(theta, means);
        CovarianceCycle(theta);
        likelihood.ReleaseAnchor();
        return value;
    }

    private void CovarianceCycle(double[] theta)
    {
        if (map.Problem.Shape is { Outcomes: 0, RandomEffects: 0 } || double.IsInfinity(Cycle(theta, Outputs.Score)))
            return;
        Steps.UpdateRandomCovariances(theta);
        Steps.UpdateResidualCovariances(theta);
    }

    private double Cycle(double[] theta, Outputs outputs) => likelihood.Evaluate(theta, outputs | Outputs.Score);
}
