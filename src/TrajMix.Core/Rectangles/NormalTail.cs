using MathNet.Numerics;

namespace TrajMix.Core;

/// <summary>The standard normal's tail and its inverse, in lanes, in forms that neither underflow nor lose digits far out.</summary>
internal static class NormalTail
{
    private const double Shift = 5,
        FarRadius = 40;

    // (x + 1) times Mills' ratio is nearly constant, and smooth in 1/(x + 5) over the whole half line.
    private static readonly Polynomial Mills = new(y => ScalarMills((1 / y) - Shift) * ((1 / y) - Shift + 1), 0, 1 / Shift, 24);

    // With r = √(−2 log p), r − x is smooth in 1/√r from p = ½ down to r = FarRadius.
    private static readonly Polynomial Shortfall = new(
        y => (1 / (y * y)) - ScalarQuantile(1 / (y * y)),
        1 / Math.Sqrt(FarRadius),
        1 / Math.Sqrt(1.177),
        24
    );

    /// <summary>Φ(−x)/φ(x), for x ≥ 0.</summary>
    public static Wide MillsRatio(Wide x)
    {
        Wide both = 1 / ((x + Shift) * (x + 1));
        return Mills.At(both * (x + 1)) * both * (x + Shift);
    }

    /// <summary>The x ≥ 0 with log Φ(−x) = <paramref name="logTail"/>, which is at most log ½.</summary>
    public static Wide Quantile(Wide logTail)
    {
        Wide radius = Wide.Sqrt(-2 * logTail),
            x = radius - Shortfall.At(1 / Wide.Sqrt(radius));
        if (!(radius > FarRadius).Any)
            return x;

        // Far out, x² = r² + 2 log(Mills(x)/√2π) contracts by 1/x² a round.
        Wide far = radius;
        for (int round = 0; round < 4; round++)
            far = Wide.Sqrt(Wide.Abs((2 * Wide.Log(MillsRatio(far) * Constants.InvSqrt2Pi)) - (2 * logTail)));
        return Wide.Select(radius > FarRadius, far, x);
    }

    // Laplace's continued fraction takes over before the exponential can cost digits.
    private static double ScalarMills(double x)
    {
        if (x < 2)
            return Constants.SqrtPiOver2 * SpecialFunctions.Erfc(x / Constants.Sqrt2) * Math.Exp(0.5 * x * x);
        double fraction = x;
        for (int k = 150; k > 0; k--)
            fraction = x + (k / fraction);
        return 1 / fraction;
    }

    // Newton's method on log Φ(−x) + r²/2, whose slope is −1/Mills(x).
    private static double ScalarQuantile(double radius)
    {
        double x = radius - ((Math.Log(radius) + Constants.LogSqrt2Pi) / radius);
        for (int round = 0; round < 6; round++)
        {
            double mills = ScalarMills(x);
            x += mills * (Math.Log(mills) - Constants.LogSqrt2Pi + (0.5 * (radius - x) * (radius + x)));
        }
        return x;
    }
}
