using MathNet.Numerics;

namespace TrajMix.Core;

/// <summary>Stage 3: the normal or t log-density, from log|Λ| and δ.</summary>
internal static class DensityStage
{
    // log f = −(n/2) log 2π − ½ log|Λ| − δ/2.
    public static void AddNormal(SubjectBatch[] tile, MarginalStage marginal, WideVector logJoint)
    {
        WideVector logDeterminants = marginal.Values(MarginalState.LogDeterminantRow),
            distances = marginal.Values(MarginalState.DistanceRow);
        (WideVector taus, WideVector counts) = (marginal.Values(MarginalState.TauRow), tile[0].ObservedCounts);
        for (int t = 0; t < tile.Length; t++)
        {
            logJoint[t] += (-Constants.LogSqrt2Pi * counts[t]).Plus(-0.5, logDeterminants[t] + distances[t]);
            taus[t] = 1;
        }
    }

    // With η = 1/ν the last term becomes c(n) − ½(ν + n) log(1 + ηδ), and τ = (1 + ηn)/(1 + ηδ).
    // Then ∂ log f/∂η = c′(n) + ½ν(ν log(1 + ηδ) − τδ). The derivative in δ is −τ/2, which the marginal stage applies.
    public static void AddStudent(
        SubjectBatch[] tile,
        ClassCoefficients c,
        MarginalStage marginal,
        WideVector logTails,
        WideVector logJoint
    )
    {
        double eta = c.Eta.Value,
            nu = 1 / eta;
        for (int t = 0; t < tile.Length; t++)
            logTails[t] = Wide.LogOnePlus(eta * marginal.States[t].Distance);
        for (int t = 0; t < tile.Length; t++)
        {
            (SubjectBatch batch, MarginalState state) = (tile[t], marginal.States[t]);
            Wide n = batch.ObservedCount,
                delta = state.Distance,
                logTail = logTails[t];
            state.Tau = (1 + (eta * n)) / (1 + (eta * delta));
            state.EtaScore = Wide.Gather(c.Student.Slopes, n) + (0.5 * nu * ((nu * logTail) - (state.Tau * delta)));
            logJoint[t] += Wide.Gather(c.Student.Values, n)
                .Plus(-Constants.LogSqrt2Pi, n)
                .Plus(-0.5, state.LogDeterminant.Plus(nu + n, logTail));
        }
    }
}
