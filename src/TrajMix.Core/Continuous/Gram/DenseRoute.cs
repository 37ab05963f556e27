namespace TrajMix.Core;

/// <summary>
/// Damped exponential correlation, R_ij = W_ii W_jj exp(−λ|t_i − t_j|^γ), which needs an s × s Cholesky factor.
/// A nugget h multiplies the entries off the diagonal by 1 − h.
/// </summary>
/// <param name="library">Factors and inverts R; null to do that in the lanes.</param>
/// <param name="columns">The width of A, for which the library needs room.</param>
internal sealed class DenseRoute(LapackLibrary? library, int columns) : GramRoute
{
    public static DenseRoute InLanes { get; } = new(null, 0);

    public override bool KeepsRows => true;

    public override int Bandwidth(int visits) => visits - 1;

    public override int SavedLength(int visits) =>
        checked((visits * visits) + (library is null ? 0 : LaneByLane.ScratchLength(visits, columns)));

    public override double Cost(int visits, int columns) =>
        visits * (visits * ((0.5 * visits) + 30 + (2 * columns)) + (2.0 * columns * columns));

    /// <summary>log|t_i − t_j| for each j &lt; i, row by row. At a repeated time it is finite, so that 0 times it is 0.</summary>
    public override WideVector Prepare(SubjectBatch batch, SubjectRows rows, PackedSubjects packed)
    {
        WideVector logGaps = packed.Arena.Vector(checked(batch.Visits * (batch.Visits - 1)) / 2);
        for (int i = 1, pair = 0; i < batch.Visits; i++)
            for (int j = 0; j < i; j++)
                logGaps[pair++] = Wide.Max(Wide.Log(batch.TimeBetween(rows, j, i)), -1e300);
        return logGaps;
    }

    public override void Forward(SubjectBatch batch, ClassCoefficients c, ErrorState state)
    {
        int s = batch.Visits,
            k = state.Subjects.Shape.Columns;
        WideMatrix factor = state.P = state.PrecisionBuffer.AsLowerBand(s - 1),
            whitened = state.Scratch;
        FormCovariance(batch, c, state.Saved.Take(s * s).AsMatrix(s), factor, whitened.AsVector());
        if (library is not null)
        {
            state.LogDetR = LaneByLane.Invert(library, batch, state.A, k, factor, state.F, state.Saved.From(s * s));
            state.Subjects.Gram.CrossProduct(state.A, state.F, s, state.Gram = state.GramBuffer);
            return;
        }
        state.LogDetR = WideCholesky.Factor(factor, s, s - 1);

        whitened.AsVector().SetScaled(1, state.A.AsVector(), s * k);
        WideCholesky.SolveLower(factor, s, s - 1, whitened, k);
        WideCholesky.DivideByPivots(factor, s, whitened, k, state.F);
        state.Subjects.Gram.CrossProduct(whitened, state.F, s, state.Gram = state.GramBuffer);
        if (batch.HasUnobservedCells)
            FinishInverse(state, s, k);
    }

    // R̄ = (log|R|)‾ P − FḠF′ − PF̄F′ − PP̄P, taken symmetric, and then the chain rule through each entry of R.
    public override void Backward(SubjectBatch batch, ClassCoefficients c, ErrorState state, ErrorAdjoints bar, WideVector psiBar)
    {
        PackedSubjects subjects = state.Subjects;
        int s = batch.Visits,
            k = subjects.Shape.Columns,
            varianceColumns = subjects.Shape.VarianceColumns;
        bool unobserved = batch.HasUnobservedCells;
        if (!unobserved && library is null)
            FinishInverse(state, s, k);

        WideMatrix saved = state.Saved.Take(s * s).AsMatrix(s),
            F = state.F,
            P = state.P,
            Q = state.Scratch;
        subjects.Gram.Unpack(bar.Gram, bar.FullGram, diagonalScale: 2);
        for (int v = 0; v < s; v++)
        {
            bar.FullGram.Multiply(F.Row(v), k, k, Q.Row(v));
            if (unobserved)
                for (int a = 0; a < k; a++)
                    Q[v, a] += 2 * P.SymmetricRowDot(v, bar.F.Column(a), 0, s);
        }

        WideVector varianceBar = psiBar.From(subjects.Layout.Variance),
            sandwich = bar.ByVisit,
            products = sandwich.From(s);
        Wide rateBar = 0,
            gammaBar = 0,
            shareBar = 0,
            twiceLogDetBar = 2 * bar.LogDetR;
        for (int i = 0, pair = 0; i < s; i++)
        {
            if (unobserved)
                PrecisionAdjointTimesColumn(bar, P, i, s, sandwich);
            F.Multiply(Q.Row(i), i + 1, k, products);
            for (int j = 0; j <= i; j++)
            {
                Wide product = products[j];
                if (unobserved)
                    product = (0.5 * (product + Q.Row(j).Dot(F.Row(i), k))) + P.SymmetricRowDot(j, sandwich, 0, s);
                Wide logEntryBar = ((twiceLogDetBar * P[i, j]) - product) * saved[i, j];
                varianceBar.AddScaled(logEntryBar, batch.Variance.Row(i), varianceColumns);
                if (j == i)
                    break;
                varianceBar.AddScaled(logEntryBar, batch.Variance.Row(j), varianceColumns);
                Wide logRateBar = logEntryBar * saved[j, i];
                rateBar += logRateBar;
                shareBar += logEntryBar;
                gammaBar = gammaBar.Plus(logRateBar, batch.Constants[pair++]);
            }
        }
        psiBar[subjects.Layout.Serial] += rateBar;
        psiBar[subjects.Layout.Serial + SerialShape.Damping] += gammaBar * c.Serial.Gamma.Slope;
        if (subjects.Shape.Serial is { HasNugget: true, Nugget: int place })
            psiBar[subjects.Layout.Serial + place] += shareBar * (c.Serial.Nugget.Slope / (c.Serial.Nugget.Value - 1));
    }

    // Saves R in the lower triangle and log C in the upper one, and copies R to where it will be factored.
    private static void FormCovariance(SubjectBatch batch, ClassCoefficients c, WideMatrix saved, WideMatrix factor, WideVector weights)
    {
        // Even at γ = 0 a repeated time has 0^γ = 0.
        Wide rate = -c.Serial.First.Value,
            gamma = Math.Max(c.Serial.Gamma.Value, 1e-200);

        // The second exponential waits for the first, so each has a pass in which many overlap.
        for (int i = 1, pair = 0; i < batch.Visits; i++)
            for (int j = 0; j < i; j++)
                saved[j, i] = rate * Wide.Exp(gamma * batch.Constants[pair++]);
        for (int i = 0; i < batch.Visits; i++)
        {
            Wide w = c.Variance.IsEmpty ? 1 : Wide.Exp(batch.Variance.Row(i).Dot(c.Variance)),
                scale = w * batch.Has(i) * (1 - c.Serial.Nugget.Value);
            for (int j = 0; j < i; j++)
                factor[i, j] = saved[i, j] = scale * weights[j] * Wide.Exp(saved[j, i]);
            weights[i] = w;
            factor[i, i] = saved[i, i] = w * w;
        }
    }

    private static void FinishInverse(ErrorState state, int s, int k)
    {
        WideCholesky.SolveUpper(state.P, s, s - 1, state.F, k);
        WideCholesky.Invert(state.P, s, s - 1, state.Scratch.AsVector());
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
