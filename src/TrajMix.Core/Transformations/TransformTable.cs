namespace TrajMix.Core;

/// <summary>
/// H and log H′ at a rule's points, with their derivatives by coefficient. Scores have few distinct values, so it is short.
/// </summary>
internal sealed class TransformTable(TransformRule rule)
{
    private readonly double[] filledAt = [.. Enumerable.Repeat(double.NaN, rule.Curve.Coefficients)];

    /// <summary>H(y) − y.</summary>
    public double[] Shifts { get; } = new double[rule.Length];

    public double[][] ShiftSlopes { get; } = rule.ConstantSlopes ?? Arrays(rule.Curve.Coefficients, rule.Length);

    /// <summary>log H′(y).</summary>
    public double[] LogJacobians { get; } = new double[rule.Length];

    public double[][] LogJacobianSlopes { get; } = Arrays(rule.Curve.Coefficients, rule.Length);

    /// <summary>For the rule's own use.</summary>
    public double[][] Scratch { get; } = Arrays(rule.Curve.IsLinear ? 0 : rule.Curve.Coefficients + 1, rule.Length);

    public TransformTable Set(ReadOnlySpan<double> coefficients)
    {
        if (!coefficients.SequenceEqual(filledAt))
            rule.Fill(coefficients, this);
        coefficients.CopyTo(filledAt);
        return this;
    }

    public static double[][] Arrays(int count, int length) => [.. Enumerable.Range(0, count).Select(_ => new double[length])];
}
