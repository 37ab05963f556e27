namespace TrajMix.Core;

internal enum SerialKind
{
    None,
    Autoregressive,
    ContinuousAutoregressive,
    DampedExponential,
    Brownian,
}

/// <summary>The errors' dependence over visits, and where its parameters lie from <see cref="ClassLayout.Serial"/> on.</summary>
/// <param name="Kind">The process.</param>
/// <param name="HasNugget">Whether a share of a stationary process's variance is independent error.</param>
internal readonly record struct SerialShape(SerialKind Kind, bool HasNugget = false)
{
    /// <summary>The place of γ, after the parameter that every kind has.</summary>
    public const int Damping = 1;

    /// <summary>
    /// The nugget stays this far from 0, so that repeated times leave R invertible, and from 1, so that φ keeps a meaning.
    /// </summary>
    public const double NuggetMargin = 1e-8;

    /// <summary>Whether independent error is added to a serial process.</summary>
    public bool HasMeasurementError => HasNugget || Kind == SerialKind.Brownian;

    /// <summary>The place of the nugget, after the process's own parameters.</summary>
    public int Nugget =>
        Kind switch
        {
            SerialKind.None => 0,
            SerialKind.DampedExponential => 2,
            _ => 1,
        };

    public int Parameters => Nugget + (HasNugget ? 1 : 0);

    public static (double Value, double Slope) ToNugget(double psi) => Transforms.SquaredSine(psi, NuggetMargin, 1 - (2 * NuggetMargin));

    public static double FromNugget(double share) => Transforms.FromSquaredSine((share - NuggetMargin) / (1 - (2 * NuggetMargin)));
}

/// <summary>One class's serial parameters, each with its derivative in ψ.</summary>
internal sealed class SerialCoefficients(SerialShape shape)
{
    /// <summary>φ under ar1, κ under Brownian motion, and otherwise λ = −log φ.</summary>
    public (double Value, double Slope) First { get; private set; }

    /// <summary>For Markov errors one unit apart: φ, 1/(1 − φ²), log(1 − φ²), and the derivative of atanh φ.</summary>
    public (double Correlation, double Precision, double LogInnovation, double Slope) Step { get; private set; }

    public (double Value, double Slope) Gamma { get; private set; }

    /// <summary>The share of the variance that is independent error; 0 without a nugget.</summary>
    public (double Value, double Slope) Nugget { get; private set; }

    public void Set(ReadOnlySpan<double> psi)
    {
        if (shape.Kind != SerialKind.None)
            First = shape.Kind == SerialKind.Brownian ? Transforms.Diffusion(psi[0]) : Transforms.Serial(shape.Kind, psi[0]);
        if (shape.Kind == SerialKind.Autoregressive)
            Step = (First.Value, 1 / First.Slope, Math.Log(First.Slope), 1);
        if (shape.Kind == SerialKind.ContinuousAutoregressive)
        {
            double phi = Math.Exp(-First.Value),
                innovation = (1 - phi) * (1 + phi);
            Step = (phi, 1 / innovation, Math.Log(innovation), phi == 0 ? 0 : -First.Slope * phi / innovation);
        }
        if (shape.Kind == SerialKind.DampedExponential)
            Gamma = Transforms.Damping(psi[SerialShape.Damping]);
        if (shape.HasNugget)
            Nugget = SerialShape.ToNugget(psi[shape.Nugget]);
    }
}
