using System.Numerics;
using System.Runtime.CompilerServices;
using static TrajMix.Core.Strips;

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

    public static Wide Exp(Wide a)
    {
        foreach (ref Strip strip in Of(ref a))
            strip = Exp(strip);
        return a;
    }

    /// <summary>results[i] = exp(scale · values[i]). The two may be the same.</summary>
    public static void Exps(double scale, WideVector values, WideVector results, int count)
    {
        for (int i = 0; i < count; i++)
        {
            Span<Strip> from = Of(ref values[i]),
                to = Of(ref results[i]);
            for (int k = 0; k < Wide.Lanes / Strip.Count; k++)
                to[k] = Exp(scale * from[k]);
        }
    }

    // a = k log 2 + r with |r| ≤ ½ log 2, where Taylor's series needs 13 terms.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Strip Exp(Strip a)
    {
        Strip shifted = All(Rounder + Bias).Plus(a, All(Log2E)),
            k = shifted - All(Rounder + Bias);
        Strip r = a.Plus(k, All(-Ln2High)).Plus(k, All(-Ln2Low)),
            r2 = r * r,
            r4 = r2 * r2;
        Strip low = Line(1 / 2.0, 1 / 6.0, r).Plus(Line(1 / 24.0, 1 / 120.0, r), r2);
        Strip middle = Line(1 / 720.0, 1 / 5040.0, r).Plus(Line(1 / 40320.0, 1 / 362880.0, r), r2);
        Strip high = Line(1 / 3628800.0, 1 / 39916800.0, r).Plus(Line(1 / 479001600.0, 1 / 6227020800.0, r), r2);
        Strip power = Vector.AsVectorDouble(Vector.AsVectorInt64(shifted) << MantissaBits);
        Strip result = power.Plus(power, r.Plus(r2, low.Plus(middle.Plus(high, r4), r4)));
        return IfBelow(a, All(SmallestExponent), Strip.Zero, IfBelow(All(LargestExponent), a, All(double.PositiveInfinity), result));
    }

    public static Wide Log(Wide a)
    {
        foreach (ref Strip strip in Of(ref a))
            strip = Log(strip);
        return a;
    }

    /// <summary>sums[i] += log values[i]. Both are contiguous.</summary>
    public static void AddLogs(WideVector values, WideVector sums, int count)
    {
        Span<Strip> from = values.AsStrips(count),
            to = sums.AsStrips(count);
        int i = 0;

        // Subjects with the same visits have the same determinants.
        while (i < from.Length && from[i] == from[0])
            i++;
        if (i < 2 || !IsOrdinary(from[0]))
            i = 0;
        else
        {
            Strip log = OrdinaryLog(from[0]);
            foreach (ref Strip sum in to[..i])
                sum += log;
        }

        // A call in this loop, however seldom it is made, would keep its constants out of the registers.
        for (; i < from.Length && IsOrdinary(from[i]); i++)
            to[i] += OrdinaryLog(from[i]);
        for (; i < from.Length; i++)
            to[i] += LogOutOfRange(from[i]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Strip Log(Strip a) => IsOrdinary(a) ? OrdinaryLog(a) : LogOutOfRange(a);

    /// <summary>For a from 10⁻³⁰⁷ to 10³⁰⁷ only. a = 2^k m with √½ ≤ m &lt; √2, and log m = 2 atanh s for s = (m − 1)/(m + 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Strip OrdinaryLog(Strip a)
    {
        Vector<long> bits = Vector.AsVectorInt64(a),
            biased = (bits + new Vector<long>(OneBits - RootHalfBits)) >>> MantissaBits;
        Strip k = Vector.AsVectorDouble(biased | Vector.AsVectorInt64(All(Rounder))) - All(Rounder + Bias);
        Strip f = Vector.AsVectorDouble(bits - (biased << MantissaBits) + new Vector<long>(OneBits)) - Strip.One;
        Strip s = f / (All(2) + f),
            z = s * s,
            z2 = z * z,
            z4 = z2 * z2;
        Strip low = Line(2 / 3.0, 2 / 5.0, z).Plus(Line(2 / 7.0, 2 / 9.0, z), z2);
        Strip high = Line(2 / 11.0, 2 / 13.0, z).Plus(Line(2 / 15.0, 2 / 17.0, z), z2).Plus(Line(2 / 19.0, 2 / 21.0, z), z4);

        // 2s = f − sf, which keeps the leading term exact.
        return f.Plus(s, (-f).Plus(z, low.Plus(high, z4))).Plus(k, All(Ln2Low)).Plus(k, All(Ln2High));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<long> InRange(Strip a) => Vector.GreaterThan(a, All(1e-307)) & Vector.LessThan(a, All(1e307));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsOrdinary(Strip a) => InRange(a) == Vector<long>.AllBitsSet;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Strip LogOutOfRange(Strip a) => Vector.ConditionalSelect(InRange(a), OrdinaryLog(a), Vector.Log(a));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Strip Line(double constant, double slope, Strip x) => All(constant).Plus(x, All(slope));
}
