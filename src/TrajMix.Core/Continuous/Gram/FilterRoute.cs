namespace TrajMix.Core;

/// <summary>
/// A Markov process plus independent error, in time linear in the visits. The bidiagonal B divides each visit by its W and takes away
/// a_v times the one before. That leaves Θ = BRB′ tridiagonal, so R⁻¹ = B′Θ⁻¹B, and factoring Θ is the scalar Kalman filter.
/// R⁻¹ is dense, but it is what eliminating the first block leaves of [−Θ, B; B′, 0]. For unobserved cells P is that matrix,
/// with a row of multipliers before each visit's own, which makes it a band.
/// </summary>
internal sealed class FilterRoute(bool hasMultipliers) : BatchRoute
{
    // For each visit: 1/W, a, a's derivative, and the adjoints of Θ and B on and below the diagonal. Θ's factor follows.
    private const int U = 0,
        Link = 1,
        LinkSlope = 2,
        ThetaBar = 3,
        ThetaBelowBar = 4,
        BBar = 5,
        BBelowBar = 6,
        SavedPerVisit = 7;

    public static FilterRoute Complete { get; } = new(hasMultipliers: false);

    public static FilterRoute WithMultipliers { get; } = new(hasMultipliers: true);

    public override int RowsPerVisit => hasMultipliers ? 2 : 1;

    public override int Bandwidth(int visits) => hasMultipliers ? 2 : 0;

    public override int SavedLength(int visits, int columns) => (SavedPerVisit + 2) * visits;

    public override double Cost(int visits, int columns) => visits * RowsPerVisit * (60.0 + (2 * columns * (columns + 4)));

    public override WideVector Prepare(SubjectBatch batch, SubjectRows rows, PackedSubjects packed, WideArena arena) =>
        MarkovLinks.Gaps(batch, rows, arena);

    // Z = Θ⁻¹BA stays in the scratch for the backward pass.
    protected override void Forward(SubjectBatch batch, ClassCoefficients c, ErrorState state)
    {
        int s = batch.Visits,
            k = state.Subjects.Shape.Columns;
        (WideMatrix saved, WideMatrix theta, WideMatrix Z, WideMatrix differences) = Parts(batch, state);
        Wide logW = SaveScales(batch, c, saved);
        if (state.Subjects.Shape.Serial.HasNugget)
            FormStationary(batch, state, c.Serial, saved, theta);
        else
            FormBrownian(batch, c.Serial, saved, theta);
        if (hasMultipliers)
            FormPrecision(s, saved, theta, state.P = state.PrecisionBuffer.AsLowerBand(2));
        state.LogDetMultipliers = WideCholesky.Factor(theta, s, 1);
        state.LogDetR = state.LogDetMultipliers + (2 * logW);

        for (int v = 0; v < s; v++)
            Difference(saved, v, state.A.Row(v), state.A.Row(Math.Max(v - 1, 0)), differences.Row(v), k);
        RowProducts.SolveLower(theta, s, 1, differences, k, Z);
        WideCholesky.DivideByPivots(theta, s, Z, k, Z);
        WideCholesky.SolveUpper(theta, s, 1, Z, k);
        state.FormGram(differences, Z, s);
        if (hasMultipliers)
            FormF(s, k, saved, Z, state.F);
    }

    // With S = Ḡ + Ḡ′, G gives Θ̄ = −½ZSZ′ and B̄ = ZSA′.
    protected override void Backward(SubjectBatch batch, ClassCoefficients c, ErrorState state, ErrorAdjoints bar, WideVector psiBar)
    {
        int k = state.Subjects.Gram.LiveColumns;
        (WideMatrix saved, WideMatrix theta, WideMatrix Z, WideMatrix work) = Parts(batch, state);
        if (hasMultipliers)
            StartFromCells(batch, state, bar);
        else
            StartFromDeterminant(batch.Visits, saved, theta, bar);
        bar.MultiplyByGram(Z, batch.Visits, work);
        AddProducts(batch, state.A, saved, work, Z, k, thetaScale: -0.5);

        CollectVariance(batch, saved, bar.LogDetR, psiBar.From(state.Subjects.Layout.Variance), c.Variance.Length);
        WideVector serialBar = psiBar.From(state.Subjects.Layout.Serial);
        if (state.Subjects.Shape.Serial is { HasNugget: true, Nugget: int place })
            CollectStationary(batch.Visits, c.Serial, saved, ref serialBar[0], ref serialBar[place]);
        else
            CollectBrownian(batch, c.Serial, saved, serialBar);
    }

