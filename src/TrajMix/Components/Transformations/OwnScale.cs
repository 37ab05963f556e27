using MathNet.Numerics.Distributions;
using MathNet.Numerics.Integration;
using TrajMix.Core;
using TrajMix.Frames;
using TrajMix.Parameters;

namespace TrajMix.Components;

/// <summary>
/// One transformation H at given coefficients, both ways, for predictions and draws. It is cubic between the points of a fine grid in the
/// curve's coordinate, which for splines is exact.
/// </summary>
internal sealed class OwnScale
{
    private const int Pieces = 512;
    private const double NormalReach = 7.5;

    private static readonly GaussLegendreRule Nodes = new(0, 1, 40);

    private readonly TransformRule rule;
    private readonly double[] grid,
        heights,
        slopes;

    private OwnScale(TransformRule rule, double[] grid, double[] coefficients)
    {
        (this.rule, this.grid) = (rule, grid);
        TransformTable table = new TransformTable(rule).Set(coefficients);
        heights = [.. rule.Points.Zip(table.Shifts, (y, shift) => y + shift)];
        slopes = [.. rule.Points.Zip(table.LogJacobians, (y, log) => Math.Exp(log - rule.Curve.LogCoordinateSlope(y)))];
    }

    public (double Low, double High) Range => rule.Curve.Range;

    /// <summary>Null for an outcome that has no transformation.</summary>
    public static OwnScale? Of(ModelFrame frame, OutcomeDesign outcome, NaturalClass own)
    {
        if (outcome.Transform is not { Curve: var curve, Knots: var knots })
            return null;
        (double low, double high) = (curve.Coordinate(knots[0]), curve.Coordinate(knots[^1]));
        IEnumerable<double> even = Enumerable.Range(1, Pieces - 1).Select(i => curve.FromCoordinate(low + ((high - low) * i / Pieces)));
        double[] points = Dense.SortedDistinct([.. knots, .. even]);
        return new(curve.RuleAt(points), Array.ConvertAll(points, curve.Coordinate), TransformKind.Of(frame, own, outcome));
    }

    /// <summary>The same family at other coefficients.</summary>
    public OwnScale At(double[] coefficients) => new(rule, grid, coefficients);

    /// <summary>H(y).</summary>
    public double Latent(double y)
    {
        double v = rule.Curve.Coordinate(y);
        if (v <= grid[0] || v >= grid[^1])
            return v <= grid[0] ? heights[0] + (slopes[0] * (v - grid[0])) : heights[^1] + (slopes[^1] * (v - grid[^1]));
        int i = PieceOf(grid, v);
        return Cubic(i, (v - grid[i]) / (grid[i + 1] - grid[i])).Height;
    }

    /// <summary>The inverse of H. Where H ends flat, what lies beyond comes back as that end.</summary>
    public double Inverse(double z)
    {
        if (z > heights[0] && z < heights[^1])
            return Within(z);
        int end = z <= heights[0] ? 0 : grid.Length - 1;
        bool isFlat = slopes[end] * (grid[^1] - grid[0]) < 1e-7 * (heights[^1] - heights[0]);
        return isFlat ? rule.Points[end] : rule.Curve.FromCoordinate(grid[end] + ((z - heights[end]) / slopes[end]));
    }

    /// <summary>The inverse of H, kept within the fitted range.</summary>
    public double Within(double z)
    {
        if (!(z > heights[0] && z < heights[^1]))
            return z <= heights[0] ? Range.Low : z >= heights[^1] ? Range.High : double.NaN;
        int i = PieceOf(heights, z);
        (double low, double high, double t) = (0, 1, (z - heights[i]) / (heights[i + 1] - heights[i]));
        for (int step = 0; step < 50; step++)
        {
            (double height, double slope) = Cubic(i, t);
            (low, high) = height < z ? (t, high) : (low, t);
            double change = (z - height) / slope;
            t = t + change >= low && t + change <= high ? t + change : 0.5 * (low + high);
            if (Math.Abs(change) < 1e-6)
                break;
        }
        return rule.Curve.FromCoordinate(grid[i] + (t * (grid[i + 1] - grid[i])));
    }

    /// <summary>The mean of <see cref="Within"/> of a normal or t value. Without the range it would often be infinite.</summary>
    public double Mean(LatentLaw law)
    {
        double reach = double.IsFinite(law.Df) ? double.PositiveInfinity : NormalReach,
            low = Math.Max(-reach, (heights[0] - law.Center) / law.Scale),
            high = Math.Min(reach, (heights[^1] - law.Center) / law.Scale);
        if (!(low < high) || !double.IsFinite(high - low))
            return Within(law.Center);

        // The nodes are even in asinh, which suits heavy tails too. Their weights are scaled to the exact mass.
        (double first, double width, double sum, double total) = (Math.Asinh(low), Math.Asinh(high) - Math.Asinh(low), 0, 0);
        for (int n = 0; n < Nodes.Order; n++)
        {
            double x = Math.Sinh(first + (width * Nodes.GetAbscissa(n))),
                density = double.IsFinite(law.Df) ? Math.Pow(1 + (x * x / law.Df), -0.5 * (law.Df + 1)) : Math.Exp(-0.5 * x * x),
                weight = Nodes.GetWeight(n) * Math.Sqrt(1 + (x * x)) * density;
            (sum, total) = (sum + (weight * Within(law.Center + (law.Scale * x))), total + weight);
        }
        double below = law.Below(heights[0]),
            above = 1 - law.Below(heights[^1]);
        return (below * Range.Low) + (above * Range.High) + (total > 0 ? (1 - below - above) * sum / total : 0);
    }

    private static int PieceOf(double[] rising, double value) =>
        Math.Clamp(Array.BinarySearch(rising, value) is var at && at < 0 ? ~at - 1 : at, 0, rising.Length - 2);

    // Hermite's cubic on piece i, with its derivative in t.
    private (double Height, double Slope) Cubic(int i, double t)
    {
        double width = grid[i + 1] - grid[i],
            rise = heights[i + 1] - heights[i],
            first = width * slopes[i],
            third = first + (width * slopes[i + 1]) - (2 * rise),
            second = rise - first - third;
        return (heights[i] + (t * (first + (t * (second + (t * third))))), first + (t * ((2 * second) + (3 * t * third))));
    }
}

/// <summary>A normal law on the model's scale, or with finite degrees of freedom a t law, and its part in a mixture.</summary>
internal readonly record struct LatentLaw(double Center, double Scale, double Df, double Weight = 1)
{
    /// <summary>Beyond this many degrees of freedom, t is normal.</summary>
    public static double Degrees(double df) => df <= 1e5 ? df : double.PositiveInfinity;

    public double Below(double z) => StudentT.CDF(Center, Scale, Df, z);

    /// <summary>A quantile of the mixture of these, whose weights sum to 1; null if it is not found.</summary>
    public static double? Quantile(LatentLaw[] parts, double share)
    {
        // With at least 2 degrees of freedom, a quantile is within 1/√tail scales of a part's centre.
        double reach = 1 / Math.Sqrt(Math.Min(share, 1 - share)),
            low = parts.Min(part => part.Center - (reach * part.Scale)),
            range = parts.Max(part => part.Center + (reach * part.Scale)) - low;
        double Excess(double x) => parts.Sum(part => part.Weight * part.Below(low + (x * range))) - share;
        return MathNet.Numerics.RootFinding.Brent.TryFindRoot(Excess, 0, 1, 1e-11, 200, out double root) ? low + (root * range) : null;
    }
}
