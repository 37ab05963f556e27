using MathNet.Numerics;

namespace TrajMix.Core;

/// <summary>
/// A trapezoid rule in σ = log(τ/τ̂), where τ/τ̂ is gamma with shape and rate a. The whole integrand is a mixture of such
/// laws with a larger shape, so the spacing that their Fourier transform Γ(A + iω)/Γ(A) allows is safe for any bounds.
/// </summary>
internal readonly struct LogGammaGrid
{
    private const double StirlingLimit = 15,
        SeriesLimit = 0.02;

    private readonly double shape,
        logConstant,
        remainderSlope;

    public LogGammaGrid(double shape, int cells, double tolerance)
    {
        this.shape = shape;
        double full = shape + (0.5 * cells),
            decay = -Math.Log(tolerance),
            omega = Math.Sqrt(2 * full * decay) + decay;
        for (int round = 0; round < 4; round++)
        {
            double ratio = omega / full,
                angle = Math.Atan(ratio);
            omega -= ((omega * angle) - (0.5 * (full - 0.5) * Math.Log(1 + (ratio * ratio))) - decay) / angle;
        }
        Spacing = 2 * Math.PI / omega;

        // What Stirling's formula leaves of log Γ(a), and its derivative.
        double x = 1 / shape,
            square = x * x;
        (double remainder, remainderSlope) =
            shape < StirlingLimit
                ? (
                    SpecialFunctions.GammaLn(shape) - ((shape - 0.5) * Math.Log(shape)) + shape - Constants.LogSqrt2Pi,
                    SpecialFunctions.DiGamma(shape) - Math.Log(shape) + (0.5 * x)
                )
                : (
                    x * ((1.0 / 12) - (square * ((1.0 / 360) - (square / 1260)))),
                    -square * ((1.0 / 12) - (square * ((1.0 / 120) - (square / 252))))
                );
        logConstant = Math.Log(Spacing * Math.Sqrt(shape)) - Constants.LogSqrt2Pi - remainder;
    }

    public double Spacing { get; }

    public double LogWeight(double sigma) => logConstant - (shape * sigma * sigma * (0.5 + (sigma * CubicPart(sigma))));

    /// <summary>
    /// A node's part in the integral's log-derivative with respect to a, given the slope of log P in σ. The nodes are taken to
    /// move as 1/√a, since with fixed nodes two large terms would cancel at large ν and leave only their integration error.
    /// </summary>
    public double ShapeScore(double sigma, double slope) =>
        (sigma * sigma * sigma * (0.25 + (((0.5 * sigma) - 1) * CubicPart(sigma)))) - remainderSlope - (0.5 * sigma * slope / shape);

    // (e^σ − 1 − σ − σ²/2)/σ³.
    private static double CubicPart(double s) =>
        Math.Abs(s) < SeriesLimit
            ? (1.0 / 6) + (s * ((1.0 / 24) + (s * ((1.0 / 120) + (s * ((1.0 / 720) + (s / 5040)))))))
            : (Math.Exp(s) - 1 - s - (0.5 * s * s)) / (s * s * s);
}
