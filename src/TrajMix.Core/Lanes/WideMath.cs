using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace TrajMix.Core;

/// <summary>
/// exp and log to two units in the last place. The framework's own evaluate one long chain of operations, and were the
/// largest cost of a small model; these use Estrin's scheme, whose chains are short.
/// </summary>
internal static class WideMath
{
    // Smaller exponentials would make denormal products, which are slow and change no sum.
    private const double SmallestExponent = -300,
        LargestExponent = 709;
    private const double Ln2High = 0.6931471803691238,
        Ln2Low = 1.9082149292705877e-10,
        Log2E = 1.4426950408889634;

    // Adding 1.5 · 2^52 rounds to a whole number, and leaves it in the low bits.
    private const double Rounder = 6755399441055744;
    private const int MantissaBits = 52,
        Bias = 1023;
    private const long RootHalfBits = 0x3FE6A09E667F3BCD,
        OneBits = 0x3FF0000000000000;

    public static Wide Exp(Wide a) => InlineExp(a);

    /// <summary>results[i] = exp(scale · values[i]). The two may be the same. With no call between them, the exponentials overlap.</summary>
    public static void Exps(double scale, WideVector values, WideVector results, int count)
    {
        Wide factor = scale;
        for (int i = 0; i < count; i++)
            results[i] = InlineExp(factor * values[i]);
    }

    // a = k log 2 + r with |r| ≤ ½ log 2, where Taylor's series needs 13 terms.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Wide InlineExp(Wide a)
    {
        Wide shifted = ((Wide)(Rounder + Bias)).Plus(a, Log2E),
            k = shifted - (Rounder + Bias);
        Wide r = a.Plus(k, -Ln2High).Plus(k, -Ln2Low),
            r2 = r * r,
            r4 = r2 * r2;
        Wide low = Line(1 / 2.0, 1 / 6.0, r).Plus(Line(1 / 24.0, 1 / 120.0, r), r2);
        Wide middle = Line(1 / 720.0, 1 / 5040.0, r).Plus(Line(1 / 40320.0, 1 / 362880.0, r), r2);
        Wide high = Line(1 / 3628800.0, 1 / 39916800.0, r).Plus(Line(1 / 479001600.0, 1 / 6227020800.0, r), r2);
        Wide power = new((shifted.Vector.AsInt64() << MantissaBits).AsDouble());
        Wide result = power.Plus(power, r.Plus(r2, low.Plus(middle.Plus(high, r4), r4)));
        return Wide.Select(a < SmallestExponent, 0, Wide.Select(a > LargestExponent, double.PositiveInfinity, result));
    }

    public static Wide Log(Wide a) => InlineLog(a);

    /// <summary>sums[i] += log values[i]. With no call between them, the logarithms' long chains overlap.</summary>
    public static void AddLogs(WideVector values, WideVector sums, int count)
    {
        for (int i = 0; i < count; i++)
            sums[i] += InlineLog(values[i]);
    }

    // a = 2^k m with √½ ≤ m < √2, and log m = 2 atanh s for s = (m − 1)/(m + 1).
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Wide InlineLog(Wide a)
    {
        Vector512<long> bits = a.Vector.AsInt64(),
            biased = (bits + Vector512.Create(OneBits - RootHalfBits)) >>> MantissaBits;
        Wide k = new Wide((biased | Vector512.Create(Rounder).AsInt64()).AsDouble()) - (Rounder + Bias);
        Wide f = new Wide((bits - (biased << MantissaBits) + Vector512.Create(OneBits)).AsDouble()) - 1;
        WideMask isExtreme = Wide.Abs(k) > Bias - 2;
        return isExtreme.Any ? LogOutOfRange(a, isExtreme, k, f) : LogOfParts(k, f);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Wide LogOutOfRange(Wide a, WideMask isExtreme, Wide k, Wide f) =>
        Wide.Select(isExtreme, new(Vector512.Log(a.Vector)), LogOfParts(k, f));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Wide LogOfParts(Wide k, Wide f)
    {
        Wide s = f / (2 + f),
            z = s * s,
            z2 = z * z,
            z4 = z2 * z2;
        Wide low = Line(2 / 3.0, 2 / 5.0, z).Plus(Line(2 / 7.0, 2 / 9.0, z), z2);
        Wide high = Line(2 / 11.0, 2 / 13.0, z).Plus(Line(2 / 15.0, 2 / 17.0, z), z2).Plus(Line(2 / 19.0, 2 / 21.0, z), z4);

        // 2s = f − sf, which keeps the leading term exact.
        return f.Plus(s, (-f).Plus(z, low.Plus(high, z4))).Plus(k, Ln2Low).Plus(k, Ln2High);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Wide Line(double constant, double slope, Wide x) => ((Wide)constant).Plus(x, slope);
}
