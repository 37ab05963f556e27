using MathNet.Numerics;

namespace TrajMix.Core;

/// <summary>Stage 3: the normal or t log-density, from log|Λ| and δ.</summary>
internal static class DensityStage
{
    // Normal: log f = −(n/2) log 2π − ½ log|Λ| − δ/2.
    // t, with η = 1/ν: the last term becomes c(n) − ½(ν + n) log(1 + ηδ), and τ = (1 + ηn)/(1 + ηδ);
    // then ∂ log f/∂η = c′(n) + ½ν(ν log(1 + ηδ) − τδ).
    public static Wide Forward(SubjectBatch batch, ClassCoefficients c, MarginalState state)
    {
        Wide n = batch.ObservedCount, delta = state.Distance;
        Wide normaliser = (-Constants.LogSqrt2Pi * n) - (0.5 * state.LogDeterminant);
        if (!state.Subjects.Shape.HeavyTails)
        {
            state.Tau = 1;
            return normaliser - (0.5 * delta);
        }

        double eta = c.Eta.Value, nu = 1 / eta;
        Wide logTail = Wide.LogOnePlus(eta * delta);
        state.Tau = (1 + (eta * n)) / (1 + (eta * delta));
        state.EtaScore = batch.ByObservedCount(c.Student.Slopes) + (0.5 * nu * ((nu * logTail) - (state.Tau * delta)));
        return normaliser + batch.ByObservedCount(c.Student.Values) - (0.5 * (nu + n) * logTail);
    }

    // The derivative in δ is −τ/2, which the marginal stage applies.
    public static void Backward(ClassCoefficients c, MarginalState state, Wide p, ClassAdjoints bar)
    {
        if (state.Subjects.Shape.HeavyTails)
            bar.Psi[state.Subjects.Layout.Tail] += p * state.EtaScore * c.Eta.Slope;
    }
}
