using TrajMix.Core;
using TrajMix.Estimation;
using TrajMix.Parameters;
using TrajMix.Reference;

namespace TrajMix.Tests;

public class CensoredFitTests
{
    [Fact]
    public void Value_and_score_match_brute_force_under_any_options() =>
        Numeric.ForSeeds(40, 25, (seed, extended) =>
            AssertMatchesDense(new RandomCase(seed, 11, mostVisits: 5, mostCensored: 3, extended: extended), seed)
        );

    [Fact]
    public void Two_outcomes_with_t_and_dec_match_brute_force()
    {
        foreach (
            int seed in Enumerable
                .Range(0, 1000)
                .Where(seed => Draw(seed).Specification is { Formulas.Count: 2, Family: Family.T, Outcomes: OutcomeLink.Correlated })
                .Take(4)
        )
            AssertMatchesDense(Draw(seed), seed);
        static RandomCase Draw(int seed) => new(seed, 10, SerialCorrelation.Dec, mostVisits: 5, mostCensored: 3);
    }

    [Fact]
    [Trait("Category", "Kernels")]
    public void Every_score_is_the_slope_of_the_value() => Numeric.ForSeeds(25, 15, (seed, extended) =>
        {
            var sample = new RandomCase(seed, 10, mostVisits: 5, mostCensored: 4, extended: extended);
            ParameterMap map = sample.Map();
            Likelihood likelihood = map.CreateLikelihood(1, default);
            double[] theta = sample.Theta(map);
            likelihood.Evaluate(theta, Outputs.Score);
            double[] score = likelihood.Score.ToArray();
            for (int i = 0; i < theta.Length; i += 1 + (theta.Length / 12))
                Numeric.Close(
                    Numeric.Derivative(point => likelihood.Evaluate(point, Outputs.ValueOnly), theta, theta.Length - 1 - i, 1e-2),
                    score[^(i + 1)],
                    3e-4,
                    $"score of {sample}"
                );
        });

    [Fact]
    [Trait("Category", "Kernels")]
    public void Em_on_the_truncated_moments_climbs_and_never_falls() => Numeric.ForSeeds(25, 15, (seed, extended) =>
        {
            var sample = new RandomCase(seed, 30, mostCensored: 2, extended: extended);
            ParameterMap map = sample.Map();
            Likelihood likelihood = map.CreateLikelihood(1, default);
            var em = new EmIterations(map, likelihood, full: true);
            double[] theta = sample.Theta(map),
                values = [.. Enumerable.Range(0, 4).Select(_ => em.Iterate(theta))];
            Assert.All(values.Zip(values[1..]), pair => Assert.True(pair.Second > pair.First - 1e-5, $"{pair} in {sample}"));
            Assert.True(values[^1] > values[0] + 1, $"no climb in {sample}");
        });

    [Fact]
    public void Fits_converge_under_any_options_and_threads_change_no_byte() => Numeric.ForSeeds(12, 6, (seed, extended) =>
        {
            var sample = new RandomCase(seed, 50, mostCensored: 2, extended: extended);
            var options = new FitOptions { Starts = 2, StandardErrors = StandardErrors.None };
            FittedModel fit = Mixture.Fit(sample.Data, sample.Specification, options);
            Assert.True(fit.Converged && !fit.Warns("integration"), sample.ToString());
            Assert.Equal(DenseBridge.LogLikelihood(sample.DenseSubjects, fit), fit.LogLikelihood, 2e-4);
            Assert.Equal(fit.Reproducible(), Mixture.Fit(sample.Data, sample.Specification, options with { Threads = 1 }).Reproducible());
        });

    [Fact]
    public void A_limit_beyond_all_the_data_gives_the_uncensored_fit()
    {
        var plain = new ModelSpecification(Examples.Bilirubin) { Classes = 2, Family = Family.T };
        FittedModel fit = Mixture.Fit(Examples.Pbc, plain with { LowerLimit = ["0.01"], UpperLimit = ["bili=1000"] }, new() { Starts = 4 });
        Assert.Equal(
            Mixture.Fit(Examples.Pbc, plain, new() { Starts = 4 }).Reproducible(),
            (fit with { Specification = plain }).Reproducible()
        );
    }

    [Fact]
    public void Narrow_intervals_give_the_exact_fit_and_their_widths()
    {
        Dataset data = Examples.Orthodont.With(Column.FromNumbers("hi", Examples.Orthodont.Values("distance").Select(y => y + 1e-4)));
        Assert.Equal(
            -213.90298 + (108 * Math.Log(1e-4)),
            Mixture.Fit(data, new("interval(distance, hi) ~ age * sex + (age | subject)")).LogLikelihood,
            1e-4
        );
    }

