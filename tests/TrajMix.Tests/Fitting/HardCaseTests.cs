using TrajMix.Reference;

namespace TrajMix.Tests;

/// <summary>Boundaries, collapses, and the failures that users of other packages report.</summary>
public class HardCaseTests
{
    private static readonly ModelSpecification Intercepts = new("y ~ t + (1 | id)") { Time = "t" };

    private readonly Random random = new(11);

    [Fact]
    public void A_zero_variance_converges_to_least_squares_and_is_flagged()
    {
        // Every subject's mean is exactly 0, so the random intercept has nothing to explain.
        Dataset data = Examples.Simulate(50, _ => random.Series(4, 0).ToArray() is var y ? y.Select(value => value - y.Average()) : []);
        FittedModel fit = Mixture.Fit(data, Intercepts);
        Assert.True(fit.Converged && fit.Warns("boundary", "singular"));
        Assert.Equal(Mixture.Fit(data, new("y ~ t") { Subject = "id" }).LogLikelihood, fit.LogLikelihood, 1e-6);
        Assert.NotNull(fit.Classes[0].Term("t").StandardError);
    }

    [Theory]
    [InlineData(SerialCorrelation.Car1)]
    [InlineData(SerialCorrelation.Dec)]
    public void Negative_correlation_is_found_by_ar1_and_is_a_boundary_otherwise(SerialCorrelation serial)
    {
        Dataset data = Examples.Simulate(200, _ => random.Series(6, random.Normal(), phi: -0.6));
        Assert.Equal(-0.6, Mixture.Fit(data, Intercepts with { Serial = SerialCorrelation.Ar1 }).Classes[0].Phi!.Value, 0.06);

        FittedModel fit = Mixture.Fit(data, Intercepts with { Serial = serial });
        Assert.True(fit.Converged && fit.Warns("boundary"));
        Assert.True(fit.Warns("boundary", "phi is near 0") || (serial == SerialCorrelation.Dec && fit.Warns("boundary", "gamma is at its bound of 0")));
        Assert.Equal(Mixture.Fit(data, Intercepts).LogLikelihood, fit.LogLikelihood, 1e-5);
    }

    [Fact]
    public void Degrees_of_freedom_converge_at_both_bounds()
    {
        Dataset light = Examples.Simulate(200, _ =>
            random.NextDouble() is var level ? Enumerable.Range(0, 5).Select(_ => level + random.NextDouble()) : []
        );
        FittedModel fit = Mixture.Fit(light, Intercepts with { Family = Family.T });
        Assert.True(fit.Converged && fit.Warns("boundary", "df is very large"));
        Assert.Equal(Mixture.Fit(light, Intercepts).LogLikelihood, fit.LogLikelihood, 1e-5);

        Dataset cauchy = Examples.Simulate(200, _ =>
            random.Normal() is var scale ? random.Series(5, random.Normal()).Select(y => y / scale) : []
        );
        fit = Mixture.Fit(cauchy, Intercepts with { Family = Family.T });
        Assert.True(fit.Converged && fit.Warns("boundary", "bound of 2"));
        Assert.Equal(2, fit.Classes[0].Df!.Value, 1e-6);
    }

    [Fact]
    public void A_gross_outlier_does_not_stop_the_t_family()
    {
        Dataset data = Examples.Simulate(100, _ => random.Series(5, random.Normal(), slope: 0.5)).With("y", (y, row) => row == 7 ? 1e8 : y);
        FittedModel fit = Mixture.Fit(data, Intercepts with { Family = Family.T });
        Assert.True(fit.Converged);
        Assert.Equal(0.5, fit.Classes[0].Term("t").Estimate, 0.1);
        Assert.Equal(0.032, fit.Classes[0].Term("t").StandardError!.Value, 0.01);
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(1e-4)]
    public void A_collapsed_start_is_marked_and_never_wins(double noise)
    {
        Dataset data = Examples.Simulate(60, i =>
            i < 3 ? random.Series(6, 4 + i, noise) : random.Series(6, (i % 2 * 5) + random.Normal(), slope: i % 2)
        );
        FittedModel fit = Mixture.Fit(data, Intercepts with { Classes = 3 });
        Assert.Contains(fit.Starts, start => start.Status == FitStatus.Degenerate && start.LogLikelihood > fit.LogLikelihood);
        Assert.True(fit.Converged);
        Assert.All(fit.Classes, own => Assert.True(own.Residual[0][0] > 1e-3));
    }

