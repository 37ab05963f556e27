namespace TrajMix.Core;

/// <summary>
/// Maps from the real line onto bounded parameters. A bound that is itself a model (ν = 2, ν = ∞, γ = 0, γ = 2) is reached
/// through sin², so that a maximum there is an ordinary stationary point at a finite place.
/// </summary>
internal static class Transforms
{
    /// <summary>The t density is within rounding of the normal one here, and ν still prints as a number.</summary>
    public const double LargestDegreesOfFreedom = 1e8;

    /// <summary>A negative binomial count of this size is a Poisson one, even in the millions.</summary>
    public const double LargestSize = 1e15;

    /// <summary>As Weibull's shape nears 0 its scale leaves the range of a double, so the shape stops here.</summary>
    public const double LeastWeibullShape = 0.05;

    /// <summary>The distance in ψ between the two bounds of sin².</summary>
    public const double SinePeriod = Math.PI / 2;

    /// <summary>The distance in ψ between κ's two bounds.</summary>
    public const double DiffusionPeriod = DiffusionReach * SinePeriod;

    // κ ends at sinh² of this, about 800,000, where the independent error no longer matters.
    private const double DiffusionReach = 7.5;

    private const double SmallestTail = 1 / LargestDegreesOfFreedom;
    private const double TailRange = 0.5 - SmallestTail;

    /// <summary>η = 1/ν and its derivative.</summary>
    public static (double Value, double Slope) Tail(double psi) => SquaredSine(psi, SmallestTail, TailRange);

    public static double FromDegreesOfFreedom(double nu) => FromSquaredSine(((1 / nu) - SmallestTail) / TailRange);

    /// <summary>The DEC exponent γ and its derivative.</summary>
    public static (double Value, double Slope) Damping(double psi) => SquaredSine(psi, 0, 2);

    public static double FromDamping(double gamma) => FromSquaredSine(gamma / 2);

    /// <summary>Brownian motion's κ and its derivative. It grows like ψ² from 0, and then exponentially.</summary>
    public static (double Value, double Slope) Diffusion(double psi)
    {
        (double sine, double cosine) = Math.SinCos(psi / DiffusionReach);
        double root = Math.Sinh(DiffusionReach * sine);
        return (root * root, Math.Sinh(2 * DiffusionReach * sine) * cosine);
    }

    public static double FromDiffusion(double kappa) =>
        DiffusionReach * Math.Asin(Math.Min(Math.Asinh(Math.Sqrt(kappa)) / DiffusionReach, 1));

    /// <summary>The negative binomial's α = 1/size and its derivative. The Poisson limit is a stationary point at 0.</summary>
    public static (double Value, double Slope) Dispersion(double psi)
    {
        double root = Math.Sinh(psi);
        return ((1 / LargestSize) + (root * root), Math.Sinh(2 * psi));
    }

    public static double FromSize(double size) => Math.Asinh(Math.Sqrt(Math.Max(0, (1 / size) - (1 / LargestSize))));

    /// <summary>Weibull's shape and its derivative.</summary>
    public static (double Value, double Slope) WeibullShape(double psi) => (LeastWeibullShape + Math.Exp(psi), Math.Exp(psi));

    public static double FromWeibullShape(double shape) => Math.Log(Math.Max(shape - LeastWeibullShape, 1e-15));

    /// <summary>The first serial parameter and its derivative: φ under ar1, and otherwise the decay rate λ = −log φ.</summary>
    public static (double Value, double Slope) Serial(SerialKind kind, double psi)
    {
        if (kind != SerialKind.Autoregressive)
            return (Math.Exp(psi), Math.Exp(psi));
        double phi = Math.Tanh(psi);
        return (phi, (1 - phi) * (1 + phi));
    }

    public static double FromSerial(SerialKind kind, double value) =>
        kind == SerialKind.Autoregressive ? Math.Atanh(value) : Math.Log(value);

    /// <summary>The correlation of two errors one unit of time, or one visit, apart.</summary>
    public static double UnitCorrelation(SerialKind kind, double psi) =>
        kind == SerialKind.Autoregressive ? Math.Tanh(psi) : Math.Exp(-Math.Exp(psi));

    public static double FromUnitCorrelation(SerialKind kind, double rho) =>
        FromSerial(kind, kind == SerialKind.Autoregressive ? rho : -Math.Log(rho));

    public static (double Value, double Slope) SquaredSine(double psi, double least, double range)
    {
        (double sine, double cosine) = Math.SinCos(psi);
        return (least + (range * sine * sine), 2 * range * sine * cosine);
    }

    public static double FromSquaredSine(double share) => Math.Asin(Math.Sqrt(Math.Clamp(share, 0, 1)));
}
