namespace TrajMix.Core;

/// <summary>What the kernel needs of one cause in one class.</summary>
internal sealed class CauseCoefficients(EventShape shape, ClassLayout layout, int cause)
{
    private readonly double[] slopes = new double[shape.Splines[cause] * shape.ShapeParameters(cause)];

    public double[] Beta { get; } = new double[shape.Columns];

    /// <summary>The splines' shares; empty for Weibull's hazard.</summary>
    public double[] Shares { get; } = new double[shape.Splines[cause]];

    /// <summary>Weibull's shape and its log.</summary>
    public (double Value, double Log) Power { get; private set; }

    /// <summary>The shares' derivatives in one of their angles.</summary>
    public ReadOnlySpan<double> Slopes(int angle) => slopes.AsSpan(angle * Shares.Length, Shares.Length);

    public void Set(ReadOnlySpan<double> psi)
    {
        psi.Slice(layout.Event(cause), Beta.Length).CopyTo(Beta);
        ReadOnlySpan<double> own = psi.Slice(layout.HazardShape(cause), shape.ShapeParameters(cause));
        if (Shares.Length == 0)
            Power = (Math.Exp(own[0]), own[0]);
        else
            Simplex.Expand(own, Shares, slopes);
    }
}