    // With the nugget h, and the process's correlation as a: Θ_vv = 1 − a² + 2ha² and Θ_{v,v−1} = −ha.
    private static void FormStationary(SubjectBatch batch, ErrorState state, SerialCoefficients serial, WideMatrix saved, WideMatrix theta)
    {
        MarkovLinks.Write(batch, state, serial, saved.Column(Link), saved.Column(LinkSlope));
        theta[0, 0] = 1;
        for (int v = 1; v < batch.Visits; v++)
        {
            Wide a = saved[v, Link];
            theta[v, v - 1] = -serial.Nugget.Value * a;
            theta[v, v] = ((1 - a) * (1 + a)).Plus(-2 * a, theta[v, v - 1]);
        }
    }

    private static void CollectStationary(int s, SerialCoefficients serial, WideMatrix saved, ref Wide firstBar, ref Wide nuggetBar)
    {
        double h = serial.Nugget.Value;
        for (int v = 1; v < s; v++)
        {
            (Wide a, Wide own, Wide below) = (saved[v, Link], saved[v, ThetaBar], saved[v, ThetaBelowBar]);
            Wide linkBar = (((4 * h) - 2) * a * own) - (h * below) - (saved[v, BBelowBar] * saved[v - 1, U]);
            firstBar += linkBar * saved[v, LinkSlope] * serial.First.Slope;
            nuggetBar += a * ((2 * a * own) - below) * serial.Nugget.Slope;
        }
    }

    // Brownian motion has a = 1, and Θ_vv = κΔt + 1 + a².
    private static void FormBrownian(SubjectBatch batch, SerialCoefficients serial, WideMatrix saved, WideMatrix theta)
    {
        for (int v = 0; v < batch.Visits; v++)
        {
            Wide a = saved[v, Link] = v == 0 ? 0 : batch.Has(v);
            theta[v, v] = (1 + a).Plus(serial.First.Value * batch.Has(v), batch.Constants[v]);
            if (v > 0)
                theta[v, v - 1] = -a;
        }
    }

    private static void CollectBrownian(SubjectBatch batch, SerialCoefficients serial, WideMatrix saved, WideVector serialBar)
    {
        Wide firstBar = 0;
        for (int v = 0; v < batch.Visits; v++)
            firstBar = firstBar.Plus(saved[v, ThetaBar] * batch.Has(v), batch.Constants[v]);
        serialBar[0] += firstBar * serial.First.Slope;
    }

    private static void CollectVariance(SubjectBatch batch, WideMatrix saved, Wide logDetBar, WideVector varianceBar, int columns)
    {
        for (int v = 0; v < batch.Visits && columns > 0; v++)
        {
            varianceBar.AddScaled((2 * logDetBar) - (saved[v, BBar] * saved[v, U]), batch.Variance.Row(v), columns);
            if (v > 0)
                varianceBar.AddScaled(-saved[v, BBelowBar] * Below(saved, v), batch.Variance.Row(v - 1), columns);
        }
    }

    // Returns the sum of log W.
    private static Wide SaveScales(SubjectBatch batch, ClassCoefficients c, WideMatrix saved)
    {
        Wide sum = 0;
        for (int v = 0; v < batch.Visits; v++)
        {
            Wide logW = batch.Variance.Row(v).Dot(c.Variance);
            sum += logW;
            saved[v, U] = c.Variance.IsEmpty ? 1 : Wide.Exp(-logW);
        }
        return sum;
    }

    // B_{v,v−1}.
    private static Wide Below(WideMatrix saved, int v) => v == 0 ? 0 : -saved[v, Link] * saved[v - 1, U];

    // Row v of B times a matrix, given that matrix's rows for this visit and the one before.
    private static void Difference(WideMatrix saved, int v, WideVector own, WideVector before, WideVector result, int k)
    {
        result.SetScaled(saved[v, U], own, k);
        result.AddScaled(Below(saved, v), before, k);
    }

