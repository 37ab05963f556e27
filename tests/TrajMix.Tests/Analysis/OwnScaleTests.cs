using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace TrajMix.Tests;

/// <summary>Predictions and draws of transformed outcomes.</summary>
public sealed class OwnScaleTests : IDisposable
{
    private const string Terms = "years + (years | id)";

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    private static FittedModel Logarithm { get; } = Mixture.Fit(Examples.Pbc, new($"log(bili) ~ {Terms}"));

    private static FittedModel Power { get; } =
        Mixture.Fit(Examples.Pbc, new($"bili ~ {Terms}") { Transform = ["boxcox"], Fix = ["transformation[lambda]=0"] });

    // The mean of a log-normal value that is kept between two ends.
    private static double KeptMean(double mean, double sd, double low, double high)
    {
        double Below(double end, double shift) => Normal.CDF(mean + shift, sd, Math.Log(end));
        return (low * Below(low, 0))
            + (high * (1 - Below(high, 0)))
            + (Math.Exp(mean + (sd * sd / 2)) * (Below(high, sd * sd) - Below(low, sd * sd)));
    }

    [Fact]
    public void At_lambda_0_the_predictions_are_those_of_the_logarithm_carried_back()
    {
        Dataset data = Examples.Pbc.Rows(Enumerable.Range(0, 60)).With("bili", (value, row) => row % 3 == 2 ? double.NaN : value);
        (Predictions logged, Predictions own) = (new(Logarithm, data), new(Power, data));
        LatentClass fit = Logarithm.Classes[0];
        foreach ((RowPrediction expected, RowPrediction row) in logged.Rows.Zip(own.Rows))
        {
            double t = row.Time!.Value,
                variance = fit.Random![0][0] + (2 * t * fit.Random[0][1]) + (t * t * fit.Random[1][1]) + fit.Residual[0][0];
            Estimate center = logged.ClassMeans(expected)[0],
                median = own.ClassMedians(row)[0];
            Numeric.Relative(Math.Exp(center.Value), median.Value, 1e-4, "median");
            Numeric.Relative(Math.Exp(center.Lower!.Value), median.Lower, 1e-4, "its interval");
            Numeric.Relative(KeptMean(center.Value, Math.Sqrt(variance), 0.1, 41), own.ClassMeans(row)[0].Value, 1e-4, "mean");
            Numeric.Relative(Math.Exp(expected.Fitted), row.FittedMedian, 1e-4, "fitted median");
            Numeric.Relative(KeptMean(expected.Fitted, Math.Sqrt(fit.Residual[0][0]), 0.1, 41), row.Fitted, 1e-4, "fitted");
            if (row.Kind != ValueKind.Missing)
            {
                Numeric.Close(expected.StandardizedResidual!.Value, row.StandardizedResidual!.Value, 1e-4);
                continue;
            }
            Estimate forecast = logged.Forecast(expected);
            double sd = (forecast.Upper!.Value - forecast.Value) / Normal.InvCDF(0, 1, 0.975);
            Numeric.Relative(Math.Exp(forecast.Lower!.Value), own.Forecast(row).Lower, 1e-4, "lower");
            Numeric.Relative(Math.Min(41, Math.Exp(forecast.Upper.Value)), own.Forecast(row).Upper, 1e-4, "upper");
            Numeric.Relative(Math.Exp(forecast.Value), own.ForecastMedian(row), 1e-4, "forecast median");
            Numeric.Relative(KeptMean(forecast.Value, sd, 0.1, 41), own.Forecast(row).Value, 1e-4, "forecast");
        }
    }

    [Theory]
    [InlineData("--transform splines --family t")]
    [InlineData("--transform beta --variance 'exp(years)'")]
    [InlineData("--transform boxcox --serial brownian --time years")]
    public void Class_means_and_medians_are_those_of_drawn_values(string options)
    {
        FittedModel fit = box.Fit($"pbcseq.csv -f 'bili ~ {Terms}' {options}");
        const int Subjects = 40_000;
        Dataset design = new(
            Column.FromNumbers("id", Enumerable.Range(0, Subjects).Select(i => (double)i)),
            Column.FromNumbers("years", Enumerable.Repeat(3.0, Subjects))
        );
        double[] drawn = [.. Mixture.Simulate(fit, design, 3).Responses[0].Lower.Select(value => Math.Clamp(value, 0.1, 41))];
        var predictions = new Predictions(fit, design.Rows([0]));
        RowPrediction row = predictions.Rows.Single();
        Assert.Equal(drawn.Mean(), predictions.ClassMeans(row)[0].Value, 3.5 * drawn.StandardDeviation() / Math.Sqrt(Subjects));
        double Below(double? end) => drawn.Count(value => value < end) / (double)Subjects;
        Assert.Equal(0.5, Below(predictions.ClassMedians(row)[0].Value), 3.5 * 0.5 / Math.Sqrt(Subjects));

        // The end of the range may hold more than the whole tail.
        double lower = predictions.Forecast(row).Lower!.Value;
        Assert.InRange(0.025, Below(lower) - 0.003, Below(Math.BitIncrement(lower)) + 0.003);
    }

