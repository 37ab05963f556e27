namespace TrajMix.Core;

/// <summary>The correlation of a stationary Markov process between each visit and the one before.</summary>
internal static class MarkovLinks
{
    /// <summary>For each visit, the time since the one before, or since 0.</summary>
    public static WideVector Gaps(SubjectBatch batch, SubjectRows rows, WideArena arena)
    {
        WideVector gaps = arena.Vector(batch.Visits);
        gaps[0] = batch.FirstTime(rows);
        for (int v = 1; v < batch.Visits; v++)
            gaps[v] = batch.TimeBetween(rows, v - 1, v);
        return gaps;
    }

    /// <summary>
    /// Writes ρ and its derivative in the first serial parameter, from the second visit on, with 0 in the lanes that lack the visit.
    /// The batch's constants are its <see cref="Gaps"/>. It overwrites the state's scratch.
    /// </summary>
    public static void Write(SubjectBatch batch, ErrorState state, SerialCoefficients serial, WideVector rhos, WideVector slopes)
    {
        double parameter = serial.First.Value;
        bool byVisitNumber = state.Subjects.Shape.Serial.Kind == SerialKind.Autoregressive;
        WideVector links = state.Scratch.AsVector();

        // Under car1, ρ = exp(−λΔt).
        if (byVisitNumber)
            for (int v = 1; v < batch.Visits; v++)
                (links[v], slopes[v]) = Power(parameter, batch.Constants[v]);
        else
            WideMath.Exps(-parameter, batch.Constants.From(1), links.From(1), batch.Visits - 1);
        for (int v = 1; v < batch.Visits; v++)
        {
            Wide present = batch.Has(v),
                rho = rhos[v] = links[v] * present;
            slopes[v] = byVisitNumber ? present * slopes[v] : -batch.Constants[v] * rho;
        }
    }

    // φ^lag and its derivative, by repeated squaring because φ may be negative.
    private static (Wide Value, Wide Slope) Power(double phi, Wide lag)
    {
        Wide power = 1,
            remaining = lag - 1;
        for (double square = phi; (remaining > 0).Any; square *= square)
        {
            Wide half = Wide.Floor(0.5 * remaining);
            power = Wide.Select(remaining > 2 * half, power * square, power);
            remaining = half;
        }
        return (Wide.Select(lag > 0, power * phi, 1), lag * power);
    }
}
