namespace TrajMix.Core;

/// <summary>
/// B-splines and their integrals from the first knot: M-splines and I-splines, up to a factor each. The B-splines sum to 1, and beyond the
/// outer knots they keep their last values. Degree 0 gives the indicators of the pieces, each of which includes its upper end.
/// </summary>
/// <param name="degree">That of the B-splines.</param>
/// <param name="knots">In rising order, with the two outer ones.</param>
internal sealed class IntegratedSplines(int degree, double[] knots)
{
    private readonly SplineBasis own = new(degree, knots[1..^1], knots[0], knots[^1], dropsFirst: false),
        higher = new(degree + 1, knots[1..^1], knots[0], knots[^1], dropsFirst: false);

    public int Count => knots.Length + degree - 1;

    public double[] Values(double x) => own.At(Math.Clamp(degree == 0 ? Math.BitDecrement(x) : x, knots[0], knots[^1]), derivative: 0);

    // The integral of a B-spline is its whole area times the sum of the later B-splines of one degree more.
    public double[] Integrals(double x)
    {
        double nearest = Math.Clamp(x, knots[0], knots[^1]),
            later = 0;
        double[] next = higher.At(nearest, derivative: 0),
            integrals = new double[Count];
        for (int k = Count - 1; k >= 0; k--)
        {
            later += next[k + 1];
            integrals[k] = later * (knots[Math.Min(k + 1, knots.Length - 1)] - knots[Math.Max(k - degree, 0)]) / (degree + 1);
        }
        if (x != nearest)
            Dense.AddScaled(integrals, x - nearest, Values(nearest));
        return integrals;
    }
}
