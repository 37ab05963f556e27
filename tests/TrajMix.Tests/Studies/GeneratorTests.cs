using MathNet.Numerics.Statistics;
using TrajMix.Core;
using TrajMix.Simulation;

namespace TrajMix.Tests;

public class GeneratorTests
{
    [Theory]
    [InlineData("normal(2, 3)", 2, 9, 0)]
    [InlineData("uniform(-1, 1)", 0, 1 / 3.0, 0)]
    [InlineData("integer(15, 25)", 20, 10, 0)]
    [InlineData("bernoulli(0.2)", 0.2, 0.16, 1.5)]
    [InlineData("2 * exponential(1/2) + 1", 2, 1, 2)]
    [InlineData("triangular(-1, 0, 2) - 1/3", 0, 7 / 18.0, 0.305)]
    [InlineData("mix(exponential(1/2), -exponential(1/3)) - 1/12", 0, 17 / 48.0, 0.829)]
    public void A_law_has_its_moments(string text, double mean, double variance, double skewness)
    {
        const int Draws = 200_000;
        var law = Law.Parse(text);
        var random = new CounterRandom(1);
        var sample = new DescriptiveStatistics(Enumerable.Range(0, Draws).Select(_ => law.Draw(random)));
        Assert.Equal(mean, law.Mean, 1e-12);
        Assert.Equal(variance, law.Variance, 1e-12);
        Assert.Equal(mean, sample.Mean, 4 * Math.Sqrt(variance / Draws));
        Numeric.Relative(variance, sample.Variance, 0.025);
        Assert.Equal(skewness, sample.Skewness, 0.08);
    }

    // The covariances are those that Nguyen and McLachlan state.
    [Theory]
    [InlineData("S1", 1 / 3.0, 0)]
    [InlineData("S2", 1, 0)]
    [InlineData("S3", 4 / 3.0, -1)]
    [InlineData("S4", 5 / 4.0, -1)]
    [InlineData("S5", 7 / 18.0, 0)]
    [InlineData("S6", 17 / 48.0, 0)]
    public void The_papers_random_effects_have_its_covariance(string law, double variance, double covariance)
    {
        string line = File.ReadLines(Examples.PathOf("nguyen-mclachlan/study.toml"))
            .Single(one => one.StartsWith($"law.{law}", StringComparison.Ordinal));
        DrawnData drawn = Draw(
            "subjects = 40000\ntimes = [0, 1]",
            $"formula = 'y ~ time + (time | id)'\nfixed = [0, 0]\nresidual = 1e-12\neffects{line[6..]}"
        );
        double[][] pairs = [.. drawn.Data.Values("y").Chunk(2)];
        double[] intercepts = [.. pairs.Select(y => y[0])],
            slopes = [.. pairs.Select(y => y[1] - y[0])];
        Assert.Equal(variance, drawn.Truth["class 1 random[time]"], 1e-12);
        Assert.Equal(covariance, drawn.Truth["class 1 random[(Intercept), time]"], 1e-12);
        Numeric.Relative(variance, slopes.Variance(), 0.04);
        Assert.Equal(covariance, intercepts.Covariance(slopes), 0.025);
        Assert.Equal(0, intercepts.Mean(), 0.02);
    }

    [Theory]
    [InlineData(false, 0.490)]
    [InlineData(true, 0)]
    public void Separate_outcomes_do_not_share_their_heavy_tail(bool separate, double link)
    {
        Dataset data = Draw(
            "subjects = 40000\nvisits = 1",
            $"formula = 'cbind(a, b) ~ 1'\nfamily = 't'\ndf = 5\nfixed = [0, 0]\nresidual = [1, 1]\nseparate-outcomes = {(separate ? "true" : "false")}"
        ).Data;
        double[] LogSizes(string name) => Array.ConvertAll(data.Values(name), y => Math.Log(y * y));

        // The shared part of log y² has variance trigamma(5/2) = 0.490, and the rest π²/2.
        Assert.Equal(link, LogSizes("a").Covariance(LogSizes("b")), 0.1);
        Numeric.Relative(5 / 3.0, data.Values("b").Variance(), 0.06);
    }

