namespace TrajMix.Core;

/// <summary>Markov errors at visits one unit apart: G = (G₀ − φG₁ + φ²G₂) / (1 − φ²) for three constant matrices.</summary>
internal sealed class QuadraticRoute : GramRoute
{
    public static QuadraticRoute Instance { get; } = new();

    public override bool KeepsRows => false;

    /// <summary>Whether every gap is 1, but for the rounding of times such as 0.1, 0.2, 0.3.</summary>
    public static bool Suits(SubjectBatch batch, SubjectRows rows)
    {
        for (int v = 1; v < batch.Visits; v++)
            if ((Wide.Abs(batch.TimeBetween(rows, v - 1, v) - 1) > 1e-12).Any)
                return false;
        return true;
    }

    public override WideVector Prepare(SubjectBatch batch, SubjectRows rows, PackedSubjects packed, WideArena arena)
    {
        WideVector constants = arena.Vector(3 * packed.Gram.Length);
        WideMatrix g = constants.AsMatrix(packed.Gram.Length),
            A = batch.A;
        for (int n = 0; n < packed.Gram.Length; n++)
        {
            (int a, int b) = packed.Gram.Pairs[n];
            g[0, n] = A.Column(a).Dot(A.Column(b), batch.Visits);
            g[1, n] = A.Column(a).Dot(A.Column(b, 1), batch.Visits - 1) + A.Column(b).Dot(A.Column(a, 1), batch.Visits - 1);
            // Every visit that has a successor, less the first visit.
            g[2, n] = -A[0, a] * A[0, b];
            for (int v = 1; v < batch.Visits; v++)
                g[2, n] += batch.Has(v) * A[v - 1, a] * A[v - 1, b];
        }
        return constants;
    }

    public override void Forward(SubjectBatch[] tile, ClassCoefficients c, ErrorState[] states)
    {
        (double phi, double inverse, int length) = (c.Serial.Step.Correlation, c.Serial.Step.Precision, states[0].Subjects.Gram.Length);
        (double w1, double w2) = (-phi * inverse, phi * phi * inverse);
        (WideVector counts, WideVector logDeterminants) = (tile[0].VisitCounts, states[0].LogDetRs);
        for (int t = 0; t < tile.Length; t++)
        {
            WideVector gram = states[t].Gram = states[t].GramBuffer;
            WideMatrix g = tile[t].Constants.AsMatrix(length);
            for (nint n = 0; n < length; n++)
                gram[n] = (inverse * g[0, n]).Plus(w1, g[1, n]).Plus(w2, g[2, n]);
            logDeterminants[t] = (counts[t] - 1) * c.Serial.Step.LogInnovation;
        }
    }

    // In x = atanh φ, dG/dx = 2φG − G₁ + 2φG₂ and d log|R|/dx = −2φ(s − 1).
    public override void Backward(SubjectBatch[] tile, ClassCoefficients c, ErrorState[] states, ErrorAdjoints[] bars, ClassAdjoints[] to)
    {
        (int length, int place) = (states[0].Subjects.Gram.Length, states[0].Subjects.Layout.Serial);
        (double twice, double slope) = (2 * c.Serial.Step.Correlation, c.Serial.Step.Slope);
        WideMatrix grams = ErrorState.Grams(states),
            gramBars = bars[0].Gram.WithRowsBelow(length);
        (WideVector counts, WideVector logBars) = (tile[0].VisitCounts, bars[0].LogDetRs);
        for (int t = 0; t < tile.Length; t++)
        {
            WideMatrix g = tile[t].Constants.AsMatrix(length);
            Wide sum = twice * logBars[t] * (1 - counts[t]);
            for (nint n = 0; n < length; n++)
                sum = sum.Minus(gramBars[t, n], g[1, n].Minus(twice, grams[t, n] + g[2, n]));
            to[t].Psi[place] += slope * sum;
        }
    }
}
