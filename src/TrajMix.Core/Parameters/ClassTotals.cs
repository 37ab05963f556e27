namespace TrajMix.Core;

/// <summary>One class's sums over subjects, each weighted by the subject's posterior probability: the E-step's result.</summary>
internal readonly ref struct ClassTotals(ReadOnlySpan<double> values, KernelShape shape, ClassLayout layout)
{
    public const int SizeOffset = 0,
        VisitsOffset = 1,
        LogDetROffset = 2,
        OmegaOffset = 3;

    private readonly ReadOnlySpan<double> values = values;

    /// <summary>The score for the class's ψ.</summary>
    public ReadOnlySpan<double> Score => values[..layout.Length];

    /// <summary>The expected number of subjects.</summary>
    public double Size => values[layout.Length + SizeOffset];

    /// <summary>The expected number of visits.</summary>
    public double Visits => values[layout.Length + VisitsOffset];

    /// <summary>The sum of log|R|.</summary>
    public double LogDetR => values[layout.Length + LogDetROffset];

    public static int Length(KernelShape shape, ClassLayout layout) => layout.Length + OmegaOffset + (shape.Outcomes * shape.Outcomes);

    /// <summary>The sum of E[τ ε_j′R⁻¹ε_l], which is −2 times the derivative of the quadratic form with respect to Ω_jl.</summary>
    public double ErrorProduct(int j, int l)
    {
        ReadOnlySpan<double> omega = values[(layout.Length + OmegaOffset)..];
        return -(omega[(j * shape.Outcomes) + l] + omega[(l * shape.Outcomes) + j]);
    }
}
