using System.Numerics;
using MathNet.Numerics;
using static TrajMix.Core.Strips;

namespace TrajMix.Core;

/// <summary>The standard normal's tail and its inverse, in lanes, in forms that neither underflow nor lose digits far out.</summary>
internal static class NormalTail
{
    private const double Shift = 5,
        FarRadius = 40;

    // (x + 1) times Mills' ratio is nearly constant, and smooth in 1/(x + 5) over the whole half line.
    private static readonly Polynomial Mills = new(y => ScalarMills((1 / y) - Shift) * ((1 / y) - Shift + 1), 0, 1 / Shift);

    // With r = √(−2 log p), r − x is smooth in 1/√r from p = ½ down to r = FarRadius.
    private static readonly Polynomial Shortfall = new(
        y => (1 / (y * y)) - ScalarQuantile(1 / (y * y)),
        1 / Math.Sqrt(FarRadius),
        1 / Math.Sqrt(1.177)
    );

    /// <summary>Φ(−x)/φ(x), for x ≥ 0.</summary>
    public static Wide MillsRatio(Wide x)
    {
        Wide ratio = default;
        MillsRatios(Of(ref x), Of(ref ratio));
        return ratio;
    }

    /// <summary>The same at the absolute value of each of some numbers.</summary>
    public static void MillsRatios(ReadOnlySpan<Strip> values, Span<Strip> ratios)
    {
        for (int i = 0; i < values.Length; i++)
            ratios[i] = Strip.One / (Vector.Abs(values[i]) + All(Shift));
        Mills.Apply(ratios);
        for (int i = 0; i < values.Length; i++)
            ratios[i] /= Vector.Abs(values[i]) + Strip.One;
    }

    /// <summary>Overwrites each log Φ(−x), which is at most log ½, with its x ≥ 0.</summary>
    public static void Quantiles(Span<Strip> logTails, Span<Strip> scratch)
    {
        Strip farthest = Strip.Zero;
        for (int i = 0; i < logTails.Length; i++)
        {
            Strip radius = logTails[i] = Vector.SquareRoot(-2 * logTails[i]);
            scratch[i] = Strip.One / Vector.SquareRoot(radius);
            farthest = IfBelow(farthest, radius, radius, farthest);
        }
        Shortfall.Apply(scratch);
        if (Vector.GreaterThanAny(farthest, All(FarRadius)))
            for (int i = 0; i < logTails.Length; i++)
                scratch[i] = IfBelow(All(FarRadius), logTails[i], FarShortfall(logTails[i]), scratch[i]);
        for (int i = 0; i < logTails.Length; i++)
            logTails[i] -= scratch[i];
    }

    // Far out, x² = r² + 2 log(Mills(x)/√2π) contracts by 1/x² a round.
    private static Strip FarShortfall(Strip radius)
    {
        Strip x = radius,
            ratio = default;
        for (int round = 0; round < 4; round++)
        {
            MillsRatios(new(in x), new(ref ratio));
            x = Vector.SquareRoot(Vector.Abs((radius * radius) + (2 * WideMath.Log(ratio * Constants.InvSqrt2Pi))));
        }
        return radius - x;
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
