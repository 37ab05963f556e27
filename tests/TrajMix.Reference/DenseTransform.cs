using MathNet.Numerics;

namespace TrajMix.Reference;

public enum DenseCurve
{
    BoxCox = 1,
    Beta,
    Splines,
}

/// <summary>One outcome's H: a curve from its textbook formula, shifted and scaled to leave the two anchors where they are.</summary>
public sealed class DenseTransform
{
    private readonly DenseCurve curve;
    private readonly double[] coefficients,
        anchors;
    private readonly DenseSplines splines;
    private readonly double least,
        greatest,
        origin,
        scale;

    /// <summary>The knots include the two ends of the range.</summary>
    public DenseTransform(DenseCurve curve, double[] knots, double[] anchors, double[] coefficients)
    {
        (this.curve, this.anchors, this.coefficients, least, greatest) = (curve, anchors, coefficients, knots[0], knots[^1]);
        splines = new(2, knots, coefficients);
        origin = Raw(anchors[0]);
        scale = (anchors[1] - anchors[0]) / (Raw(anchors[1]) - origin);
    }

    public IReadOnlyList<double> Coefficients => coefficients;

    private double Width => greatest - least + 1;

    /// <summary>Beyond the range it goes on with its end slope, which for Box and Cox is the slope in log y.</summary>
    public double At(double y)
    {
        if (double.IsInfinity(y))
            return y;
        double end = Math.Clamp(y, least, greatest),
            beyond = curve == DenseCurve.BoxCox ? end * Math.Log(y / end) : y - end;
        return anchors[0] + (scale * (Raw(end) - origin + (beyond * RawSlope(end))));
    }

    public double Slope(double y)
    {
        double end = Math.Clamp(y, least, greatest);
        return scale * RawSlope(end) * (curve == DenseCurve.BoxCox ? end / y : 1);
    }

    // MathNet's Expm1 ends its series at about eight digits.
    private static double ExpLessOne(double x) => 2 * Math.Exp(x / 2) * Math.Sinh(x / 2);

    private double Raw(double y) =>
        curve switch
        {
            DenseCurve.BoxCox when coefficients[0] == 0 => Math.Log(y / anchors[0]),
            DenseCurve.BoxCox => ExpLessOne(coefficients[0] * Math.Log(y / anchors[0])) / coefficients[0],
            DenseCurve.Beta => IncompleteBeta((y - least + 0.5) / Width),
            _ => splines.Integral(y),
        };

    private double RawSlope(double y) =>
        curve switch
        {
            DenseCurve.BoxCox => Math.Pow(y / anchors[0], coefficients[0]) / y,
            DenseCurve.Beta => BetaKernel((y - least + 0.5) / Width) / Width,
            _ => splines.At(y),
        };

    private double BetaKernel(double x) => Math.Pow(x, coefficients[0] - 1) * Math.Pow(1 - x, coefficients[1] - 1);

    // As a shape nears 0 all the mass goes beyond the range, and differences of the distribution function lose their digits.
    private double IncompleteBeta(double x) =>
        coefficients.Min() < 0.02
            ? Integrate.GaussLegendre(BetaKernel, 0.5, x, 32)
            : SpecialFunctions.BetaIncomplete(coefficients[0], coefficients[1], x);
}
