namespace TrajMix.Core;

/// <summary>
/// The probability that one subject's censored cells lie within their bounds, and their moments given that they do.
/// Under t the cells are d/√τ with τ gamma, so the integral is a weighted sum of normal ones with scaled bounds.
/// </summary>
internal sealed class RectangleIntegral : IScaledBound
{
    private const int FewestPoints = PointSums.Block * Wide.Lanes;

    private readonly StandardForm form;
    private readonly Saddle saddle;
    private readonly PointSums sums;
    private readonly GridRule grid;
    private readonly LatticeRule lattice;
    private readonly ScaleNodes nodes;
    private readonly double[] totals;
    private Precision precision;
    private bool usesGrid;
    private double mass,
        shape,
        others;

    public RectangleIntegral(int capacity, WideArena arena)
    {
        Rectangle = new Rectangle(capacity);
        form = new StandardForm(capacity);
        saddle = new Saddle(form, capacity, arena);
        nodes = new ScaleNodes(arena);
        sums = new PointSums(capacity, arena);
        grid = new GridRule(form, sums, capacity, arena);
        lattice = new LatticeRule(form, sums, capacity, arena);
        totals = new double[PointSums.Length(capacity)];
        (Means, WeightedMeans, WeightedProducts) = (new double[capacity], new double[capacity], new double[capacity * capacity]);
    }

    /// <summary>The caller fills this in.</summary>
    public Rectangle Rectangle { get; }

    /// <summary>E[z].</summary>
    public double[] Means { get; }

    /// <summary>E[τz].</summary>
    public double[] WeightedMeans { get; }

    /// <summary>E[τzz′]; only the lower triangle is set.</summary>
    public double[] WeightedProducts { get; }

    /// <summary>E[τ].</summary>
    public double Tau { get; private set; }

    /// <summary>The derivative of log P with respect to log τ̂.</summary>
    public double LogTauSlope { get; private set; }

    /// <summary>The derivative of log P with respect to the shape.</summary>
    public double ShapeSlope { get; private set; }

    /// <summary>The rough size of the error in log P.</summary>
    public double Error => usesGrid || form.Count == 1 ? precision.GridError : precision.LatticeError(form.Count);

    /// <summary>Returns log P, or NaN. τ is gamma with this mean and shape; an infinite shape is the normal family.</summary>
    /// <param name="tauMean">τ̂.</param>
    /// <param name="tauShape">Its shape.</param>
    /// <param name="wanted">How finely to integrate.</param>
    /// <param name="logOthers">The log of a known term that P will be added to, beside which its error counts.</param>
    public double Integrate(double tauMean, double tauShape, Precision wanted, double logOthers = double.NegativeInfinity)
    {
        int c = Rectangle.Count;
        (precision, shape, others) = (wanted, tauShape, logOthers);
        usesGrid = c > 1 && Rectangle.HasFactorForm && grid.TryPrepare(Rectangle, precision, 4.0 * precision.LatticePoints(Math.Max(c, 4)));
        if (!usesGrid && !lattice.TryPrepare(Rectangle, Math.Sqrt(tauMean)))
            return double.NaN;

        (mass, Tau, LogTauSlope, ShapeSlope) = (0, 0, 0, 0);
        for (int i = 0; i < c; i++)
        {
            (Means[i], WeightedMeans[i]) = (0, 0);
            for (int j = 0; j <= i; j++)
                WeightedProducts[(i * c) + j] = 0;
        }
        double reference = double.IsPositiveInfinity(shape) ? AddNormal() : AddScaled(tauMean),
            inverse = 1 / mass;
        (Tau, LogTauSlope, ShapeSlope) = (Tau * inverse, LogTauSlope * inverse, ShapeSlope * inverse);
        for (int i = 0; i < c; i++)
        {
            (Means[i], WeightedMeans[i]) = (Means[i] * inverse, WeightedMeans[i] * inverse);
            for (int j = 0; j <= i; j++)
                WeightedProducts[(i * c) + j] *= inverse;
        }
        return reference + Math.Log(mass);
    }

    // The bound's slack comes from the cells that their limits confine, which are those with less variance.
    (Wide Log, Wide Probe, Wide OtherProbe) IScaledBound.At(Wide scales)
    {
        if (!usesGrid)
            return (
                saddle.Solve(scales, TiltTolerance),
                saddle.Variances.Sum(form.Count),
                saddle.Variances.Dot(saddle.Variances, form.Count)
            );
        Wide logs = 0;
        for (int lane = 0; lane < Wide.Lanes; lane++)
            logs = logs.With(lane, grid.Center(scales[lane]));
        return (logs, 0, 0);
    }

    // A lattice's result moves with its tilt, which must therefore be settled.
    private double TiltTolerance => precision.Level == 0 ? 1e-3 : 1e-7;

