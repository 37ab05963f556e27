using MathNet.Numerics.Distributions;
using TrajMix.Core;
using TrajMix.Results;

namespace TrajMix.Prediction;

/// <summary>A class's mean x′β with its confidence interval, from the model's own estimates and covariance.</summary>
internal sealed class MeanBands
{
    private readonly IReadOnlyList<IReadOnlyList<double?>>? covariance;
    private readonly double z;
    private readonly int[] firstParameters,
        firstColumns;
    private readonly double[][] betas;

    /// <summary>Prepares the model's own means, or those at other values of its parameters, which then have no intervals.</summary>
    public MeanBands(FittedModel model, IReadOnlyList<double>? parameters = null)
    {
        covariance = parameters is null ? model.Covariance : null;
        z = Normal.InvCDF(0, 1, 0.5 + (0.5 * model.Level));
        firstParameters =
        [
            .. model.Classes.Select(
                (_, g) => model.Parameters.TakeWhile(one => one.Class != g + 1 || one.Kind != ParameterList.Fixed).Count()
            ),
        ];
        firstColumns = [.. model.Outcomes.Select(outcome => model.Classes[0].Fixed.TakeWhile(c => c.Outcome != outcome).Count())];
        betas =
        [
            .. model.Classes.Select((own, g) => own.Fixed.Select((c, i) => parameters?[firstParameters[g] + i] ?? c.Estimate).ToArray()),
        ];
    }

    public int Classes => betas.Length;

    /// <summary>x′β for any class's coefficients, where x is a row of the outcome's own design.</summary>
    public double Mean(double[] beta, int outcome, double[] x) => Dense.Dot(x, beta.AsSpan(firstColumns[outcome]));

    public Estimate At(int g, int outcome, double[] x)
    {
        double mean = Mean(betas[g], outcome, x);
        double? margin = z * Error(g, outcome, x);
        return new Estimate(mean, mean - margin, mean + margin);
    }

    /// <summary>The mean's standard error, if the model has one.</summary>
    public double? Error(int g, int outcome, double[] x)
    {
        double? variance = covariance is null ? null : 0;
        int first = firstParameters[g] + firstColumns[outcome];
        for (int a = 0; a < x.Length && variance is not null; a++)
            for (int b = 0; b < x.Length; b++)
                variance += x[a] * x[b] == 0 ? 0 : x[a] * x[b] * covariance![first + a][first + b];
        return variance is double known ? Math.Sqrt(Math.Max(0, known)) : null;
    }
}
