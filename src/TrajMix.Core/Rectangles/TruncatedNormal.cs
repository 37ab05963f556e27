using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace TrajMix.Core;

/// <summary>
/// Eight standard normals, each confined to (upper − width, upper]. The probability is held as Mantissa · exp(Exponent),
/// so it stays accurate however far out the interval lies. An interval right of 0 is handled as its mirror image.
/// </summary>
internal struct TruncatedNormal
{
    // Below this width the difference of two tails has lost more than the midpoint rule does.
    private const double NarrowWidth = 1e-5;

    // A finite stand-in for an open end, which keeps every product a number.
    public const double Open = 1e100;

    public Wide Mantissa,
        Exponent,
        Mean,
        Variance;

    private Wide sign,
        massBelow;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Wide LogProbability() => Exponent + Wide.Log(Mantissa);

    // The work is split into small methods because, without AVX-512, a large one exhausts the compiler's budget for inlining.
    public void Set(Wide upper, Wide width)
    {
        if ((width < 1e-20 * Open).Any)
        {
            SetTwoSided(upper, width);
            return;
        }
        sign = 1;
        massBelow = 0;
        Wide density = SetMass(upper);
        SetMoments(-density, -upper * density);
    }

    /// <summary>The quantile at the given share of the interval's probability.</summary>
    public readonly Wide Quantile(Wide share)
    {
        // Exponent is 0 wherever the quantile can be positive.
        Wide below = massBelow.Plus(Wide.Select(sign < 0, 1 - share, share), Mantissa);
        WideMask positive = below > 0.5;
        Wide tail = Wide.Max(Wide.Select(positive, 1 - below, below), 1e-300);
        Wide distance = sign * NormalTail.Quantile(Exponent + Wide.Log(tail));
        return Wide.Select(positive, distance, -distance);
    }

    // Sets the mass below b and returns the density there. Both are divided by exp(Exponent).
    private Wide SetMass(Wide b)
    {
        Wide logKernel = -0.5 * b * b;
        Exponent = Wide.Select(b < 0, logKernel, 0);
        Wide density = (b > 0).Any ? Constants.InvSqrt2Pi * Wide.Exp(logKernel - Exponent) : Constants.InvSqrt2Pi;
        Wide tail = density * NormalTail.MillsRatio(Wide.Abs(b));
        Mantissa = Wide.Select(b < 0, tail, 1 - tail);
        return density;
    }

    // From the differences of −φ(x) and of −xφ(x) between the two ends.
    private void SetMoments(Wide first, Wide second)
    {
        Wide inverse = 1 / Mantissa,
            mean = first * inverse,
            variance = ((Wide)1).Plus(second, inverse).Minus(mean, mean);
        Mean = sign * mean;
        Variance = Wide.Select(variance > 1, 1, Wide.Max(variance, 0));
    }

    private void SetTwoSided(Wide upper, Wide width)
    {
        sign = Wide.Select(upper + upper > width, -1, 1);
        Wide b = Wide.Select(sign < 0, width - upper, upper),
            a = b - width,
            density = SetMass(b);
        Wide lowDensity = Constants.InvSqrt2Pi * Wide.Exp(((-0.5 * b * b) - Exponent) + (0.5 * width * (a + b)));
        massBelow = lowDensity * NormalTail.MillsRatio(-a);
        Mantissa -= massBelow;
        SetMoments(lowDensity - density, (a * lowDensity) - (b * density));
        if ((width < NarrowWidth).Any)
            UseMidpoints(b, width, density);
    }

    private void UseMidpoints(Wide b, Wide width, Wide density)
    {
        WideMask narrow = width * (1 + Wide.Abs(b)) < NarrowWidth;
        Mantissa = Wide.Select(narrow, width * density * (1 + (0.5 * width * b)), Mantissa);
        Mean = Wide.Select(narrow, sign * (b - (0.5 * width)), Mean);
        Variance = Wide.Select(narrow, 0, Variance);
    }
}
