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

    public Wide Mantissa, Exponent, Mean, Variance;

    private Wide sign, massBelow;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Wide LogProbability() => Exponent + Wide.Log(Mantissa);

    public void Set(Wide upper, Wide width)
    {
        bool twoSided = (width < 1e-20 * Open).Any;
        sign = twoSided ? Wide.Select(upper + upper > width, -1, 1) : 1;
        Wide b = twoSided ? Wide.Select(sign < 0, width - upper, upper) : upper, logKernel = -0.5 * b * b;

        // Every density and mass below is divided by exp(Exponent).
        Exponent = Wide.Select(b < 0, logKernel, 0);
        Wide density = (b > 0).Any ? Constants.InvSqrt2Pi * Wide.Exp(logKernel - Exponent) : Constants.InvSqrt2Pi;
        Wide tail = density * NormalTail.MillsRatio(Wide.Abs(b)), mass = Wide.Select(b < 0, tail, 1 - tail);
        Wide first = -density, second = -b * density;
        massBelow = 0;
        if (twoSided)
        {
            Wide a = b - width;
            Wide lowDensity = Constants.InvSqrt2Pi * Wide.Exp((logKernel - Exponent) + (0.5 * width * (a + b)));
            massBelow = lowDensity * NormalTail.MillsRatio(-a);
            (mass, first, second) = (mass - massBelow, first + lowDensity, second + (a * lowDensity));
        }

        Wide inverse = 1 / mass, mean = first * inverse, variance = 1 + (second * inverse) - (mean * mean);
        if (twoSided && (width < NarrowWidth).Any)
        {
            WideMask narrow = width * (1 + Wide.Abs(b)) < NarrowWidth;
            mass = Wide.Select(narrow, width * density * (1 + (0.5 * width * b)), mass);
            (mean, variance) = (Wide.Select(narrow, b - (0.5 * width), mean), Wide.Select(narrow, 0, variance));
        }
        (Mantissa, Mean, Variance) = (mass, sign * mean, Wide.Select(variance > 1, 1, Wide.Max(variance, 0)));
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
}
