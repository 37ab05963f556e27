namespace TrajMix.Core;

/// <summary>
/// Stage 2: integrates out the random effects by Woodbury's identity. With x = (−u, 1) the joint quadratic form is x′Nx, where
/// N_mn = tr(V_m Ω V_n′ G), plus 1 on the first q diagonal entries. Its leading block is M = I + L′Z′(Σ ⊗ R)⁻¹ZL, so one
/// Cholesky factorisation gives log|M| and leaves δ as the last pivot. D is never inverted.
/// </summary>
internal static class MarginalStage
{
    public static void Forward(SubjectBatch batch, ClassCoefficients c, ErrorState errors, MarginalState state)
    {
        KernelShape shape = state.Subjects.Shape;
        int q = shape.RandomEffects;
        Assemble(state.Subjects, c, errors.Gram, state.N, q + 1);

        Wide logDeterminant = (batch.VisitCount * c.LogDetSigma) + (shape.Outcomes * errors.LogDetR);
        if (batch.Missing.Count > 0)
            logDeterminant += MissingCells.Eliminate(batch, c, errors, state);
        state.LogDeterminant = logDeterminant + WideCholesky.Factor(state.N, q, q);
        state.Distance = Wide.Max(WideCholesky.EliminateRow(state.N, q, 0), 0);
    }

    /// <summary>Writes the leading rows of N for complete data.</summary>
    public static void Assemble(PackedSubjects subjects, ClassCoefficients c, WideVector gram, WideMatrix N, int rows)
    {
        for (int m = 0; m < rows; m++)
        {
            for (int n = 0; n <= m; n++)
            {
                (int start, int length) = subjects.Gram.Weights(m, n);
                N[m, n] = gram.Dot(c.GramWeights(start, length));
            }
            if (m < subjects.Shape.RandomEffects)
                N[m, m] += 1;
        }
    }

    /// <summary>Carries the derivatives of p · log f back, through dℓ = −½ tr(Y dN).</summary>
    public static void Backward(
        SubjectBatch batch, ClassCoefficients c, ErrorState errors, MarginalState state, Wide p, ClassAdjoints classBar, ErrorAdjoints errorBar)
    {
        PackedSubjects subjects = state.Subjects;
        int q = subjects.Shape.RandomEffects;
        bool errorsVary = subjects.Shape.HasErrorParameters;
        FormMoments(state, q, p);
        if (batch.Missing.Count > 0)
            MissingCells.Backward(batch, c, errors, state, p, classBar, errorBar);

        WideMatrix Y = state.N;
        for (int m = 0; m <= q; m++)
            for (int n = 0; n <= m; n++)
            {
                Wide entryBar = (m == n ? -0.5 : -1) * Y[m, n];
                (int start, int length) = subjects.Gram.Weights(m, n);
                classBar.GramWeights.From(start).AddScaled(entryBar, errors.Gram, length);
                if (errorsVary)
                    errorBar.Gram.AddScaled(entryBar, c.GramWeights(start, length));
            }

        classBar.Size += p;
        classBar.Visits += p * batch.VisitCount;
        classBar.LogDetR += p * errors.LogDetR;
        errorBar.LogDetR -= 0.5 * subjects.Shape.Outcomes * p;
    }

    // Y = p E[τxx′] = p(M⁻¹ + τx̂x̂′), written over the factor of N.
    private static void FormMoments(MarginalState state, int q, Wide p)
    {
        WideMatrix N = state.N;
        WideVector x = state.Mode;
        x[q] = 1;
        for (int m = q - 1; m >= 0; m--)
            x[m] = -N.Column(m, m + 1).Dot(x.From(m + 1), q - m);

        WideCholesky.Invert(N, q, q, state.Scratch);
        Wide weight = p * state.Tau;
        for (int m = 0; m < q; m++)
        {
            Wide scaled = weight * x[m];
            for (int n = 0; n <= m; n++)
                N[m, n] = (p * N[m, n]).Plus(scaled, x[n]);
        }
        N.Row(q).SetScaled(weight, x, q + 1);
    }
}
