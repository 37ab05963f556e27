using static TrajMix.Core.Strips;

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

    public override void Forward(SubjectBatch batch, ClassCoefficients c, ErrorState state)
    {
        (double phi, double inverse, int length) = (c.Serial.Step.Correlation, c.Serial.Step.Precision, state.Subjects.Gram.Length);
        (Strip w0, Strip w1, Strip w2) = (All(inverse), All(-phi * inverse), All(phi * phi * inverse));
        Span<Strip> gram = (state.Gram = state.GramBuffer).AsStrips(length),
            g0 = batch.Constants.AsStrips(length),
            g1 = batch.Constants.From(length).AsStrips(length),
            g2 = batch.Constants.From(2 * length).AsStrips(length);
        for (int n = 0; n < gram.Length; n++)
            gram[n] = (w0 * g0[n]).Plus(w1, g1[n]).Plus(w2, g2[n]);
        state.LogDetR = (batch.VisitCount - 1) * c.Serial.Step.LogInnovation;
    }

    // In x = atanh φ, dG/dx = 2φG − G₁ + 2φG₂ and d log|R|/dx = −2φ(s − 1).
    public override void Backward(SubjectBatch batch, ClassCoefficients c, ErrorState state, ErrorAdjoints bar, WideVector psiBar)
    {
        int length = state.Subjects.Gram.Length;
        Span<Strip> gram = state.Gram.AsStrips(length),
            gramBar = bar.Gram.AsStrips(length),
            g1 = batch.Constants.From(length).AsStrips(length),
            g2 = batch.Constants.From(2 * length).AsStrips(length),
            score = Of(ref psiBar[state.Subjects.Layout.Serial]);
        Strip twice = All(2 * c.Serial.Step.Correlation);
        for (int k = 0; k < score.Length; k++)
        {
            Strip sum = twice * Of(ref bar.LogDetR)[k] * (Strip.One - batch.VisitCounts.AsStrips(1)[k]);
            for (int n = k; n < gram.Length; n += Wide.Lanes / Strip.Count)
                sum = sum.Plus(gramBar[n], (-g1[n]).Plus(twice, gram[n] + g2[n]));
            score[k] += c.Serial.Step.Slope * sum;
        }
    }
}
