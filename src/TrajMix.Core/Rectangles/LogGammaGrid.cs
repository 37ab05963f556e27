using System.Numerics;
using MathNet.Numerics;
using static TrajMix.Core.Strips;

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

    /// <summary>The rule's relative error is about exp(−<paramref name="decay"/>).</summary>
    public LogGammaGrid(double shape, int cells, double decay)
    {
        this.shape = shape;
        double full = shape + (0.5 * cells),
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

    public Wide LogWeights(Wide sigma) => logConstant - (shape * sigma * sigma * (0.5 + (sigma * CubicPart(sigma))));

    /// <summary>
    /// A node's part in the integral's log-derivative with respect to a, which also has −σ/2a times the slope of log P in σ. The nodes are
    /// taken to move as 1/√a, since with fixed nodes two large terms would cancel at large ν and leave only their integration error.
    /// </summary>
    public Wide ShapeScores(Wide sigma) => (sigma * sigma * sigma * (0.25 + (((0.5 * sigma) - 1) * CubicPart(sigma)))) - remainderSlope;

    // (e^σ − 1 − σ − σ²/2)/σ³.
    private static Wide CubicPart(Wide s)
    {
        foreach (ref Strip own in Of(ref s))
        {
            Strip tail = All(1.0 / 120).Plus(own, All(1.0 / 720).Plus(own, All(1.0 / 5040))),
                series = All(1.0 / 6).Plus(own, All(1.0 / 24).Plus(own, tail)),
                direct = (WideMath.Exp(own) - Strip.One - own - (0.5 * own * own)) / (own * own * own);
            own = IfBelow(Vector.Abs(own), All(SeriesLimit), series, direct);
        }
        return s;
    }
}