    [Fact]
    public void A_class_of_two_percent_is_kept_with_a_warning()
    {
        Dataset data = Examples.Simulate(500, i => random.Series(6, random.Normal(), slope: i < 10 ? 1.5 : 0));
        FittedModel fit = Mixture.Fit(data, Intercepts with { Classes = 2 });
        Assert.Equal(10, fit.Classes[1].Assigned);
        Assert.Equal(1.5, fit.Classes[1].Term("t").Estimate, 0.25);
        Assert.True(fit.Converged && fit.Warns("small-class", "Class 2"));
    }

    [Theory]
    [InlineData(EqualParameters.None, null, 2)]
    [InlineData(EqualParameters.Random | EqualParameters.Residual, null, 1)]
    [InlineData(EqualParameters.Random | EqualParameters.Residual, "t", null)]
    public void More_classes_never_fit_worse_and_none_is_empty(EqualParameters equal, string? common, int? starts)
    {
        Dataset data = Examples.Simulate(60, _ => random.Series(5, random.Normal()));
        FittedModel[] fits =
        [
            .. Enumerable
                .Range(1, 5)
                .Select(classes =>
                    Mixture.Fit(data, Intercepts with { Classes = classes, Equal = equal, Common = common }, new() { Starts = starts })
                ),
        ];
        Assert.All(fits.Zip(fits[1..]), pair => Assert.True(pair.Second.LogLikelihood >= pair.First.LogLikelihood - 0.01));
        Assert.All(fits, fit => Assert.True(fit.Converged && fit.Classes[^1].Weight * 60 >= 0.5));
    }

    [Theory]
    [InlineData(SerialCorrelation.None, Family.Normal)]
    [InlineData(SerialCorrelation.Ar1, Family.T)]
    [InlineData(SerialCorrelation.Car1, Family.Normal)]
    public void Fifteen_hundred_visits_do_not_underflow(SerialCorrelation serial, Family family)
    {
        Dataset data = Examples.Simulate(12, i =>
            random.Series(1500, 0.3 * random.Normal(), spread: 20, phi: 0.5, slope: i < 4 ? 0.05 : 0)
        );
        FittedModel fit = Mixture.Fit(data, Intercepts with { Classes = 2, Serial = serial, Family = family }, new() { Starts = 4 });
        Assert.True(fit.Converged);
        Assert.Equal([8, 4], fit.Classes.Select(own => own.Assigned));
        Assert.Equal(serial == SerialCorrelation.None ? 0 : 0.5, fit.Classes[0].Phi ?? 0, 0.03);

        Dataset one = data.Rows(Enumerable.Range(0, 3000));
        DenseSubject[] dense =
        [
            .. one.Values("y")
                .Chunk(1500)
                .Select(y => new DenseSubject(
                    [.. y.Select((_, t) => new DenseVisit(t, t, []))],
                    [.. y.Select((value, t) => new DenseValue(t, 0, value, [1, t], [1]))],
                    [1]
                )),
        ];
        Assert.Equal(
            DenseBridge.LogLikelihood(dense, fit),
            Mixture.Fit(one, fit.Specification, new() { StartFrom = fit, MaxIterations = 0 }).LogLikelihood,
            1e-6
        );
    }

