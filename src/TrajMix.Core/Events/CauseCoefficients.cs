namespace TrajMix.Core;

/// <summary>What the kernel needs of one cause in one class.</summary>
internal sealed class CauseCoefficients(EventShape shape, ClassLayout layout, int cause)
{
    private readonly double[] slopes = new double[shape.Splines[cause] * shape.ShapeParameters(cause)];

    public double[] Beta { get; } = new double[shape.Columns];

    /// <summary>The splines' shares; empty for Weibull's hazard.</summary>
    public double[] Shares { get; } = new double[shape.Splines[cause]];

    /// <summary>Weibull's shape and its derivative.</summary>
    public (double Value, double Slope) Power { get; private set; }

    public double LogPower { get; private set; }

    /// <summary>The shares' derivatives in one of their angles.</summary>
    public ReadOnlySpan<double> Slopes(int angle) => slopes.AsSpan(angle * Shares.Length, Shares.Length);

    public void Set(ReadOnlySpan<double> psi)
    {
        psi.Slice(layout.Event(cause), Beta.Length).CopyTo(Beta);
        ReadOnlySpan<double> own = psi.Slice(layout.HazardShape(cause), shape.ShapeParameters(cause));
        if (Shares.Length == 0)
            LogPower = Math.Log((Power = Transforms.WeibullShape(own[0])).Value);
        else
            Simplex.Expand(own, Shares, slopes);
    }
}
