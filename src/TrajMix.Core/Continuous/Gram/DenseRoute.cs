namespace TrajMix.Core;

/// <summary>
/// Damped exponential correlation, R_ij = W_ii W_jj exp(−λ|t_i − t_j|^γ), which needs an s × s Cholesky factor.
/// A nugget h multiplies the entries off the diagonal by 1 − h.
/// </summary>
/// <param name="library">Factors and inverts R; null to do that in the lanes.</param>
internal sealed class DenseRoute(LapackLibrary? library) : BatchRoute
{
    public static DenseRoute InLanes { get; } = new(null);

    public override int Bandwidth(int visits) => visits - 1;

    public override int SavedLength(int visits, int columns) =>
        checked((visits * visits) + (library is null ? 0 : LaneByLane.ScratchLength(visits, columns)));

    public override double Cost(int visits, int columns) =>
        visits * (visits * ((0.5 * visits) + 30 + (2 * columns)) + (2.0 * columns * columns));

    /// <summary>log|t_i − t_j| for each j &lt; i, row by row. At a repeated time it is finite, so that 0 times it is 0.</summary>
    public override WideVector Prepare(SubjectBatch batch, SubjectRows rows, PackedSubjects packed, WideArena arena)
    {
        WideVector logGaps = arena.Vector(Pairs(batch.Visits));
        for (int i = 1, pair = 0; i < batch.Visits; i++)
            for (int j = 0; j < i; j++)
                logGaps[pair++] = Wide.Max(Wide.Log(batch.TimeBetween(rows, j, i)), -1e300);
        return logGaps;
    }

    protected override void Forward(SubjectBatch batch, ClassCoefficients c, ErrorState state)
    {
        int s = batch.Visits,
            k = state.Subjects.Shape.Columns;
        WideMatrix factor = state.P = state.PrecisionBuffer.AsLowerBand(s - 1);
        FormCovariance(batch, c, Parts(state, s), factor);
        if (library is not null)
        {
            state.LogDetR = LaneByLane.Invert(library, batch, state.A, k, factor, state.F, state.Saved.From(s * s));
            state.FormGram(state.A, state.F, s);
            return;
        }
        state.LogDetR = WideCholesky.Factor(factor, s, s - 1);

        RowProducts.SolveLower(factor, s, s - 1, state.A, k, state.F);
        WideCholesky.DivideByPivots(factor, s, state.F, k, state.F);
        WideCholesky.SolveUpper(factor, s, s - 1, state.F, k);
        state.FormGram(state.A, state.F, s);
        if (batch.HasUnobservedCells)
            WideCholesky.Invert(factor, s, s - 1, state.Scratch.AsVector());
    }

    // R̄ = (log|R|)‾ P − FḠF′ − PF̄F′ − PP̄P, taken symmetric, and then the chain rule through each entry of R.
    protected override void Backward(SubjectBatch batch, ClassCoefficients c, ErrorState state, ErrorAdjoints bar, WideVector psiBar)
    {
        PackedSubjects subjects = state.Subjects;
        int s = batch.Visits,
            k = subjects.Gram.LiveColumns;
        bool unobserved = batch.HasUnobservedCells;
        (WideMatrix F, WideMatrix P, WideMatrix Q) = (state.F, state.P, state.Scratch);
        if (!unobserved && library is null)
            WideCholesky.Invert(P, s, s - 1, Q.AsVector());
        bar.MultiplyByGram(F, s, Q);
        for (int v = 0; v < s && unobserved; v++)
            for (int a = 0; a < k; a++)
                Q[v, a] += 2 * P.SymmetricRowDot(v, bar.F.Column(a), 0, s);

        // Each saved entry of R becomes the derivative with respect to its logarithm.
        (WideVector powers, WideVector entries, WideVector scales) = Parts(state, s);
        (WideVector sandwich, WideVector products) = (bar.ByVisit, bar.ByVisit.From(s));
        Wide twiceLogDetBar = 2 * bar.LogDetR;
        for (int i = 0, first = 0; i < s; first += i++)
        {
            if (unobserved)
                PrecisionAdjointTimesColumn(bar, P, i, s, sandwich);
            F.Multiply(Q.Row(i), i + 1, k, products);
            for (int j = 0; j <= i && unobserved; j++)
                products[j] = (0.5 * (products[j] + Q.Row(j).Dot(F.Row(i), k))) + P.SymmetricRowDot(j, sandwich, 0, s);
            (WideVector row, WideVector precisions) = (entries.From(first), P.Row(i));
            for (int j = 0; j < i; j++)
                row[j] *= (twiceLogDetBar * precisions[j]) - products[j];
            scales[i] *= scales[i] * ((twiceLogDetBar * precisions[i]) - products[i]);
        }
        CollectSerial(batch, c.Serial, subjects.Shape.Serial, powers, entries, psiBar.From(subjects.Layout.Serial));
        if (!c.Variance.IsEmpty)
            CollectVariance(batch, entries, scales, c.Variance.Length, psiBar.From(subjects.Layout.Variance));
    }

