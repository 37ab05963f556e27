namespace TrajMix.Core;

/// <summary>
/// Errors that are independent or Markov, with any variance function, in time linear in the visits. With ρ_v the correlation of
/// visit v with the one before, d_v = 1/(1 − ρ_v²) and u_v = 1/W_vv, the precision is tridiagonal:
/// P_vv = u_v²(d_v + d_{v+1} − 1) and P_{v,v−1} = −u_v u_{v−1} ρ_v d_v.
/// </summary>
internal sealed class BandRoute(int bandwidth) : BatchRoute
{
    private const int U = 0,
        Rho = 1,
        RhoSlope = 2,
        D = 3,
        SavedPerVisit = 4;

    public static BandRoute Diagonal { get; } = new(0);

    public static BandRoute Tridiagonal { get; } = new(1);

    public override int Bandwidth(int visits) => bandwidth;

    public override int SavedLength(int visits, int columns) => SavedPerVisit * visits;

    public override double Cost(int visits, int columns) => visits * (40.0 + (2 * columns * columns));

    public override WideVector Prepare(SubjectBatch batch, SubjectRows rows, PackedSubjects packed, WideArena arena) =>
        bandwidth > 0 ? MarkovLinks.Gaps(batch, rows, arena) : default;

    protected override void Forward(SubjectBatch batch, ClassCoefficients c, ErrorState state)
    {
        int s = batch.Visits,
            k = state.Subjects.Shape.Columns;
        if (!state.Subjects.Shape.HasErrorParameters && !batch.HasUnobservedCells)
        {
            state.FormGram(state.A, state.A, s);
            return;
        }
        FormPrecision(batch, c, state);
        WideMatrix A = state.A,
            F = state.F,
            P = state.P;
        for (int v = 0; v < s; v++)
        {
            // At either end, and in a diagonal P, a weight of 0 stands in for the neighbour.
            (int before, int after) = (Math.Max(v - bandwidth, 0), Math.Min(v + bandwidth, s - 1));
            Wide own = P[v, v],
                below = before < v ? P[v, before] : default,
                above = after > v ? P[after, v] : default;
            for (int a = 0; a < k; a++)
                F[v, a] = (own * A[v, a]).Plus(below, A[before, a]).Plus(above, A[after, a]);
        }
        state.FormGram(A, F, s);
    }

    protected override void Backward(SubjectBatch batch, ClassCoefficients c, ErrorState state, ErrorAdjoints bar, WideVector psiBar)
    {
        PackedSubjects subjects = state.Subjects;
        WideMatrix saved = state.Saved.AsMatrix(SavedPerVisit),
            P = state.P;
        WideVector diagonalBar = bar.ByVisit.Take(batch.Visits),
            belowBar = bar.ByVisit.From(batch.Visits);
        WideVector varianceBar = psiBar.From(subjects.Layout.Variance);
        int varianceColumns = subjects.Shape.VarianceColumns;
        CollectPrecision(batch, state, bar, diagonalBar, belowBar);

        Wide serialBar = 0;
        for (int v = 0; v < batch.Visits; v++)
        {
            if (varianceColumns > 0)
                varianceBar.AddScaled(2 * (bar.LogDetR - (diagonalBar[v] * P[v, v])), batch.Variance.Row(v), varianceColumns);
            if (v == 0 || bandwidth == 0)
                continue;
            Wide link = -belowBar[v] * P[v, v - 1];
            varianceBar.AddScaled(link, batch.Variance.Row(v), varianceColumns);
            varianceBar.AddScaled(link, batch.Variance.Row(v - 1), varianceColumns);

            Wide u = saved[v, U],
                before = saved[v - 1, U],
                rho = saved[v, Rho],
                d = saved[v, D];
            Wide dBar = (diagonalBar[v] * u * u) + (diagonalBar[v - 1] * before * before);
            Wide rhoBar = (d * d * ((2 * rho * dBar) - (belowBar[v] * u * before * (1 + (rho * rho))))) - (2 * rho * d * bar.LogDetR);
            serialBar = serialBar.Plus(rhoBar, saved[v, RhoSlope]);
        }
        if (bandwidth > 0)
            psiBar[subjects.Layout.Serial] += serialBar * c.Serial.First.Slope;
    }

    private void FormPrecision(SubjectBatch batch, ClassCoefficients c, ErrorState state)
    {
        WideMatrix saved = state.Saved.AsMatrix(SavedPerVisit),
            P = state.P = state.PrecisionBuffer.AsLowerBand(bandwidth);
        if (bandwidth > 0)
            MarkovLinks.Write(batch, state, c.Serial, saved.Column(Rho), saved.Column(RhoSlope));
        var determinant = new WideLogProduct();
        Wide logW = 0;
        for (int v = 0; v < batch.Visits; v++)
        {
            Wide u = 1;
            if (!c.Variance.IsEmpty)
            {
                Wide log = batch.Variance.Row(v).Dot(c.Variance);
                logW += log;
                u = Wide.Exp(-log);
            }
            saved[v, U] = u;
            P[v, v] = u * u;
            if (v == 0 || bandwidth == 0)
                continue;

            Wide rho = saved[v, Rho];
            Wide innovation = (1 - rho) * (1 + rho),
                d = 1 / innovation,
                before = saved[v - 1, U];
            determinant.Multiply(innovation);
            P[v, v] *= d;
            P[v, v - 1] = -u * before * rho * d;
            P[v - 1, v - 1] += before * before * rho * rho * d;
            saved[v, D] = d;
        }
        state.LogDetR = determinant.Value + (2 * logW);
    }

    // G = A′PA and F = PA are linear in P, so their derivatives join P's own.
    private void CollectPrecision(SubjectBatch batch, ErrorState state, ErrorAdjoints bar, WideVector diagonalBar, WideVector belowBar)
    {
        int k = state.Subjects.Gram.LiveColumns;
        WideMatrix A = state.A;
        bar.MultiplyByGram(A, batch.Visits, state.Scratch);
        for (int v = 0; v < batch.Visits; v++)
        {
            WideVector product = state.Scratch.Row(v);
            diagonalBar[v] = 0.5 * product.Dot(A.Row(v), k);
            if (batch.HasUnobservedCells)
                diagonalBar[v] += bar.P[v, v] + bar.F.Row(v).Dot(A.Row(v), k);
            if (v == 0 || bandwidth == 0)
                continue;
            belowBar[v] = product.Dot(A.Row(v - 1), k);
            if (batch.HasUnobservedCells)
                belowBar[v] += bar.P[v, v - 1] + bar.F.Row(v).Dot(A.Row(v - 1), k) + bar.F.Row(v - 1).Dot(A.Row(v), k);
        }
    }
}
