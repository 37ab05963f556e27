using CsCheck;

namespace TrajMix.Tests;

internal static class Numeric
{
    /// <summary>Fails unless the difference is within the tolerance, relative to 1 or to the expected value if that is larger.</summary>
    public static void Close(double expected, double actual, double tolerance, string what = "") =>
        Assert.True(
            double.IsFinite(expected) && Math.Abs(expected - actual) <= tolerance * Math.Max(1, Math.Abs(expected)),
            $"{what}: expected {expected:R}, found {actual:R}"
        );

    public static void Relative(double expected, double? actual, double tolerance, string what = "") =>
        Assert.True(
            Math.Abs(expected - (actual ?? double.NaN)) <= tolerance * Math.Abs(expected),
            $"{what}: expected {expected:R}, found {actual:R}"
        );

    /// <summary>The derivative along one coordinate, by a five-point stencil.</summary>
    public static double Derivative(Func<double[], double> function, double[] point, int coordinate, double step = 1e-3)
    {
        double At(double shift)
        {
            double[] moved = [.. point];
            moved[coordinate] += shift;
            return function(moved);
        }
        return ((8 * (At(step) - At(-step))) - (At(2 * step) - At(-2 * step))) / (12 * step);
    }

    /// <summary>
    /// Checks a property on seeds from a fixed stream. CsCheck's own seed fixes only its first sample,
    /// so its generator is driven directly and every run sees the same cases.
    /// </summary>
    public static void ForSeeds(int count, Action<int> property)
    {
        var stream = new PCG(1, 20260101);
        for (int i = 0; i < count; i++)
        {
            int seed = Gen.Int[0, int.MaxValue - 1].Generate(stream, null, out _);
            try
            {
                property(seed);
            }
            catch (Exception error)
            {
                throw new Xunit.Sdk.XunitException($"Seed {seed}: {error.Message}", error);
            }
        }
    }

    /// <summary>Checks it on plain cases, and then on some that are extended by <see cref="RandomAdditions"/>.</summary>
    public static void ForSeeds(int plain, int extended, Action<int, bool> property)
    {
        ForSeeds(plain, seed => property(seed, false));
        ForSeeds(extended, seed => property(seed, true));
    }
}
