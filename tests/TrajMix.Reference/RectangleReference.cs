using MathNet.Numerics;
using MathNet.Numerics.Integration;

namespace TrajMix.Reference;

/// <summary>Probabilities of rectangles by brute force: nested Gauss–Legendre rules on the plain normal density.</summary>
public static class RectangleReference
{
    private const double Reach = 7.5;

    private static readonly GaussLegendreRule Legendre = new(0, 1, 40);

    public static double NormalCdf(double x) => 0.5 * SpecialFunctions.Erfc(-x / Math.Sqrt(2));

    /// <summary>The nodes and weights of a composite rule.</summary>
    public static IEnumerable<(double X, double Weight)> Nodes(double low, double high, int panels = 1) =>
        Enumerable
            .Range(0, high > low ? panels : 0)
            .SelectMany(panel =>
                Enumerable
                    .Range(0, Legendre.Order)
                    .Select(i =>
                        (low + ((high - low) * (panel + Legendre.GetAbscissa(i)) / panels), (high - low) / panels * Legendre.GetWeight(i))
                    )
            );

    /// <summary>The mean of a function of √τ, where τ is gamma with this shape and rate; its value at 1 if they are infinite.</summary>
    public static double OverScale(double shape, double rate, Func<double, double> function, int panels = 2)
    {
        if (double.IsPositiveInfinity(shape))
            return function(1);
        double center = Math.Sqrt(shape / rate),
            spread = center / Math.Sqrt(4 * shape);
        return Nodes(Math.Max(0, center - (12 * spread)), center + (10 * spread), panels)
            .Sum(node =>
                node.Weight
                * function(node.X)
                * 2
                * Math.Exp(
                    (shape * Math.Log(rate))
                        + (((2 * shape) - 1) * Math.Log(node.X))
                        - (rate * node.X * node.X)
                        - SpecialFunctions.GammaLn(shape)
                )
            );
    }

    /// <summary>P(lower &lt; Lx ≤ upper) for a standard normal x and a lower triangular L. The cost is 40 to the power of its order less one.</summary>
    public static double Nested(double[][] factor, double[] lower, double[] upper) =>
        Nested(factor, lower, upper, new double[lower.Length], 0);

    /// <summary>
    /// P(lower &lt; d ≤ upper) where d_i = loading_i · u + e_i, u is standard normal, and e is a Markov chain with standard normal
    /// margins and these correlations between neighbours. A forward recursion makes it practical in any dimension.
    /// </summary>
    public static double FactorAndChain(double[] loadings, double[] correlations, double[] lower, double[] upper, int panels = 1)
    {
        double Height(double u, int fineness) =>
            Density(u) * Chain(Array.ConvertAll(loadings, loading => loading * u), correlations, lower, upper, fineness);

        // Many cells can pull u far from 0, so a rough scan first finds where the integrand lies.
        (int U, double Height)[] scan = [.. Enumerable.Range(-16, 33).Select(u => (u, Height(u, 1)))];
        int[] inside = [.. scan.Where(point => point.Height >= 1e-10 * scan.Max(other => other.Height)).Select(point => point.U)];
        return Nodes(inside[0] - 1, inside[^1] + 1, 1 + panels).Sum(u => u.Weight * Height(u.X, panels));
    }

    private static double Chain(double[] shifts, double[] correlations, double[] lower, double[] upper, int panels)
    {
        (double X, double Weight)[] previous = [(0, 1)];
        for (int i = 0; i < shifts.Length; i++)
        {
            double rho = i == 0 ? 0 : correlations[i],
                spread = Math.Sqrt(1 - (rho * rho));
            (double X, double Weight)[] from = rho == 0 ? [(0, previous.Sum(node => node.Weight))] : previous;
            previous =
            [
                .. Nodes(Math.Max(-Reach, lower[i] - shifts[i]), Math.Min(Reach, upper[i] - shifts[i]), panels)
                    .Select(node =>
                    {
                        double sum = 0;
                        foreach ((double x, double weight) in from)
                            sum += weight * Density((node.X - (rho * x)) / spread);
                        return (node.X, node.Weight * sum / spread);
                    }),
            ];
        }
        return previous.Sum(node => node.Weight);
    }

    private static double Density(double x) => Math.Exp(-0.5 * x * x) / Math.Sqrt(2 * Math.PI);

    private static double Nested(double[][] factor, double[] lower, double[] upper, double[] x, int i)
    {
        double shift = DenseLikelihood.Dot(factor[i].AsSpan(0, i), x),
            low = (lower[i] - shift) / factor[i][i],
            high = (upper[i] - shift) / factor[i][i];
        if (i == x.Length - 1)
            return low > 0 ? NormalCdf(-low) - NormalCdf(-high) : NormalCdf(high) - NormalCdf(low);

        // An interval far from 0 has its mass at its near end.
        (double from, double to) = (
            Math.Max(low, Math.Min(-Reach, high - (Reach / 2))),
            Math.Min(high, Math.Max(Reach, low + (Reach / 2)))
        );
        double sum = 0;
        for (int node = 0; node < Legendre.Order; node++)
        {
            x[i] = from + ((to - from) * Legendre.GetAbscissa(node));
            sum += (to - from) * Legendre.GetWeight(node) * Density(x[i]) * Nested(factor, lower, upper, x, i + 1);
        }
        return sum;
    }
}