    private static void FormPrecision(int s, WideMatrix saved, WideMatrix theta, WideMatrix P)
    {
        for (int v = 0, row = 0; v < s; v++, row += 2)
        {
            (P[row, row], P[row + 1, row], P[row + 1, row + 1]) = (-theta[v, v], saved[v, U], 0);
            if (v > 0)
                (P[row, row - 2], P[row, row - 1], P[row + 1, row - 1]) = (-theta[v, v - 1], Below(saved, v), 0);
        }
    }

    // B′Z in the visits' own rows.
    private static void FormF(int s, int k, WideMatrix saved, WideMatrix Z, WideMatrix F)
    {
        for (int v = 0; v < s; v++)
        {
            F.Row(2 * v).Clear(k);
            F.Row((2 * v) + 1).SetScaled(saved[v, U], Z.Row(v), k);
            if (v > 0)
                F.Row((2 * v) - 1).AddScaled(Below(saved, v), Z.Row(v), k);
        }
    }

    private static void StartFromDeterminant(int s, WideMatrix saved, WideMatrix theta, ErrorAdjoints bar)
    {
        WideCholesky.Invert(theta, s, 1, bar.ByVisit);
        for (int v = 0; v < s; v++)
        {
            saved[v, ThetaBar] = bar.LogDetR * theta[v, v];
            saved[v, ThetaBelowBar] = v == 0 ? 0 : 2 * bar.LogDetR * theta[v, v - 1];
            (saved[v, BBar], saved[v, BBelowBar]) = (0, 0);
        }
    }

    // Θ̄ += scale × LZ′ and B̄ += LA′, within their bands.
    private static void AddProducts(
        SubjectBatch batch,
        WideMatrix A,
        WideMatrix saved,
        WideMatrix left,
        WideMatrix Z,
        int k,
        double thetaScale
    )
    {
        for (int v = 0; v < batch.Visits; v++)
        {
            saved[v, ThetaBar] += thetaScale * left.Row(v).Dot(Z.Row(v), k);
            saved[v, BBar] += left.Row(v).Dot(A.Row(v), k);
            if (v == 0)
                continue;
            saved[v, ThetaBelowBar] += thetaScale * (left.Row(v).Dot(Z.Row(v - 1), k) + left.Row(v - 1).Dot(Z.Row(v), k));
            saved[v, BBelowBar] += left.Row(v).Dot(A.Row(v - 1), k);
        }
    }

    // With J = Θ⁻¹BF̄, F gives Θ̄ = −JZ′ and B̄ = JA′ + ZF̄′. The log|Θ| in log|R| cancels the multipliers' own, and so adds nothing.
    private void StartFromCells(SubjectBatch batch, ErrorState state, ErrorAdjoints bar)
    {
        int s = batch.Visits,
            k = state.Subjects.Gram.LiveColumns;
        (WideMatrix saved, WideMatrix theta, WideMatrix Z, WideMatrix J) = Parts(batch, state);
        for (int v = 0, row = 0; v < s; v++, row += 2)
        {
            WideVector own = bar.F.Row(row + 1),
                before = bar.F.Row(Math.Max(row - 1, 0));
            Difference(saved, v, own, before, J.Row(v), k);
            saved[v, ThetaBar] = -bar.P[row, row];
            saved[v, BBar] = bar.P[row + 1, row] + Z.Row(v).Dot(own, k);
            saved[v, ThetaBelowBar] = v == 0 ? 0 : -bar.P[row, row - 2];
            saved[v, BBelowBar] = v == 0 ? 0 : bar.P[row, row - 1] + Z.Row(v).Dot(before, k);
        }
        WideCholesky.SolveLower(theta, s, 1, J, k);
        WideCholesky.DivideByPivots(theta, s, J, k, J);
        WideCholesky.SolveUpper(theta, s, 1, J, k);
        AddProducts(batch, state.A, saved, J, Z, k, thetaScale: -1);
    }

    // The work matrix takes whichever room of A's size is spare.
    private (WideMatrix Saved, WideMatrix Theta, WideMatrix Z, WideMatrix Work) Parts(SubjectBatch batch, ErrorState state) =>
        (
            state.Saved.Take(SavedPerVisit * batch.Visits).AsMatrix(SavedPerVisit),
            state.Saved.From(SavedPerVisit * batch.Visits).AsLowerBand(1),
            state.Scratch,
            hasMultipliers ? state.Scratch.FromRow(batch.Visits) : state.F
        );
}
