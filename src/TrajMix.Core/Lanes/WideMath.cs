using System.Numerics;
using System.Runtime.CompilerServices;
using static TrajMix.Core.Strips;

namespace TrajMix.Core;

/// <summary>
/// exp and log to two units in the last place. The framework's own evaluate one long chain of operations, and were the
/// largest cost of a small model. These use Estrin's scheme, whose chains are short, and their loops reduce many arguments before they
/// finish any. The polynomials interpolate at Chebyshev's points.
/// </summary>
[SkipLocalsInit]
internal static unsafe class WideMath
{
    // The strips that are reduced at a time.
    private const int Stretch = 32;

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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Strip Exp(Strip a) => new ReducedExp(a).Finish();

    /// <summary>results[i] = exp(scale · values[i]). Both are contiguous, and they may be the same.</summary>
    public static void Exps(double scale, WideVector values, WideVector results, int count) =>
        Exps(scale, values.AsStrips(count), results.AsStrips(count));

    public static void Exps(double scale, ReadOnlySpan<Strip> values, Span<Strip> results)
    {
        byte* room = stackalloc byte[(Stretch + 1) * sizeof(ReducedExp)];
        var reduced = (ReducedExp*)Aligned(room);
        Strip factor = All(scale);
        for (int first = 0; first < values.Length; first += Stretch)
        {
            ReadOnlySpan<Strip> from = values.Slice(first, Math.Min(Stretch, values.Length - first));
            Span<Strip> to = results.Slice(first, from.Length);
            for (int i = 0; i < from.Length; i++)
                reduced[i] = new(factor * from[i]);
            for (int i = 0; i < to.Length; i++)
                to[i] = reduced[i].Finish();
        }
    }

    public static Wide Log(Wide a)
    {
        foreach (ref Strip strip in Of(ref a))
            strip = Log(strip);
        return a;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Strip Log(Strip a) => IsOrdinary(a) ? new ReducedLog(a).Finish() : LogOutOfRange(a);

    /// <summary>sums[i] += log values[i]. Both are contiguous.</summary>
    public static void AddLogs(WideVector values, WideVector sums, int count)
    {
        Span<Strip> from = values.AsStrips(count),
            to = sums.AsStrips(count);

        // Subjects with the same visits have the same determinants.
        int same = 0;
        while (same < from.Length && from[same] == from[0])
            same++;
        if (same < 2)
            same = 0;
        else
        {
            Strip log = Log(from[0]);
            foreach (ref Strip sum in to[..same])
                sum += log;
        }

        int end = same;
        while (end < from.Length && IsOrdinary(from[end]))
            end++;
        AddOrdinaryLogs(from[same..end], to[same..end]);
        for (int i = end; i < from.Length; i++)
            to[i] += LogOutOfRange(from[i]);
    }

    /// <summary>The same for values from 10⁻³⁰⁷ to 10³⁰⁷ only.</summary>
    public static void AddOrdinaryLogs(ReadOnlySpan<Strip> values, Span<Strip> sums)
    {
        byte* room = stackalloc byte[(Stretch + 1) * sizeof(ReducedLog)];
        var reduced = (ReducedLog*)Aligned(room);
        for (int first = 0; first < values.Length; first += Stretch)
        {
            ReadOnlySpan<Strip> from = values.Slice(first, Math.Min(Stretch, values.Length - first));
            Span<Strip> to = sums.Slice(first, from.Length);
            for (int i = 0; i < from.Length; i++)
                reduced[i] = new(from[i]);
            for (int i = 0; i < to.Length; i++)
                to[i] += reduced[i].Finish();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void* Aligned(byte* room) => room + (-(nint)room & (sizeof(Strip) - 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<long> InRange(Strip a) => Vector.GreaterThan(a, All(1e-307)) & Vector.LessThan(a, All(1e307));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsOrdinary(Strip a) => InRange(a) == Vector<long>.AllBitsSet;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Strip LogOutOfRange(Strip a) => Vector.ConditionalSelect(InRange(a), new ReducedLog(a).Finish(), Vector.Log(a));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Strip Line(double constant, double slope, Strip x) => All(constant).Plus(x, All(slope));

    // a = k log 2 + r, with |r| ≤ ½ log 2. At a = 710, the bits of 2^k are those of ∞.
    private readonly struct ReducedExp
    {
        private readonly Strip power,
            r;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ReducedExp(Strip a)
        {
            Strip underflows = Vector.AsVectorDouble(Vector.LessThan(a, All(SmallestExponent)));
            a = Vector.AndNot(IfBelow(All(LargestExponent), a, All(LargestExponent + 1), a), underflows);
            Strip shifted = All(Rounder + Bias).Plus(a, All(Log2E)),
                k = shifted - All(Rounder + Bias);
            power = Vector.AndNot(Vector.AsVectorDouble(Vector.AsVectorInt64(shifted) << MantissaBits), underflows);
            r = a.Plus(k, All(-Ln2High)).Plus(k, All(-Ln2Low));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Strip Finish()
        {
            Strip r2 = r * r,
                r4 = r2 * r2;
            Strip low = Line(0.5000000000000001, 0.16666666666666669, r).Plus(Line(0.04166666666662413, 0.008333333333330062, r), r2),
                middle = Line(1.3888888917213717e-3, 1.9841269863053618e-4, r)
                    .Plus(Line(2.4801521295954376e-5, 2.7557268459997064e-6, r), r2),
                high = Line(2.7620088445409746e-7, 2.510038549551032e-8, r);
            return power.Plus(power, r.Plus(r2, low.Plus(middle.Plus(high, r4), r4)));
        }
    }

    // a = 2^k (1 + f) with √½ ≤ 1 + f < √2, and log(1 + f) = 2 atanh s for s = f/(2 + f).
    private readonly struct ReducedLog
    {
        private readonly Strip k,
            f,
            s;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ReducedLog(Strip a)
        {
            Vector<long> bits = Vector.AsVectorInt64(a),
                biased = (bits + new Vector<long>(OneBits - RootHalfBits)) >>> MantissaBits;
            k = Vector.AsVectorDouble(biased | Vector.AsVectorInt64(All(Rounder))) - All(Rounder + Bias);
            f = Vector.AsVectorDouble(bits - (biased << MantissaBits) + new Vector<long>(OneBits)) - Strip.One;
            s = f / (All(2) + f);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Strip Finish()
        {
            Strip z = s * s,
                z2 = z * z;
            Strip low = Line(0.666666666666667, 0.39999999999899444, z).Plus(Line(0.2857142862600327, 0.22222211130259878, z), z2),
                high = Line(0.18182889455674947, 0.15331710618210773, z).Plus(All(0.14616585424888623), z2);

            // 2s = f − sf, which keeps the leading term exact.
            return f.Plus(s, (-f).Plus(z, low.Plus(high, z2 * z2))).Plus(k, All(Ln2Low)).Plus(k, All(Ln2High));
        }
    }
}