    // Each of these two returns the log of what the mass is relative to.
    private double AddNormal()
    {
        double bound = usesGrid ? grid.Center(1) : saddle.Solve(1, TiltTolerance)[0];
        if (usesGrid)
            AddGrid(NodeWeights.Normal, bound);
        else if (form.Count == 1)
            AddSingle(NodeWeights.Normal, 0);
        else
            AddLattice(NodeWeights.Normal, 0, 1, bound, ShareOfSum(bound));
        return bound;
    }

    private double AddScaled(double tauMean)
    {
        double reference = nodes.Place(this, tauMean, shape, form.Count, precision);
        if (double.IsNaN(reference))
            return reference;
        if (usesGrid || form.Count == 1 || !TryGaussNodes(ShareOfSum(reference + Math.Log(nodes.TotalWeight))))
            AddEveryNode();
        return reference;
    }

    private bool TryGaussNodes(double share)
    {
        Span<NodeWeights> weights = stackalloc NodeWeights[Wide.Lanes];

        // The score for ν interpolates a slope that is nearly quadratic in √τ, which takes three nodes.
        int fewest = precision.Level == 0 ? 2 : 3,
            count = nodes.Reduce(this, precision.LatticeError(form.Count), fewest, weights, out Wide scales, out Wide bounds);
        double largest = 0;
        foreach (NodeWeights own in weights[..count])
            largest = Math.Max(largest, own.Plain);
        for (int node = 0; node < count; node++)
            AddLattice(weights[node], node, scales[node], bounds[node], share * weights[node].Plain / largest);
        return count > 0;
    }

    private void AddEveryNode()
    {
        for (int k = 0; k < nodes.Count; k++)
        {
            if (!usesGrid)
                saddle.Solve(nodes.Scales[k], TiltTolerance);
            for (int lane = 0; lane < Wide.Lanes; lane++)
            {
                NodeWeights weights = nodes.At(k, lane);
                (double scale, double bound) = (nodes.Scales.Lane(k, lane), nodes.LogBounds.Lane(k, lane));
                if (!(weights.Plain > precision.Tolerance))
                    continue;
                if (usesGrid)
                {
                    grid.Center(scale);
                    AddGrid(weights, bound);
                }
                else if (form.Count == 1)
                    AddSingle(weights, lane);
                else
                    AddLattice(weights, lane, scale, bound, weights.Plain);
            }
        }
    }

    // One cell's probability is its bound.
    private void AddSingle(NodeWeights weights, int lane)
    {
        double mean = saddle.Means.Lane(0, lane),
            square = saddle.Variances.Lane(0, lane) + (mean * mean);
        (totals[0], totals[1], totals[2], totals[3]) = (1, square - 1, mean, square);
        AddTotals(weights);
    }

    private void AddGrid(NodeWeights weights, double bound)
    {
        sums.Clear(form.Count);
        grid.Integrate(bound);
        sums.Total(totals.AsSpan(0, PointSums.Length(form.Count)));
        AddTotals(weights);
    }

    private double ShareOfSum(double logBound) => Math.Exp(Math.Min(0, logBound - others));

    // A term with a tenth of the largest one's weight needs only half the points.
    private void AddLattice(NodeWeights weights, int lane, double scale, double bound, double share)
    {
        int c = form.Count,
            points = precision.LatticePoints(c);
        for (; share < 0.1 && points > FewestPoints; share *= 10)
            points /= 2;
        sums.Clear(c);
        lattice.Integrate(saddle, lane, scale, bound, points, precision.SmoothsFaces(c, points));
        sums.Total(totals.AsSpan(0, PointSums.Length(c)));
        AddTotals(weights);
    }

    // One normal integral, relative to its bound. Minus half its second total is its slope in log τ.
    private void AddTotals(NodeWeights weights)
    {
        int c = form.Count;
        double slope = -0.5 * totals[1];
        mass += weights.Plain * totals[0];
        Tau += weights.Tau * totals[0];
        LogTauSlope += weights.Plain * slope;
        ShapeSlope += (weights.Shape * totals[0]) - (0.5 * weights.Sigma * slope / shape);
        for (int i = 0, product = 2 + c; i < c; i++)
        {
            int cell = form.Cells[i];
            double unit = form.Units[i];
            Means[cell] += weights.InverseRoot * unit * totals[2 + i];
            WeightedMeans[cell] += weights.Root * unit * totals[2 + i];
            for (int j = 0; j <= i; j++)
                WeightedProducts[(Math.Max(cell, form.Cells[j]) * c) + Math.Min(cell, form.Cells[j])] +=
                    weights.Plain * unit * form.Units[j] * totals[product++];
        }
    }
}