    [Fact]
    public void A_design_has_its_visits_covariates_gaps_and_limits()
    {
        Dataset data = Draw(
            """
            subjects = 5000
            class-sizes = "fixed"
            times = [0, 1, 2, 4]
            jitter = "uniform(-0.1, 0.1)"
            dropout = 0.2
            missing = { y = 0.1 }
            lower-limit = -1
            covariates = { arm = ["placebo", "drug"], dose = [1, 2, 4] }
            visit-covariates = { x = "normal(0, 1)" }
            """,
            "formula = 'y ~ 1'\nresidual = 1\nfixed = 0\nclass = [{ weight = 0.3 }, { weight = 0.7 }]"
        ).Data;
        IGrouping<double, int>[] subjects = [.. Enumerable.Range(0, data.RowCount).GroupBy(row => data.Values("id")[row])];
        Column y = data.Columns.Single(column => column.Name == "y");
        double Share(Func<int, bool> test) => Enumerable.Range(0, data.RowCount).Average(row => test(row) ? 1 : 0);

        Assert.Equal(1500, subjects.Count(rows => data.Values("true_class")[rows.First()] == 1));
        Assert.Equal(1 + 0.8 + 0.64 + 0.512, data.RowCount / 5000.0, 0.05);
        Assert.All(subjects, rows =>
            Assert.Equal(
                (0, 1, rows.Count()),
                (
                    data.Values("time")[rows.First()],
                    rows.DistinctBy(row => data.Values("dose")[row]).Count(),
                    rows.DistinctBy(row => data.Values("x")[row]).Count()
                )
            )
        );
        Assert.Equal([0, 1, 2, 4], data.Values("time").Select(time => Math.Round(time)).Distinct().Order());
        Assert.Equal(0.5, Share(row => data.Columns[2].Text(row) == "drug"), 0.03);
        Assert.Equal(0.1, Share(row => y.Text(row) is null), 0.01);
        Assert.Equal(0.9 * 0.1587, Share(row => y.Text(row) == "<-1"), 0.01);
    }

    [Fact]
    public void A_large_sample_refits_to_every_parameter_written_by_hand()
    {
        var study = Study.FromToml(
            """
            [design]
            subjects = 3000
            visits = "integer(3, 7)"
            times = "uniform(0, 6)"
            missing = 0.1
            covariates = { arm = ["placebo", "drug"], age = "normal(0, 1)" }
            [truth]
            formula = ["a ~ time + arm + (time | id)", "b ~ time + (1 | id)"]
            family = "t"
            serial = "car1"
            variance = "ident(arm)"
            membership = "age"
            random = [[1, 0.1, 0.3], [0.1, 0.1, 0], [0.3, 0, 0.5]]
            class = [
              { logit = [-0.6, 1], fixed = [0, 1, 0.5, 2, 0], residual = [[1, 0.4], [0.4, 2]], phi = 0.3, delta = 1.5, df = 5 },
              { logit = [0, 0], fixed = [4, -1, 0, -2, 1], residual = [0.5, 1], phi = 0.1, delta = 0.8, df = 9 },
            ]
            [[model]]
            starts = 1
            """
        );
        Measurement[] estimates =
        [
            .. study
                .RunReplicate(study.Scenarios[0], 1)
                .Measurements.Where(m => m.Kind == "estimate" && !m.Parameter.EndsWith("weight", StringComparison.Ordinal)),
        ];
        Assert.Equal(2 + (2 * (5 + 6 + 3 + 3)), estimates.Length);
        Assert.All(estimates, m => Assert.True(Math.Abs(m.Value - m.Truth!.Value) < 3.5 * m.Se, m.ToString()));
    }

    private static DrawnData Draw(string design, string truth)
    {
        var study = Study.FromToml($"[design]\n{design}\n[truth]\n{truth}");
        return study.Draw(study.Scenarios[0]);
    }
}
