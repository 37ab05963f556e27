using System.Collections.Concurrent;
using System.Numerics;
using static TrajMix.Core.Strips;

namespace TrajMix.Core;

/// <summary>
/// Generating vectors of rank-1 lattices, built component by component: each is the best of some candidates by the worst-case
/// error in a Korobov space whose later dimensions weigh less. Building one costs about as much as a few integrals with it.
/// </summary>
internal static class Lattice
{
    private const int Candidates = 128;

    private static readonly ConcurrentDictionary<(int Points, int Dimensions, bool Smooth), Lazy<double[]>> Built = new();

    /// <summary>z/N for each dimension, so that point k is the fractional part of k times it. It is built on first use, and kept.</summary>
    public static double[] Generator(int points, int dimensions, bool smooth)
    {
        // A longer vector begins with the shorter one, so many dimensions can share a few builds.
        int built = dimensions <= 8 ? dimensions : (int)BitOperations.RoundUpToPowerOf2((uint)dimensions);
        return Built.GetOrAdd((points, built, smooth), static key => new(() => Build(key.Points, key.Dimensions, key.Smooth))).Value;
    }

    private static double[] Build(int points, int dimensions, bool smooth)
    {
        // The kernel is even, so half the points suffice.
        var arena = new WideArena();
        int count = points / 2 / Wide.Lanes;
        (WideVector products, WideVector trial) = (arena.Vector(count), arena.Vector(count));
        products.AsDoubles(points / 2).Fill(1);
        double[] generator = new double[dimensions];
        var random = new CounterRandom((ulong)points);
        for (int d = 0; d < dimensions; d++)
        {
            double weight = smooth ? 0.2 : 0.1 / (d + 1),
                least = double.PositiveInfinity;
            for (int candidate = 0; candidate < (d == 0 ? 1 : Candidates * (smooth ? 4 : 1)); candidate++)
            {
                double z = (d == 0 ? 1.0 : (2 * random.Next(points / 4)) + 1) / points;
                Extend(products.AsStrips(count), z, weight, smooth, trial.AsStrips(count));
                Wide error = 0;
                for (int k = 0; k < count; k++)
                    error += trial[k] - 1;
                if (error.Sum() < least)
                    (least, generator[d]) = (error.Sum(), z);
            }
            Extend(products.AsStrips(count), generator[d], weight, smooth, products.AsStrips(count));
        }
        GC.KeepAlive(arena);
        return generator;
    }

    // Multiplies each point's product by a further dimension's factor. Its kernel is Σ cos(2πhx)/h^α over h ≠ 0, a Bernoulli polynomial.
    private static void Extend(ReadOnlySpan<Strip> products, double z, double weight, bool smooth, Span<Strip> results)
    {
        double fourth = Math.Pow(Math.PI, 4) * 2 / 3;
        for (int k = 0; k < products.Length; k++)
        {
            Strip x = (Strip.Indices + All((k * Strip.Count) + 1)) * z;
            x -= Vector.Floor(x);
            Strip y = x * (Strip.One - x),
                kernel = smooth ? fourth * (All(1.0 / 30) - (y * y)) : 2 * Math.PI * Math.PI * (All(1.0 / 6) - y);
            results[k] = products[k] * (Strip.One + (weight * kernel));
        }
    }
}
