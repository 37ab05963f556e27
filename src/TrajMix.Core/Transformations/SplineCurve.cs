namespace TrajMix.Core;

/// <summary>
/// H′ is a non-negative sum of quadratic B-splines. The anchors fix the coefficients' scale, so ψ holds only their shares.
/// </summary>
internal sealed class SplineCurve : TransformCurve
{
    private readonly IntegratedSplines splines;
    private readonly double[] atAnchor,
        meanSlopes;

    /// <summary>The knots include the two ends of the range.</summary>
    public SplineCurve(double[] knots, (double Low, double High) anchors)
        : base((knots[0], knots[^1]), anchors)
    {
        splines = new IntegratedSplines(2, knots);
        atAnchor = splines.Integrals(anchors.Low);
        meanSlopes = [.. splines.Integrals(anchors.High).Zip(atAnchor, (high, low) => (high - low) / (anchors.High - anchors.Low))];
        Identity = [.. Enumerable.Repeat(1.0, splines.Count)];
    }

    public override double[] Identity { get; }

    public override int Parameters => Coefficients - 1;

    public override bool IsLinear => true;

    public override double Coordinate(double y) => y;

    public override double FromCoordinate(double v) => v;

    public override double LogCoordinateSlope(double y) => 0;

    public override void Expand(ReadOnlySpan<double> psi, Span<double> coefficients, Span<double> slopes)
    {
        Simplex.Expand(psi, coefficients, slopes);
        double scale = 1 / Dense.Dot(meanSlopes, coefficients);
        Dense.Scale(coefficients, scale);
        for (int p = 0; p < psi.Length; p++)
        {
            Span<double> row = slopes.Slice(p * Coefficients, Coefficients);
            Dense.AddScaled(row, -Dense.Dot(meanSlopes, row), coefficients);
            Dense.Scale(row, scale);
        }
    }

    public override double[] Contract(ReadOnlySpan<double> coefficients) => Simplex.Angles(coefficients);

    public override TransformRule RuleAt(double[] points) => new Rule(this, points);

    private sealed class Rule : TransformRule
    {
        // Where H is flat, a point that is only a limit must not make 0 × ∞.
        private const double LeastSlope = 1e-200;

        private readonly double[][] values;

        public Rule(SplineCurve curve, double[] points)
            : base(curve, points)
        {
            (values, ConstantSlopes) = (
                TransformTable.Arrays(curve.Coefficients, Length),
                TransformTable.Arrays(curve.Coefficients, Length)
            );
            for (int i = 0; i < points.Length; i++)
            {
                (double[] own, double[] integrals) = (curve.splines.Values(points[i]), curve.splines.Integrals(points[i]));
                for (int k = 0; k < own.Length; k++)
                    (values[k][i], ConstantSlopes[k][i]) = (own[k], integrals[k] - curve.atAnchor[k]);
            }
        }

        public override int Length => Padded(Points.Length);

        public override double[][] ConstantSlopes { get; }

        public override void Fill(ReadOnlySpan<double> coefficients, TransformTable table)
        {
            for (int i = 0; i < Length; i += Wide.Lanes)
            {
                Wide slope = LeastSlope,
                    shift = 0;
                for (int k = 0; k < coefficients.Length; k++)
                {
                    slope = slope.Plus(coefficients[k], Wide.LoadAt(values[k], i));
                    shift = shift.Plus(coefficients[k] - 1, Wide.LoadAt(ConstantSlopes[k], i));
                }
                shift.StoreAt(table.Shifts, i);
                Wide.Log(slope).StoreAt(table.LogJacobians, i);
                Wide inverse = 1 / slope;
                for (int k = 0; k < coefficients.Length; k++)
                    (inverse * Wide.LoadAt(values[k], i)).StoreAt(table.LogJacobianSlopes[k], i);
            }
        }
    }
}
