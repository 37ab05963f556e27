using System.Numerics;
using MathNet.Numerics;
using static TrajMix.Core.Strips;

namespace TrajMix.Core;

/// <summary>
/// Standard normals, each confined to (upper − width, upper]. The probability is held as Mantissa · exp(Exponent), so it stays accurate
/// however far out the interval lies. An interval right of 0 is handled as its mirror image. Each step is a short loop over all of them,
/// so that their long chains of operations overlap.
/// </summary>
internal sealed class TruncatedNormals(int capacity, WideArena arena)
{
    // A finite stand-in for an open end, which keeps every product a number.
    public const double Open = 1e100;

    // Scaling an open end leaves it above this.
    public const double LargestWidth = 1e-20 * Open;

    // Below this width the difference of two tails has lost more than the midpoint rule does.
    private const double NarrowWidth = 1e-5;

    private readonly WideVector densities = arena.Vector(capacity),
        signs = arena.Vector(capacity),
        massesBelow = arena.Vector(capacity),
        ends = arena.Vector(capacity),
        scratch = arena.Vector(capacity);
    private bool isTwoSided;

    /// <summary>The caller fills these two in. The widths are read only if some are finite.</summary>
    public WideVector Uppers { get; } = arena.Vector(capacity);

    public WideVector Widths { get; } = arena.Vector(capacity);

    public WideVector Mantissas { get; } = arena.Vector(capacity);

    public WideVector Exponents { get; } = arena.Vector(capacity);

    public WideVector Means { get; } = arena.Vector(capacity);

    public WideVector Variances { get; } = arena.Vector(capacity);

    public static bool IsFinite(double width) => width < LargestWidth;

    /// <summary>Works out the probabilities and moments of the first so many.</summary>
    public void Set(int count, bool hasFiniteWidths)
    {
        isTwoSided = hasFiniteWidths;
        if (isTwoSided)
        {
            SetTwoSided(count);
            return;
        }
        SetMasses(Uppers, count);
        Span<Strip> uppers = Uppers.AsStrips(count),
            atUppers = densities.AsStrips(count),
            masses = Mantissas.AsStrips(count),
            means = Means.AsStrips(count),
            variances = Variances.AsStrips(count);
        for (int i = 0; i < uppers.Length; i++)
        {
            Strip mean = means[i] = -atUppers[i] / masses[i];
            variances[i] = Clamped(Strip.One.Plus(mean, uppers[i] - mean));
        }
    }

    /// <summary>Overwrites each share of an interval's probability with its quantile.</summary>
    public void Quantiles(WideVector shares, int count)
    {
        Span<Strip> values = shares.AsStrips(count),
            masses = Mantissas.AsStrips(count),
            exponents = Exponents.AsStrips(count),
            mirrors = signs.AsStrips(count),
            lows = massesBelow.AsStrips(count),
            directions = ends.AsStrips(count),
            tails = scratch.AsStrips(count);
        for (int i = 0; i < values.Length; i++)
        {
            // Exponent is 0 wherever the quantile can be positive.
            Strip sign = isTwoSided ? mirrors[i] : Strip.One,
                below = isTwoSided
                    ? lows[i].Plus(IfBelow(sign, Strip.Zero, Strip.One - values[i], values[i]), masses[i])
                    : values[i] * masses[i],
                tail = IfBelow(All(0.5), below, Strip.One - below, below);
            directions[i] = IfBelow(All(0.5), below, sign, -sign);
            (tails[i], values[i]) = (IfBelow(All(1e-300), tail, tail, All(1e-300)), exponents[i]);
        }
        WideMath.AddOrdinaryLogs(tails, values);
        NormalTail.Quantiles(values, tails);
        shares.SetProducts(shares, ends, count);
    }

    private static Strip Clamped(Strip variance) =>
        IfBelow(variance, Strip.Zero, Strip.Zero, IfBelow(Strip.One, variance, Strip.One, variance));

    // Sets the mass below each bound and the density there. Both are divided by exp(Exponent).
    private void SetMasses(WideVector bounds, int count)
    {
        Span<Strip> b = bounds.AsStrips(count),
            atBounds = densities.AsStrips(count),
            masses = Mantissas.AsStrips(count),
            exponents = Exponents.AsStrips(count);
        for (int i = 0; i < b.Length; i++)
        {
            Strip logKernel = -0.5 * b[i] * b[i];
            exponents[i] = IfBelow(b[i], Strip.Zero, logKernel, Strip.Zero);
            atBounds[i] = IfBelow(b[i], Strip.Zero, Strip.Zero, logKernel);
        }
        WideMath.Exps(1, atBounds, atBounds);
        NormalTail.MillsRatios(b, masses);
        for (int i = 0; i < b.Length; i++)
        {
            Strip tail = (atBounds[i] *= Constants.InvSqrt2Pi) * masses[i];
            masses[i] = IfBelow(b[i], Strip.Zero, tail, Strip.One - tail);
        }
    }

    private void SetTwoSided(int count)
    {
        for (int i = 0; i < count; i++)
        {
            signs[i] = Wide.Select(Uppers[i] + Uppers[i] > Widths[i], -1, 1);
            ends[i] = Wide.Select(signs[i] < 0, Widths[i] - Uppers[i], Uppers[i]);
            scratch[i] = Widths[i] - ends[i];
        }
        SetMasses(ends, count);
        NormalTail.MillsRatios(scratch.AsStrips(count), massesBelow.AsStrips(count));
        for (int i = 0; i < count * (Wide.Lanes / Strip.Count); i++)
            SubtractLowerTail(i, count);
    }

    // The moments come from the differences of −φ(x) and of −xφ(x) between the two ends.
    private void SubtractLowerTail(int i, int count)
    {
        Strip b = ends.AsStrips(count)[i],
            width = Widths.AsStrips(count)[i],
            density = densities.AsStrips(count)[i],
            a = b - width,
            lowDensity = Constants.InvSqrt2Pi * WideMath.Exp((-0.5 * b * b) - Exponents.AsStrips(count)[i] + (0.5 * width * (a + b))),
            mass = Mantissas.AsStrips(count)[i] - (massesBelow.AsStrips(count)[i] *= lowDensity),
            mean = (lowDensity - density) / mass,
            variance = Clamped((Strip.One + (((a * lowDensity) - (b * density)) / mass)).Plus(-mean, mean)),
            reach = width * (Strip.One + Vector.Abs(b));
        Mantissas.AsStrips(count)[i] = IfBelow(reach, All(NarrowWidth), width * density * (Strip.One + (0.5 * width * b)), mass);
        Means.AsStrips(count)[i] = signs.AsStrips(count)[i] * IfBelow(reach, All(NarrowWidth), b - (0.5 * width), mean);
        Variances.AsStrips(count)[i] = IfBelow(reach, All(NarrowWidth), Strip.Zero, variance);
    }
}