    [Fact]
    public void Levels_and_columns_may_have_spaces_and_accents()
    {
        Column sex = Examples.Orthodont.Columns.Single(column => column.Name == "sex");
        Dataset data = Examples.Orthodont.With(
            Column.FromText(
                "sexe déclaré",
                Enumerable.Range(0, sex.Length).Select(row => sex.Text(row) == "Male" ? "jeune garçon" : "fille (née)")
            ),
            Column.FromNumbers("âge", Examples.Orthodont.Values("age"))
        );
        FittedModel fit = Mixture.Fit(data, new("distance ~ âge * `sexe déclaré` + (1 | subject)") { Variance = "ident(`sexe déclaré`)" });
        Assert.Equal(-204.67618, fit.LogLikelihood, 1e-4);
        Assert.Equal("âge:`sexe déclaré`jeune garçon", FittedModel.FromJson(fit.ToJson()).Classes[0].Fixed[3].Term);
    }

    [Fact]
    public void Membership_covariates_are_recovered_and_separation_is_a_warning()
    {
        double[] x = [.. Enumerable.Range(0, 600).Select(_ => random.Normal())];
        ModelSpecification specification = Intercepts with { Classes = 2, Membership = "x" };
        FittedModel Fit(Func<double, bool> isFirst) =>
            Mixture.Fit(
                Examples
                    .Simulate(x.Length, i => random.Series(4, (isFirst(x[i]) ? 8 : 0) + random.Normal()))
                    .With(Column.FromNumbers("x", x.SelectMany(value => Enumerable.Repeat(value, 4)))),
                specification,
                new() { Starts = 4 }
            );

        FittedModel fit = Fit(value => random.NextDouble() < 1 / (1 + Math.Exp(-1 - (1.5 * value))));
        Assert.All(fit.Classes[0].Membership!.Zip([1, 1.5]), pair =>
            Assert.Equal(pair.Second, pair.First.Estimate, 3 * pair.First.StandardError!.Value)
        );
        Assert.Equal(fit.Classes[0].Assigned / 600.0, fit.Classes[0].Weight, 0.005);

        // Unequal classes make the effects of a single class skewed.
        Assert.Equal("skew", Assert.Single(fit.Warnings).Code);

        fit = Fit(value => value > -0.5);
        Assert.True(fit.Converged && fit.Warns("separation"));
        Assert.Equal(8, fit.Classes[0].Fixed[0].Estimate, 0.3);
    }

    [Fact]
    public void Surplus_masses_are_said_to_coincide()
    {
        // Two levels exactly, so no third point can raise the likelihood.
        Dataset data = Examples.Simulate(20, i => new[] { 1.0, -1, -1, 1 }.Select(error => error + (i % 2 * 10)));
        FittedModel fit = Mixture.Fit(data, Intercepts with { Effects = RandomEffects.Npml, Masses = 3 });
        Assert.True(fit.Converged && fit.Warns("coincident-masses"));
        Assert.Equal(25, fit.Overall!.Random[0][0], 1e-3);
    }

    [Fact]
    public void One_side_of_a_symmetric_pair_may_be_empty()
    {
        Dataset data = Examples.Simulate(45, i => random.Series(
                5,
                i < 5 ? 12
                    : i % 2 == 0 ? 3
                    : -3,
                0.5
            ));
        FittedModel fit = Mixture.Fit(data, Intercepts with { Effects = RandomEffects.Symmetric, Masses = 4 });
        Assert.True(fit.Converged);
        Assert.Equal([20, 20, 5, 0], fit.Classes.Select(own => own.Assigned));
    }

    [Fact]
    public void Every_result_under_any_options_is_a_number_that_the_dense_likelihood_confirms() =>
        Numeric.ForSeeds(80, 60, (seed, extended) =>
        {
            var sample = new RandomCase(seed, subjects: 70, extended: extended);
            FittedModel fit = FittedModel.FromJson(Mixture.Fit(sample.Data, sample.Specification, new() { Starts = 3 }).ToJson());
            Assert.True(fit.Converged, $"{fit.Status}: {sample}");
            Assert.Equal(DenseBridge.LogLikelihood(sample.DenseSubjects, fit), fit.LogLikelihood, 1e-4);
            Assert.Equal(
                fit.LogLikelihood,
                Mixture.Fit(sample.Data, sample.Specification, new() { StartFrom = fit, MaxIterations = 0 }).LogLikelihood,
                1e-6
            );
        });
}
