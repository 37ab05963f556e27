using System.Collections.Concurrent;
using System.Numerics;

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
    public static double[] Generator(int points, int dimensions, bool smooth) =>
        Built
            .GetOrAdd((points, (int)BitOperations.RoundUpToPowerOf2((uint)dimensions), smooth), static key => new Lazy<double[]>(() =>
                Build(key.Points, key.Dimensions, key.Smooth)
            ))
            .Value;

    private static double[] Build(int points, int dimensions, bool smooth)
    {
        // The kernel is Σ cos(2πhx)/h^α over h ≠ 0, a Bernoulli polynomial. It is even, so half the points suffice.
        double[] products = new double[points / 2],
            generator = new double[dimensions];
        Array.Fill(products, 1);
        Wide Factor(int k, double z, double weight)
        {
            Wide x = (Wide.Indices + (k + 1)) * z;
            x -= Wide.Floor(x);
            Wide y = x * (1 - x),
                kernel = smooth ? Math.Pow(Math.PI, 4) * 2 / 3 * ((1.0 / 30) - (y * y)) : 2 * Math.PI * Math.PI * ((1.0 / 6) - y);
            return Wide.Load(products.AsSpan(k)) * (1 + (weight * kernel));
        }

        var random = new CounterRandom((ulong)points);
        for (int d = 0; d < dimensions; d++)
        {
            double weight = smooth ? 0.2 : 0.1 / (d + 1),
                least = double.PositiveInfinity;
            for (int candidate = 0; candidate < (d == 0 ? 1 : Candidates * (smooth ? 4 : 1)); candidate++)
            {
                double z = (d == 0 ? 1.0 : (2 * random.Next(points / 4)) + 1) / points;
                Wide error = 0;
                for (int k = 0; k < products.Length; k += Wide.Lanes)
                    error += Factor(k, z, weight) - 1;
                if (error.Sum() < least)
                    (least, generator[d]) = (error.Sum(), z);
            }
            for (int k = 0; k < products.Length; k += Wide.Lanes)
                Factor(k, generator[d], weight).CopyTo(products.AsSpan(k));
        }
        return generator;
    }
}
