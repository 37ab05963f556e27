namespace TrajMix.Core;

/// <summary>
/// A family of increasing functions H. Each leaves two anchors where they are, which fixes the location and scale that the rest of the
/// model could otherwise absorb. Beyond the range H goes on straight in <see cref="Coordinate"/>, so it takes every real value.
/// </summary>
internal abstract class TransformCurve((double Low, double High) range, (double Low, double High) anchors)
{
    public (double Low, double High) Range => range;

    public (double Low, double High) Anchors => anchors;

    /// <summary>The coefficients of H(y) = y.</summary>
    public abstract double[] Identity { get; }

    public int Coefficients => Identity.Length;

    /// <summary>Its entries of ψ.</summary>
    public virtual int Parameters => Coefficients;

    /// <summary>Whether H is linear in its coefficients, so that its columns of A are constant.</summary>
    public abstract bool IsLinear { get; }

    /// <summary>An increasing function of y in which H is smooth.</summary>
    public abstract double Coordinate(double y);

    public abstract double FromCoordinate(double v);

    /// <summary>The log of that function's derivative.</summary>
    public abstract double LogCoordinateSlope(double y);

    /// <summary>Writes the coefficients, and their derivatives with a row for each entry of ψ.</summary>
    public abstract void Expand(ReadOnlySpan<double> psi, Span<double> coefficients, Span<double> slopes);

    public abstract double[] Contract(ReadOnlySpan<double> coefficients);

    /// <summary>Prepares to evaluate H at these points, which are distinct and rise.</summary>
    public abstract TransformRule RuleAt(double[] points);

    public double[] Expand(ReadOnlySpan<double> psi)
    {
        double[] coefficients = new double[Coefficients];
        Expand(psi, coefficients, new double[Parameters * Coefficients]);
        return coefficients;
    }
}

/// <summary>
/// What a <see cref="TransformCurve"/> needs at some points, whatever its coefficients. Any number of threads may read it.
/// </summary>
internal abstract class TransformRule(TransformCurve curve, double[] points)
{
    public TransformCurve Curve => curve;

    public double[] Points => points;

    /// <summary>The length of a table's arrays, in whole vectors.</summary>
    public abstract int Length { get; }

    /// <summary>The derivatives of H − y by coefficient, if they are constant.</summary>
    public virtual double[][]? ConstantSlopes => null;

    public abstract void Fill(ReadOnlySpan<double> coefficients, TransformTable table);

    protected static int Padded(int count) => (count + Wide.Lanes - 1) / Wide.Lanes * Wide.Lanes;
}
