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
        WideMatrix g = constants.AsMatrix(3),
            A = batch.A;
        for (int n = 0; n < packed.Gram.Length; n++)
        {
            (int a, int b) = packed.Gram.Pairs[n];
            g[n, 0] = A.Column(a).Dot(A.Column(b), batch.Visits);
            g[n, 1] = A.Column(a).Dot(A.Column(b, 1), batch.Visits - 1) + A.Column(b).Dot(A.Column(a, 1), batch.Visits - 1);
            // Every visit that has a successor, less the first visit.
            g[n, 2] = -A[0, a] * A[0, b];
            for (int v = 1; v < batch.Visits; v++)
                g[n, 2] += batch.Has(v) * A[v - 1, a] * A[v - 1, b];
        }
        return constants;
    }

    public override void Forward(SubjectBatch batch, ClassCoefficients c, ErrorState state)
    {
        (double phi, double inverse) = (c.Serial.Step.Correlation, c.Serial.Step.Precision);
        Wide w0 = inverse,
            w1 = -phi * inverse,
            w2 = phi * phi * inverse;
        WideMatrix g = batch.Constants.AsMatrix(3);
        WideVector gram = state.Gram = state.GramBuffer;
        for (int n = 0, length = state.Subjects.Gram.Length; n < length; n++)
            gram[n] = (w0 * g[n, 0]).Plus(w1, g[n, 1]).Plus(w2, g[n, 2]);
        state.LogDetR = (batch.VisitCount - 1) * c.Serial.Step.LogInnovation;
    }

    // In x = atanh φ, dG/dx = 2φG − G₁ + 2φG₂ and d log|R|/dx = −2φ(s − 1).
    public override void Backward(SubjectBatch batch, ClassCoefficients c, ErrorState state, ErrorAdjoints bar, WideVector psiBar)
    {
        WideMatrix g = batch.Constants.AsMatrix(3);
        (WideVector gram, WideVector gramBar) = (state.Gram, bar.Gram);
        Wide even = bar.LogDetR * (1 - batch.VisitCount),
            odd = 0;
        for (int n = 0, length = state.Subjects.Gram.Length; n < length; n++)
        {
            even = even.Plus(gramBar[n], gram[n] + g[n, 2]);
            odd = odd.Plus(gramBar[n], g[n, 1]);
        }
        psiBar[state.Subjects.Layout.Serial] += c.Serial.Step.Slope * ((2 * c.Serial.Step.Correlation * even) - odd);
    }
}
