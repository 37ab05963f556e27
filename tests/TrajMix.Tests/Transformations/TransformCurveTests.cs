using TrajMix.Core;
using TrajMix.Frames;
using TrajMix.Reference;

namespace TrajMix.Tests;

[Trait("Category", "Kernels")]
public class TransformCurveTests
{
    // The random cases never leave the range, and their outcomes vary only severalfold.
    [Theory]
    [InlineData(TransformMethod.Boxcox)]
    [InlineData(TransformMethod.Beta)]
    [InlineData(TransformMethod.Splines)]
    public void A_curve_matches_its_formula_within_and_beyond_any_range(TransformMethod method) => Numeric.ForSeeds(60, seed =>
        {
            var random = new Random(seed);
            double least = Math.Exp(3 * random.Normal()),
                ratio = 1.1 + Math.Exp(8 * random.NextDouble());
            double At(double share) => least * Math.Pow(ratio, share);
            double[] knots = method == TransformMethod.Splines ? [least, At(0.3), At(0.7), At(1)] : [least, At(1)],
                points = [.. Enumerable.Range(0, seed % 40).Select(_ => At(random.NextDouble())), .. knots, At(-0.2), At(1.1)];
            Array.Sort(points);
            TransformCurve curve = TransformDesign.CurveOf(method, knots, (At(0.2), At(0.8)));
            double Draw(double _) => method == TransformMethod.Boxcox ? (seed % 5 * 0.5) - 1 : 0.1 + (3 * random.NextDouble());
            double[] coefficients = curve.Expand(curve.Contract(Array.ConvertAll(curve.Identity, Draw)));

            TransformTable table = new TransformTable(curve.RuleAt(points)).Set(coefficients);
            var expected = new DenseTransform((DenseCurve)method, knots, [At(0.2), At(0.8)], coefficients);
            foreach ((int i, double y) in points.Index())
            {
                Numeric.Close(expected.At(y) / At(0.8), (y + table.Shifts[i]) / At(0.8), 1e-9, $"H({y})");
                Numeric.Close(Math.Log(expected.Slope(y)), table.LogJacobians[i], 1e-9, $"log slope at {y}");
            }
        });
}
