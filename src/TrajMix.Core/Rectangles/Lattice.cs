using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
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
        WideVector products = arena.Vector(count);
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
                if (Error(products.AsStrips(count), z, smooth) is var error && error < least)
                    (least, generator[d]) = (error, z);
            }
            Extend(products.AsStrips(count), generator[d], weight, smooth);
        }
        GC.KeepAlive(arena);
        return generator;
    }

    // The part of the worst-case error that a further dimension's z decides.
    private static double Error(ReadOnlySpan<Strip> products, double z, bool smooth)
    {
        Wide sums = 0;
        Span<Strip> parts = Of(ref sums);
        for (int part = 0; part < parts.Length; part++)
        {
            Strip sum = Strip.Zero,
                places = Strip.Indices + All((part * Strip.Count) + 1);
            for (int k = part; k < products.Length; k += parts.Length, places += All(Wide.Lanes))
                sum = sum.Plus(products[k], Kernel(places * z, smooth));
            parts[part] = sum;
        }
        return sums.Sum();
    }

    // Multiplies each point's product by a further dimension's factor.
    private static void Extend(Span<Strip> products, double z, double weight, bool smooth)
    {
        weight *= smooth ? Math.Pow(Math.PI, 4) * 2 / 3 : 2 * Math.PI * Math.PI;
        for (int k = 0; k < products.Length; k++)
            products[k] *= Strip.One + (weight * Kernel((Strip.Indices + All((k * Strip.Count) + 1)) * z, smooth));
    }

    // A multiple of Σ cos(2πhx)/h^α over h ≠ 0, which is a Bernoulli polynomial.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Strip Kernel(Strip x, bool smooth)
    {
        x -= Vector.Floor(x);
        Strip y = x.Plus(-x, x);
        return smooth ? All(1.0 / 30).Plus(-y, y) : All(1.0 / 6) - y;
    }
}
