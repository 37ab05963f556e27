using System.Runtime.Intrinsics;
using MathNet.Numerics;

namespace TrajMix.Core;

/// <summary>
/// A canonical law's log-likelihood is that of the same design with no event at all, plus a term that is linear in the means.
/// </summary>
/// <param name="Template">Those cells. Batches with the same design have the same object, so it is evaluated once for all of them.</param>
/// <param name="Statistic">Σ y A, by column.</param>
/// <param name="Constant">The rest of the linear term.</param>
internal sealed record SharedDesign(OutcomeCells Template, WideVector Statistic, Wide Constant);

/// <summary>One discrete outcome in one batch, by visit. A missing or padded cell has no trials, and so has probability 1.</summary>
internal sealed class OutcomeCells
{
    // Beyond this, the linear term would cancel more digits than the direct form does.
    private const double LargestSharedCount = 1e4;

    private readonly int[] places = [];
    private readonly Wide largest;
    private readonly bool isCount;

    public OutcomeCells(SubjectBatch batch, SubjectRows rows, int outcome, PackedSubjects packed, WideArena arena)
        : this(batch.Visits, arena)
    {
        (DiscreteRows own, OutcomeShape shape) = (rows.Discrete[outcome], packed.Shape.Discrete.Outcomes[outcome]);
        isCount = shape.Law is DiscreteLaw.Poisson or DiscreteLaw.NegativeBinomial;
        if (shape.Thresholds + shape.Dispersions > 0)
            places = [.. Enumerable.Repeat(shape.Thresholds > 0 ? shape.Thresholds + 1 : 0, Visits * Wide.Lanes)];
        Span<double> constants = stackalloc double[Wide.Lanes];
        for (int lane = 0; lane < batch.Subjects; lane++)
            for (int v = 0, row = rows.Starts[batch.FirstSubject + lane]; v < batch.VisitCount[lane]; v++, row++)
            {
                Origin.SetLane(v, lane, own.Origin[row]);
                if (double.IsNaN(own.Values[row]))
                    continue;
                constants[lane] += SetCell(v, lane, shape, own.Values[row], own.Trials?[row] ?? 1);
                if (places.Length > 0)
                    places[(v * Wide.Lanes) + lane] =
                        shape.Thresholds > 0 ? (int)own.Values[row] : Array.BinarySearch(packed.DistinctCounts[outcome], own.Values[row]);
            }
        Constant = Wide.Load(constants);
        Wide trials = 0,
            zeros = 0;
        for (int v = 0; v < Visits; v++)
            (trials, zeros, largest) = (trials + Trials[v], zeros + Wide.Select(Y[v] > 0, 0, Trials[v]), Wide.Max(largest, Y[v]));
        Rounding = 1e-15 * (Y.Dot(LogY, Visits) + trials);
        Sharpness = GridSpacing.Sharpness(shape, trials, zeros);
    }

    private OutcomeCells(int visits, WideArena arena)
    {
        Visits = visits;
        (Y, LogY, Trials, Origin) = (arena.Vector(visits), arena.Vector(visits), arena.Vector(visits), arena.Vector(visits));
    }

    public int Visits { get; }

    public WideVector Y { get; }

    /// <summary>The log of a count, or 0. A count's terms are measured from its own best fit, so that millions cancel no digits.</summary>
    public WideVector LogY { get; }

    /// <summary>1 for a value that has no trials of its own.</summary>
    public WideVector Trials { get; }

    public WideVector Origin { get; }

    /// <summary>The part of the log-likelihood that depends on no parameter.</summary>
    public Wide Constant { get; }

    /// <summary>About how much rounding changes the log-likelihood.</summary>
    public Wide Rounding { get; }

    /// <summary>As <see cref="GridSpacing.Sharpness"/> gives it.</summary>
    public Wide Sharpness { get; }

    public SharedDesign? Shared { get; private set; }

    public static bool AreEqual(WideVector a, WideVector b, int count)
    {
        for (int i = 0; i < count; i++)
            if ((Wide.Abs(a[i] - b[i]) > 0).Any)
                return false;
        return true;
    }

    /// <summary>
    /// A table's entry for each lane's value. The table goes by grade, with one more for no value; or by the outcome's distinct counts.
    /// </summary>
    public Wide ByValue(double[] table, int visit)
    {
        ReadOnlySpan<int> p = places.AsSpan(visit * Wide.Lanes, Wide.Lanes);
        return new(
            Vector512.Create(table[p[0]], table[p[1]], table[p[2]], table[p[3]], table[p[4]], table[p[5]], table[p[6]], table[p[7]])
        );
    }

    /// <summary>Sets <see cref="Shared"/> if the batch before, which has the same A, also has the same gaps and offsets.</summary>
    public void TryToShare(OutcomeCells before, WideMatrix A, int columns, WideArena arena)
    {
        if ((largest > LargestSharedCount).Any || !AreEqual(Trials, before.Trials, Visits) || !AreEqual(Origin, before.Origin, Visits))
            return;
        OutcomeCells template = before.Shared?.Template ?? new OutcomeCells(Visits, arena);
        template.Trials.SetScaled(1, Trials, Visits);
        template.Origin.SetScaled(1, Origin, Visits);
        WideVector statistic = arena.Vector(columns);
        A.MultiplyTransposed(Y, Visits, columns, statistic);
        Wide constant = Constant;
        for (int v = 0; v < Visits; v++)
            constant += Y[v] * (Origin[v] - LogY[v] + (isCount ? 1 : 0));
        Shared = new(template, statistic, constant);
    }

    // Returns the cell's constant.
    private double SetCell(int v, int lane, OutcomeShape shape, double y, double trials)
    {
        Y.SetLane(v, lane, y);
        Trials.SetLane(v, lane, trials);
        if (shape.HasTrials)
            return SpecialFunctions.GammaLn(trials + 1) - SpecialFunctions.GammaLn(y + 1) - SpecialFunctions.GammaLn(trials - y + 1);
        if (!isCount || y == 0)
            return 0;
        LogY.SetLane(v, lane, Math.Log(y));
        return Stirling.PoissonAtMean(y);
    }
}
