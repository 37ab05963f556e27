namespace TrajMix.Core;

/// <summary>A curve whose log slope, in its coordinate v, is a sum of features times its coefficients.</summary>
internal abstract class PowerCurve((double, double) range, (double, double) anchors) : TransformCurve(range, anchors)
{
    public override bool IsLinear => false;

    /// <summary>One feature, at a v within the range.</summary>
    public abstract double Feature(int k, double v);

    public override TransformRule RuleAt(double[] points) => new PowerRule(this, points);
}

/// <summary>Box and Cox's y^λ: the slope in v = log y is exp(λv). In ψ, λ − 1 is scaled by the spread of v.</summary>
internal sealed class BoxCoxCurve((double, double) range, (double Low, double High) anchors) : PowerCurve(range, anchors)
{
    private readonly double unit = 2.5 / Math.Log(anchors.High / anchors.Low);

    public override double[] Identity { get; } = [1];

    public override double Coordinate(double y) => Math.Log(y);

    public override double FromCoordinate(double v) => Math.Exp(v);

    public override double LogCoordinateSlope(double y) => -Math.Log(y);

    public override double Feature(int k, double v) => v;

    public override void Expand(ReadOnlySpan<double> psi, Span<double> coefficients, Span<double> slopes) =>
        (coefficients[0], slopes[0]) = (1 + (unit * psi[0]), unit);

    public override double[] Contract(ReadOnlySpan<double> coefficients) => [(coefficients[0] - 1) / unit];
}

/// <summary>
/// The beta distribution function of x = (y − least + ½)/(range + 1): the slope in v = logit x is x^a (1 − x)^b. Since x stays clear of 0
/// and 1, a shape of 0 is a curve too, and ψ holds the shapes' roots.
/// </summary>
internal sealed class BetaCurve((double, double) range, (double, double) anchors) : PowerCurve(range, anchors)
{
    private double Width => Range.High - Range.Low + 1;

    private double Edge => Math.Log((2 * Width) - 1);

    private double EdgeSlope => Width / (0.5 * (Width - 0.5));

    public override double[] Identity { get; } = [1, 1];

    public override double Coordinate(double y)
    {
        double within = Math.Clamp(y, Range.Low, Range.High);
        return Math.Log((within - Range.Low + 0.5) / (Range.High - within + 0.5)) + ((y - within) * EdgeSlope);
    }

    public override double FromCoordinate(double v)
    {
        double within = Math.Clamp(v, -Edge, Edge);
        return (0.5 * (Range.Low + Range.High + (Width * Math.Tanh(0.5 * within)))) + ((v - within) / EdgeSlope);
    }

    public override double LogCoordinateSlope(double y)
    {
        double within = Math.Clamp(y, Range.Low, Range.High);
        return Math.Log(Width / (within - Range.Low + 0.5) / (Range.High - within + 0.5));
    }

    public override double Feature(int k, double v) => -Math.Log(1 + Math.Exp(k == 0 ? -v : v));

    public override void Expand(ReadOnlySpan<double> psi, Span<double> coefficients, Span<double> slopes)
    {
        (coefficients[0], coefficients[1]) = (psi[0] * psi[0], psi[1] * psi[1]);
        (slopes[0], slopes[1], slopes[2], slopes[3]) = (2 * psi[0], 0, 0, 2 * psi[1]);
    }

    public override double[] Contract(ReadOnlySpan<double> coefficients) => [Math.Sqrt(coefficients[0]), Math.Sqrt(coefficients[1])];
}
