using TrajMix.Components;
using TrajMix.Core;
using TrajMix.Frames;
using TrajMix.Parameters;

namespace TrajMix.Prediction;

/// <summary>One class's mean and median of a transformed outcome on its own scale, over the random effects and errors.</summary>
internal sealed class TransformedBands
{
    private const int CurvePoints = 101;

    private readonly ModelFrame frame;
    private readonly OutcomeDesign outcome;
    private readonly int firstFixed,
        firstEffect;
    private readonly ParameterSpread spread;
    private readonly (NaturalClass Class, OwnScale Scale) estimated;
    private readonly (NaturalClass Class, OwnScale Scale)[] nudged;

    /// <summary>A model without a covariance gives no intervals.</summary>
    public TransformedBands(FittedModel model, ModelFrame frame, NaturalClass[] classes, int j, int g)
    {
        (this.frame, outcome, firstFixed) = (frame, frame.Outcomes[j], frame.FirstFixed(j));
        firstEffect = frame.Outcomes.Take(j).Sum(earlier => earlier.RandomColumns.Count());
        string[] kinds = [.. ParameterKinds.OfContinuous.Select(kind => kind.Name)];
        spread = new ParameterSpread(model, frame, classes, parameter => parameter.Class == g + 1 && kinds.Contains(parameter.Kind));
        estimated = (classes[g], OwnScale.Of(frame, outcome, classes[g])!);
        nudged = [.. (spread.Nudged ?? []).Select(own => (own[g], estimated.Scale.At(TransformKind.Of(frame, own[g], outcome))))];
    }

    /// <summary>For a subject drawn from among these rows.</summary>
    public ClassMean At(IReadOnlyList<DesignRow> rows)
    {
        LatentLaw[] laws = Laws(estimated.Class, rows);
        double center = laws is [var only] ? only.Center : LatentLaw.Quantile(laws, 0.5) ?? double.NaN,
            density = laws.Sum(law => law.Weight * MathNet.Numerics.Distributions.StudentT.PDF(law.Center, law.Scale, law.Df, center));

        // After a nudge, one Newton step finds the median. Its interval is made on the estimated H's scale, and carried back.
        double[] Values((NaturalClass Class, OwnScale Scale) at)
        {
            LatentLaw[] own = Laws(at.Class, rows);
            double median = own is [var one] ? one.Center : center - ((own.Sum(law => law.Weight * law.Below(center)) - 0.5) / density);
            return [own.Sum(law => law.Weight * at.Scale.Mean(law)), estimated.Scale.Latent(at.Scale.Inverse(median))];
        }
        (double[] values, double?[] errors) = (Values(estimated), spread.Errors(2, place => Values(nudged[place])));
        Estimate latent = spread.Unbounded(center, errors[1] is 0 ? null : errors[1]);
        double? Back(double? z) => z is double known ? estimated.Scale.Within(known) : null;
        return new(spread.Between(estimated.Scale.Range, values[0], errors[0]), errors[0], [])
        {
            Median = new(estimated.Scale.Within(center), Back(latent.Lower), Back(latent.Upper)),
        };
    }

    /// <summary>H itself, at values that are even in the curve's coordinate.</summary>
    public TransformationCurve Curve()
    {
        TransformCurve curve = outcome.Transform!.Curve;
        (double low, double high) = (curve.Coordinate(curve.Range.Low), curve.Coordinate(curve.Range.High));
        IEnumerable<double> inner = Enumerable
            .Range(1, CurvePoints - 2)
            .Select(i => curve.FromCoordinate(low + ((high - low) * i / (CurvePoints - 1))));
        double[] values = [curve.Range.Low, .. inner, curve.Range.High];
        double?[] errors = spread.Errors(values.Length, place => Array.ConvertAll(values, nudged[place].Scale.Latent));
        return new(outcome.Name, values, [.. values.Zip(errors, (y, error) => spread.Unbounded(estimated.Scale.Latent(y), error))]);
    }

    private LatentLaw[] Laws(NaturalClass own, IReadOnlyList<DesignRow> rows)
    {
        var errors = new ErrorSeries(frame, own);
        double total = rows.Sum(row => row.Weight),
            df = LatentLaw.Degrees(DegreesOfFreedom.In(own));
        double Variance(DesignRow row)
        {
            double logW = row.Variance is [] ? 0 : Dense.Dot(row.Variance, VarianceFunction.Of(own)),
                variance = own.Residual[outcome.Slot][outcome.Slot] * errors.VarianceAt(row.Time) * Math.Exp(2 * logW);
            for (int m = 0; m < own.RandomFactor.Length && !frame.Specification.HasMasses; m++)
                variance += Math.Pow(row.Z.Select((z, a) => z * own.RandomFactor[firstEffect + a][m]).Sum(), 2);
            return variance;
        }
        return
        [
            .. rows.Select(row => new LatentLaw(
                row.Mean(own.Fixed.AsSpan(firstFixed, outcome.Fixed.Count)),
                Math.Sqrt(Variance(row)),
                df,
                row.Weight / total
            )),
        ];
    }
}
