namespace TrajMix.Core;

/// <summary>What one class says about each subject's unknowns, given the subject's data. Subjects are padded to whole batches.</summary>
internal sealed class Conditionals(PackedSubjects subjects)
{
    /// <summary>E[u], by latent variable and then subject; the random effects are L times it.</summary>
    public double[][] Latents { get; } = Arrays(subjects.Shape.RandomEffects, subjects.PaddedCount);

    /// <summary>E[τ].</summary>
    public double[] Tau { get; } = new double[subjects.PaddedCount];

    /// <summary>By outcome and then row: an unobserved value's mean, less the value that fills its cell. Empty if there is none.</summary>
    public double[][] CellShifts { get; } = Arrays(subjects.Shape.Outcomes, subjects.HasUnobservedCells ? subjects.Rows : 0);

    /// <summary>The square of its scale. That is exact for a subject with no censored value, and otherwise matches the moments.</summary>
    public double[][] CellSquaredScales { get; } = Arrays(subjects.Shape.Outcomes, subjects.HasUnobservedCells ? subjects.Rows : 0);

    private static double[][] Arrays(int count, int length) => [.. Enumerable.Range(0, count).Select(_ => new double[length])];
}

/// <summary>Reads <see cref="Conditionals"/> off the forward pass, in place of the backward one.</summary>
internal static class ConditionalStage
{
    /// <summary><paramref name="ones"/> is scratch with a place for each batch.</summary>
    public static void Write(SubjectBatch[] tile, MarginalStage marginal, WideVector ones, Conditionals result)
    {
        for (int t = 0; t < tile.Length; t++)
        {
            WriteMeans(tile[t], marginal.States[t], result);
            ones[t] = 1;
        }
        marginal.FormMoments(tile, ones);
        for (int t = 0; t < tile.Length; t++)
            WriteCells(tile[t], marginal.States[t], result);
    }

    private static void WriteMeans(SubjectBatch batch, MarginalState state, Conditionals result)
    {
        int q = state.Subjects.Shape.RandomEffects,
            last = q + batch.Censored.Count,
            order = last + 1;
        WideVector x = state.Mean;
        x.From(q).SetScaled(1, state.CellMeans, batch.Censored.Count);
        x[last] = 1;
        WideCholesky.BackSubstitute(state.N, order, q, x);
        if (state.Subjects.Shape.Discrete.IsLinked)
            x.AddScaled(1, state.MomentShift.Row(q), q);
        for (int m = 0; m < q; m++)
            (-x[m]).CopyTo(result.Latents[m].AsSpan(batch.FirstSubject));
        state.Tau.CopyTo(result.Tau.AsSpan(batch.FirstSubject));
    }

    private static void WriteCells(SubjectBatch batch, MarginalState state, Conditionals result)
    {
        int q = state.Subjects.Shape.RandomEffects,
            last = q + batch.Censored.Count,
            order = last + 1;
        WideVector x = state.Mean;
        WideMatrix Y = state.N,
            X = state.MissingSolved,
            inverse = state.MissingBuffer.AsLowerBand(batch.MissingBandwidth);
        for (int i = 0; i < batch.Censored.Count; i++)
            WriteCell(batch, batch.Censored, i, x[q + i], SquaredScale(state.Tau, Y[last, q + i], Y[q + i, q + i]), result);

        // A missing cell is −Xx, plus an error of its own with covariance H⁻¹/τ.
        WideCholesky.Invert(inverse, batch.Missing.Count, batch.MissingBandwidth, state.Scratch);
        for (int i = 0; i < batch.Missing.Count; i++)
        {
            Wide second = inverse[i, i];
            for (int m = 0; m < order; m++)
                second = second.Plus(X[i, m], Y.SymmetricRowDot(m, X.Row(i), 0, order));
            WriteCell(
                batch,
                batch.Missing,
                i,
                -X.Row(i).Dot(x, order),
                SquaredScale(state.Tau, X.Row(i).Dot(Y.Row(last), order), second),
                result
            );
        }
    }

    // From E[τ], E[τz] and E[τz²].
    private static Wide SquaredScale(Wide tau, Wide first, Wide second) => Wide.Max((second - (first * first / tau)) / tau, 0);

    private static void WriteCell(SubjectBatch batch, CellSet set, int cell, Wide shift, Wide squaredScale, Conditionals result)
    {
        (int row, int outcome) = set.Cells[cell];
        if (batch.VisitOf(row) is null)
            return;
        for (int lane = 0; lane < batch.Subjects; lane++)
            if (set.Masks.Lane(cell, lane) != 0 && batch.DataRow(row, lane) is var own)
                (result.CellShifts[outcome][own], result.CellSquaredScales[outcome][own]) = (shift[lane], squaredScale[lane]);
    }
}
