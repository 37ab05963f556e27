namespace TrajMix.Core;

/// <summary>
/// Stage 2: integrates out the random effects by Woodbury's identity. With x = (−u, 1) the joint quadratic form is x′Nx, where
/// N_mn = tr(V_m Ω V_n′ G), plus 1 on the first q diagonal entries. Its leading block is M = I + L′Z′(Σ ⊗ R)⁻¹ZL, so one
/// Cholesky factorisation gives log|M| and leaves δ as the last pivot. D is never inverted.
/// Censored cells are further unknowns z, which go between the two parts: x = (−u, z, 1).
/// </summary>
internal static class MarginalStage
{
    public static void Forward(SubjectBatch batch, ClassCoefficients c, ErrorState errors, MarginalState state, CensoredCells censored)
    {
        KernelShape shape = state.Subjects.Shape;
        int q = shape.RandomEffects, last = q + batch.Censored.Count;
        Assemble(state.Subjects, c, errors.Gram, state.N, q + 1, last);

        Wide logDeterminant = (batch.VisitCount * c.LogDetSigma) + (shape.Outcomes * errors.LogDetR);
        if (last > q)
            AssembleCensored(new CellTerms(batch, c, errors), batch.Censored, state.N, q);
        if (batch.Missing.Count > 0)
            logDeterminant += MissingCells.Eliminate(batch, c, errors, state);
        if (last > q)
            censored.ReadPrecision(batch, state);
        state.LogDeterminant = logDeterminant + WideCholesky.Factor(state.N, last, last);
        state.Distance = Wide.Max(WideCholesky.EliminateRow(state.N, last, 0), 0);
    }

    /// <summary>Writes N's entries for the first directions. Direction q, the residual's, has row and column <paramref name="last"/>.</summary>
    public static void Assemble(PackedSubjects subjects, ClassCoefficients c, WideVector gram, WideMatrix N, int directions, int last)
    {
        int q = subjects.Shape.RandomEffects;
        for (int m = 0; m < directions; m++)
        {
            WideVector row = N.Row(m < q ? m : last);
            for (int n = 0; n <= m; n++)
            {
                (int start, int length) = subjects.Gram.Weights(m, n);
                row[n < q ? n : last] = gram.Dot(c.GramWeights(start, length));
            }
            if (m < q)
                row[m] += 1;
        }
    }

    /// <summary>Carries the derivatives of p · log f back, through dℓ = −½ tr(Y dN).</summary>
    public static void Backward(
        SubjectBatch batch, ClassCoefficients c, ErrorState errors, MarginalState state, Wide p, ClassAdjoints classBar, ErrorAdjoints errorBar)
    {
        PackedSubjects subjects = state.Subjects;
        int q = subjects.Shape.RandomEffects, last = q + batch.Censored.Count;
        bool errorsVary = subjects.Shape.HasErrorParameters;
        FormMoments(batch, state, p);
        if (batch.Missing.Count > 0)
            MissingCells.Backward(batch, c, errors, state, p, classBar, errorBar);
        if (last > q)
            CensoredBackward(new CellTerms(batch, c, errors), batch.Censored, state.N, q, classBar, errorBar);

        for (int m = 0; m <= q; m++)
        {
            WideVector Y = state.N.Row(m < q ? m : last);
            for (int n = 0; n <= m; n++)
            {
                Wide entryBar = (m == n ? -0.5 : -1) * Y[n < q ? n : last];
                (int start, int length) = subjects.Gram.Weights(m, n);
                classBar.GramWeights.From(start).AddScaled(entryBar, errors.Gram, length);
                if (errorsVary)
                    errorBar.Gram.AddScaled(entryBar, c.GramWeights(start, length));
            }
        }

        classBar.Size += p;
        classBar.Visits += p * batch.VisitCount;
        classBar.LogDetR += p * errors.LogDetR;
        errorBar.LogDetR -= 0.5 * subjects.Shape.Outcomes * p;
    }

    /// <summary>
    /// Writes Y = p E[τxx′] over the factor of N. Given the entries of x after it, each u is normal with a mean linear in them,
    /// so the recurrence that inverts a matrix also carries the last entries' moments up to the first.
    /// </summary>
    public static void FormMoments(SubjectBatch batch, MarginalState state, Wide p)
    {
        int q = state.Subjects.Shape.RandomEffects, cells = batch.Censored.Count;
        WideMatrix N = state.N;
        for (int m = 0; m < q; m++)
            N[m, m] *= p;
        N[q + cells, q + cells] = p * state.Tau;
        for (int i = 0; i <= cells && cells > 0; i++)
            N.Row(q + i, q).SetScaled(p, state.CellMoments.Row(i), i + 1);
        WideCholesky.ExtendInverse(N, q + cells + 1, q + cells, q, state.Scratch);
    }

    private static void AssembleCensored(CellTerms terms, CellSet cells, WideMatrix N, int q)
    {
        int last = q + cells.Count;
        for (int i = 0; i < cells.Count; i++)
        {
            for (int unknown = 0; unknown <= q + i; unknown++)
                N[q + i, unknown] = terms.WithUnknown(cells, i, unknown);
            N[q + i, q + i] += 1 - cells.Masks[i];
            N[last, q + i] = terms.WithUnknown(cells, i, last);
        }
    }

    private static void CensoredBackward(CellTerms terms, CellSet cells, WideMatrix Y, int q, ClassAdjoints classBar, ErrorAdjoints errorBar)
    {
        int last = q + cells.Count;
        for (int i = 0; i < cells.Count; i++)
        {
            for (int unknown = 0; unknown <= q + i; unknown++)
                terms.WithUnknownBackward(cells, i, unknown, (unknown == q + i ? -0.5 : -1) * Y[q + i, unknown], classBar, errorBar);
            terms.WithUnknownBackward(cells, i, last, -Y[last, q + i], classBar, errorBar);
        }
    }
}