    [Fact]
    public void The_bands_are_as_wide_as_the_bootstrap_shows()
    {
        FittedModel fit = box.Fit($"pbcseq.csv -f 'bili ~ sex + {Terms}' --transform boxcox");
        var predictions = new Predictions(fit, Examples.Pbc);
        BootstrapResult bootstrap = Mixture.Bootstrap(fit, Examples.Pbc, BootstrapMethod.Parametric, 150);
        MeanCurves curves = predictions.MeanCurves()[0];
        MeanCurves[] refits = [.. bootstrap.Refits.Select(refit => predictions.MeanCurves(refit)[0])];
        foreach (
            Func<MeanCurves, Estimate> point in new Func<MeanCurves, Estimate>[] { own => own.Classes[0][10], own => own.Medians![0][10] }
        )
            Numeric.Relative(
                refits.Select(own => point(own).Value).StandardDeviation(),
                (point(curves).Upper - point(curves).Lower) / 3.92,
                0.2
            );

        // Box and Cox's curve has one parameter, so its band follows from that one's standard error.
        TransformationCurve h = predictions.Transformations().Single();
        (Coefficient lambda, IReadOnlyList<double> anchors) = (fit.Classes[0].Transformation![0], fit.Transformations![0].Anchors);
        foreach ((double y, Estimate value) in h.Values.Zip(h.Transformed))
        {
            double H(double[] power) =>
                anchors[0]
                + (
                    (anchors[1] - anchors[0]) * (Math.Pow(y / anchors[0], power[0]) - 1) / (Math.Pow(anchors[1] / anchors[0], power[0]) - 1)
                );
            Numeric.Close(H([lambda.Estimate]), value.Value, 1e-7);
            Numeric.Close(
                1.959964 * lambda.StandardError!.Value * Math.Abs(Numeric.Derivative(H, [lambda.Estimate], 0)),
                value.Upper!.Value - value.Value,
                1e-4
            );
        }
    }

    [Fact]
    public void A_value_outside_the_fitted_range_is_used_by_the_stated_rule_with_a_warning()
    {
        FittedModel fit = box.Fit($"pbcseq.csv -f 'bili ~ {Terms}' --transform splines");
        double Residual(double bili)
        {
            var predictions = new Predictions(fit, Examples.Pbc.Rows([0]).With("bili", (_, _) => bili));
            Assert.Equal(bili > 41, predictions.Warnings.Any(warning => warning.Code == "out-of-range"));
            Assert.InRange(predictions.Rows.Single().Fitted, 0.1, 41);
            return predictions.Rows.Single().StandardizedResidual!.Value;
        }
        Dataset late = new(Column.FromNumbers("years", [1, 40]));
        Assert.Contains(new Predictions(fit, late).Warnings, warning =>
            warning is { Code: "held-in-range", Message: ['I', 'n', ' ', '1', ' ', ..] }
        );
        double slope = (Residual(41) - Residual(40.999)) / 0.001;
        Numeric.Relative(Residual(41) + (20 * slope), Residual(61), 1e-4);
    }

    [Fact]
    public void A_censored_value_is_imputed_beyond_its_limit_and_the_folder_can_be_written_again()
    {
        const string Command = $"fit pbcseq.csv -f 'bili ~ {Terms}' --transform boxcox --lower-limit 0.5 --out @out";
        Assert.All([box.Run(Command), box.Run(Command)], result => Assert.True(result.Status == 0, result.Error));
        RowPrediction[] rows =
        [
            .. new Predictions(FittedModel.Load(box.PathOf("out/model.json")), Examples.Pbc).Rows.Where(row => row.Kind == ValueKind.Left),
        ];
        Assert.NotEmpty(rows);
        Assert.All(rows, row => Assert.InRange(row.Imputed, 0.1, 0.5));
    }

    [Theory]
    [InlineData("transform = 'boxcox'\ntransformation = [-0.5]\ntransform-anchors = [8, 13]", true)]
    [InlineData("transform = 'splines'\ntransformation = [2, 2, 1, 1]\ntransform-knots = [0, 10, 30]\ntransform-anchors = [8, 13]", false)]
    public void A_study_s_truth_is_on_the_scale_of_the_fit(string transform, bool isExact)
    {
        var study = Study.FromToml(
            $"design = {{ subjects = 3000, times = [0, 1, 2, 3] }}\n[truth]\nformula = 'y ~ time + (1 | id)'\nfixed = [9, 0.5]\nrandom "
                + $"= 1\nresidual = 0.5\n{transform}"
        );
        DrawnData drawn = study.Draw(study.Scenarios[0]);
        FittedModel fit = Mixture.Fit(drawn.Data, new("y ~ time + (1 | id)") { Transform = [isExact ? "boxcox" : "splines"] });
        Parameter[] known = [.. fit.Parameters.Where(p => drawn.Truth.ContainsKey(p.Name))];
        Assert.Equal(isExact ? 5 : 4, known.Length);
        Assert.All(known, p => Assert.Equal(drawn.Truth[p.Name], p.Estimate, 3.5 * p.StandardError!.Value));
    }
}