    private static int Pairs(int visits) => checked(visits * (visits - 1)) / 2;

    // For each pair of visits, |t_i − t_j|^γ and R_ij; and for each visit, W.
    private static (WideVector Powers, WideVector Entries, WideVector Scales) Parts(ErrorState state, int s) =>
        (state.Saved.Take(Pairs(s)), state.Saved.From(Pairs(s)).Take(Pairs(s)), state.Saved.From(2 * Pairs(s)).Take(s));

    private static void FormCovariance(
        SubjectBatch batch,
        ClassCoefficients c,
        (WideVector Powers, WideVector Entries, WideVector Scales) saved,
        WideMatrix factor
    )
    {
        // Even at γ = 0 a repeated time has 0^γ = 0.
        (WideVector powers, WideVector entries, WideVector scales) = saved;
        WideMath.Exps(Math.Max(c.Serial.Gamma.Value, 1e-200), batch.Constants, powers, Pairs(batch.Visits));
        WideMath.Exps(-c.Serial.First.Value, powers, entries, Pairs(batch.Visits));
        for (int i = 0; i < batch.Visits; i++)
            scales[i] = c.Variance.IsEmpty ? 1 : Wide.Exp(batch.Variance.Row(i).Dot(c.Variance));
        Wide share = 1 - c.Serial.Nugget.Value;
        for (int i = 0, first = 0; i < batch.Visits; first += i++)
        {
            (WideVector row, WideVector copy) = (entries.From(first), factor.Row(i));
            Wide scale = scales[i] * batch.Has(i) * share;
            for (int j = 0; j < i; j++)
                copy[j] = row[j] *= scale * scales[j];
            copy[i] = scales[i] * scales[i];
        }
    }

    private static void CollectSerial(
        SubjectBatch batch,
        SerialCoefficients c,
        SerialShape shape,
        WideVector powers,
        WideVector logBars,
        WideVector serialBar
    )
    {
        WideVector logGaps = batch.Constants;
        Wide rateBar = 0,
            gammaBar = 0;
        for (int pair = 0, pairs = Pairs(batch.Visits); pair < pairs; pair++)
        {
            Wide product = logBars[pair] * powers[pair];
            rateBar += product;
            gammaBar = gammaBar.Plus(product, logGaps[pair]);
        }
        serialBar[0] -= c.First.Value * rateBar;
        serialBar[SerialShape.Damping] -= c.First.Value * c.Gamma.Slope * gammaBar;
        if (shape.HasNugget)
            serialBar[shape.Nugget] += logBars.Sum(Pairs(batch.Visits)) * (c.Nugget.Slope / (c.Nugget.Value - 1));
    }

    // The diagonal's derivatives are doubled already.
    private static void CollectVariance(
        SubjectBatch batch,
        WideVector logBars,
        WideVector diagonalBars,
        int columns,
        WideVector varianceBar
    )
    {
        for (int i = 1, first = 0; i < batch.Visits; first += i++)
        {
            diagonalBars[i] += logBars.From(first).Sum(i);
            diagonalBars.AddScaled(1, logBars.From(first), i);
        }
        batch.Variance.AddWeightedRows(1, diagonalBars, batch.Visits, columns, varianceBar);
    }

    // Column i of 2P̄P, where P̄ is taken symmetric: a stored entry below the diagonal already counts twice.
    private static void PrecisionAdjointTimesColumn(ErrorAdjoints bar, WideMatrix P, int i, int s, WideVector result)
    {
        WideVector column = result.From(s);
        for (int v = 0; v < s; v++)
            column[v] = v < i ? P[i, v] : P[v, i];
        for (int v = 0; v < s; v++)
            result[v] = bar.P.SymmetricRowDot(v, column, 0, s).Plus(bar.P[v, v], column[v]);
    }
}
