namespace TrajMix.Core;

/// <summary>
/// A continuous outcome that follows the model after H. Beside its own column of A it has one for each coefficient, which holds H's
/// derivative. The residual's direction then takes in a linear H, and its adjoint is the score of any H.
/// </summary>
/// <param name="Outcome">Its place among the continuous outcomes.</param>
/// <param name="Curve">The family of H.</param>
/// <param name="Scale">The outcome's unit in A.</param>
internal sealed record TransformedOutcome(int Outcome, TransformCurve Curve, double Scale);

/// <summary>
/// A transformed outcome's values in its own units, by row: both NaN if it is missing, an interval's two ends, or else twice the value or
/// its limit. An interval's cell holds the middle of its transformed ends.
/// </summary>
internal sealed record TransformRows(double[] Lower, double[] Upper)
{
    public TransformRows Select(int[] rows) => new(Dense.Gather(Lower, rows), Dense.Gather(Upper, rows));
}

/// <summary>One transformation's coefficients at the present ψ.</summary>
internal sealed class TransformCoefficients(TransformCurve curve)
{
    private readonly double[] slopes = new double[curve.Parameters * curve.Coefficients];

    public double[] Values { get; } = new double[curve.Coefficients];

    public void Set(ReadOnlySpan<double> psi) => curve.Expand(psi[..curve.Parameters], Values, slopes);

    /// <summary>Their derivatives in one entry of ψ.</summary>
    public ReadOnlySpan<double> Slopes(int parameter) => slopes.AsSpan(parameter * Values.Length, Values.Length);

    /// <summary>Adds the score of ψ, given that of the coefficients.</summary>
    public void AddScore(Wide scale, WideVector coefficientBars, WideVector psiBar)
    {
        for (int p = 0; p < curve.Parameters; p++)
            psiBar[p] = psiBar[p].Plus(scale, coefficientBars.Dot(Slopes(p)));
    }
}
