namespace TrajMix.Reference;

/// <summary>
/// A random rectangle like a subject's censored cells: a random effect from 0.3 to 4 times the errors' size, serial correlation
/// from −0.7 to 0.92 or none, and limits from 2.5 standard deviations below the mean to 2 above, some of them intervals.
/// </summary>
public sealed class ChainProblem
{
    private readonly double[] loadings,
        correlations;

    public ChainProblem(int cells, int seed, bool serial)
    {
        var random = new Random((100 * seed) + cells);
        double Uniform(double low, double high) => low + ((high - low) * random.NextDouble());
        double ratio = Math.Exp(Uniform(-1.2, 1.4)),
            phi = !serial ? 0
            : seed % 5 == 0 ? Uniform(-0.7, 0)
            : Uniform(0, 0.92);
        double level = Uniform(-2.5, 2),
            slope = Uniform(-1, 1);
        loadings = [.. Enumerable.Range(0, cells).Select(i => ratio * (1 + (0.5 * slope * i / cells)))];
        correlations = Array.ConvertAll(loadings, _ => phi <= 0 ? phi : Math.Pow(phi, Uniform(0.5, 1.5)));
        Upper =
        [
            .. loadings.Select(
                (_, i) => Math.Sqrt(1 + (ratio * ratio)) * (level + (slope * ((i / (double)cells) - 0.5)) + Uniform(0, 0.2))
            ),
        ];
        Lower = Array.ConvertAll(Upper, upper => seed % 7 == 3 ? upper - Uniform(1, 2) : double.NegativeInfinity);
    }

    public double[] Lower { get; }

    public double[] Upper { get; }

    public double Covariance(int i, int j) =>
        (loadings[i] * loadings[j])
        + correlations[(Math.Min(i, j) + 1)..(Math.Max(i, j) + 1)].Aggregate(1.0, (product, rho) => product * rho);

    /// <summary>log P for a t vector with these degrees of freedom, or a normal one.</summary>
    public double LogProbability(double df = double.PositiveInfinity, int panels = 2) =>
        Math.Log(
            RectangleReference.OverScale(
                df / 2,
                df / 2,
                root =>
                    RectangleReference.FactorAndChain(
                        loadings,
                        correlations,
                        Array.ConvertAll(Lower, bound => root * bound),
                        Array.ConvertAll(Upper, bound => root * bound),
                        panels
                    ),
                panels: 1
            )
        );
}