    [Theory]
    [InlineData(Algorithm.Auto)]
    [InlineData(Algorithm.Em)]
    public void Thirty_percent_censoring_recovers_the_truth_where_substituting_the_limit_does_not(Algorithm algorithm)
    {
        var random = new Random(3);
        Dataset complete = Examples.Simulate(400, i =>
            random.Series(6, 4 + (0.7 * random.Normal()), spread: 0.6, slope: i % 5 < 3 ? -0.8 : 0.1)
        );
        double limit = complete.Values("y").Order().ElementAt(720);
        Dataset data = complete.With("y", (y, _) => Math.Max(y, limit));
        var specification = new ModelSpecification("y ~ t + (1 | id)") { Classes = 2 };
        FittedModel fit = Mixture.Fit(
            data,
            specification with
            {
                LowerLimit = [limit.ToString(null, null)],
            },
            new() { Starts = 2, Algorithm = algorithm }
        );

        LatentClass falling = fit.Classes[0],
            substituted = Mixture.Fit(data, specification).Classes[0];
        Assert.Equal(721, fit.Censoring!.Counts[0].Left);
        Assert.Equal(-0.8, falling.Term("t").Estimate, 2.5 * falling.Term("t").StandardError!.Value);
        Assert.Equal(0.36, falling.Residual[0][0], 0.05);
        Assert.Equal(0.49, falling.Random![0][0], 0.12);
        Assert.True(substituted.Term("t").Estimate + 0.8 > 10 * falling.Term("t").StandardError);

        // The conditional means are calibrated against the values that the limit hid.
        RowPrediction[] hidden = [.. new Predictions(fit, data).Rows.Where(row => row.Kind == ValueKind.Left)];
        Assert.All(hidden, row => Assert.True(row.Imputed < limit));
        Assert.Equal(0, hidden.Average(row => row.Imputed - complete.Values("y")[row.Row]), 0.1);
    }

    [Fact]
    public void A_rough_integral_is_a_warning_that_gives_the_finer_rules_change()
    {
        (FittedModel rough, FittedModel fine) =
            (WithHeavyCensoredSubject(70, 100, accuracy: 1), WithHeavyCensoredSubject(70, 100, accuracy: 2));
        Assert.True(rough.Warns("integration", "--accuracy"));
        Assert.Equal(fine.LogLikelihood - rough.LogLikelihood, rough.Censoring!.FinerRuleChange, 1e-9);
    }

    [Fact]
    public void A_higher_accuracy_removes_that_warning()
    {
        (FittedModel rough, FittedModel fine) =
            (WithHeavyCensoredSubject(6, 1e6, accuracy: 1), WithHeavyCensoredSubject(6, 1e6, accuracy: 4));
        Assert.True(rough.Warns("integration", "--accuracy"));
        Assert.DoesNotContain(fine.Warnings, warning => warning.Code == "integration");
        Assert.True(Math.Abs(fine.Censoring!.FinerRuleChange) < Math.Abs(rough.Censoring!.FinerRuleChange));
    }

    // One subject's integration error is too small to warn of. Its weight makes it count as many subjects.
    private static FittedModel WithHeavyCensoredSubject(int visits, double weight, int accuracy)
    {
        var random = new Random(5);
        Dataset data = Examples.Simulate(5, i => random.Series(i < 4 ? 20 : visits, i < 4 ? 3 : -0.5, phi: 0.9));
        var specification = new ModelSpecification("y ~ 1")
        {
            Subject = "id",
            Time = "t",
            Serial = SerialCorrelation.Ar1,
        };
        return Mixture.Fit(
            data.Replace(Column.FromNumbers("w", Enumerable.Range(0, data.RowCount).Select(row => row < 80 ? 1 : weight))),
            specification with
            {
                LowerLimit = ["1.5"],
                Weights = "w",
            },
            new FitOptions
            {
                StartFrom = Mixture.Fit(data, specification),
                MaxIterations = 0,
                StandardErrors = StandardErrors.None,
                Accuracy = accuracy,
            }
        );
    }

    private static void AssertMatchesDense(RandomCase sample, int seed)
    {
        ParameterMap map = sample.Map();
        Likelihood likelihood = map.CreateLikelihood(1, default);
        DenseSubject[] subjects = sample.DenseSubjects;
        double[] theta = sample.Theta(map);
        double value = likelihood.Evaluate(theta, Outputs.Score) + map.Problem.LogJacobian;
        Assert.True(Math.Abs(DenseBridge.LogLikelihood(subjects, map, theta) - value) < 1e-5, $"value of {sample}");

        var random = new Random(seed);
        double[] direction = Array.ConvertAll(theta, _ => random.Normal());
        double Along(double step) => DenseBridge.LogLikelihood(subjects, map, [.. theta.Zip(direction, (x, d) => x + (step * d))]);
        Numeric.Close((Along(1e-5) - Along(-1e-5)) / 2e-5, Dense.Dot(likelihood.Score, direction), 1e-4, $"score of {sample}");
    }
}
