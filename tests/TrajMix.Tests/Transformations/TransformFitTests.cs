namespace TrajMix.Tests;

public sealed class TransformFitTests : IDisposable
{
    private const string Bili = "-f 'bili ~ years + (years | id)'",
        TwoClasses = "-f 'bili ~ years + (1 | id)' --classes 2 --starts 4";

    private static readonly Dataset Pbc = FollowedPbc.Data;

    private readonly Sandbox sandbox = new();

    public static TheoryData<string> Methods => ["boxcox", "beta", "splines"];

    public void Dispose() => sandbox.Dispose();

    // The maximum of the profile of lme4's fits over lambda.
    [Fact]
    public void Box_and_Cox_reach_the_known_maximum()
    {
        FittedModel fit = sandbox.Fit(Pbc, $"{Bili} --transform boxcox");
        Assert.Equal(-2623.34427, fit.LogLikelihood, 1e-4);
        Assert.Equal(-0.1922, fit.Classes[0].Transformation!.Single().Estimate, 1e-4);
    }

    [Theory]
    [InlineData("none", 6)]
    [InlineData("boxcox", 7)]
    [InlineData("beta", 8)]
    [InlineData("splines", 11)]
    [InlineData("splines --transform-knots 2", 8)]
    [InlineData("splines --transform-knots 1,3", 10)]
    [InlineData("boxcox --classes 2 --starts 2", 14)]
    public void A_transformation_adds_its_parameters_once(string options, int count) =>
        Assert.Equal(count, sandbox.Fit(Pbc, $"{Bili} --se none --transform {options}").ParameterCount);

    // The quantiles are R's.
    [Fact]
    public void Knots_and_anchors_are_quantiles_of_the_outcome()
    {
        OutcomeTransformation form = sandbox.Fit(Pbc, $"{Bili} --transform splines").Transformations!.Single();
        Assert.Equal([0.1, 0.8, 1.4, 3.9, 41], form.Knots);
        Assert.Equal([0.5, 11], form.Anchors);
    }

    [Theory]
    [InlineData(Bili)]
    [InlineData("-f 'bili ~ years + (1 | id)' --classes 2 --family t --serial car1 --time years")]
    [InlineData("-f 'bili ~ years + (1 | id)' --classes 2 --lower-limit 0.3")]
    public void A_power_held_at_0_is_the_fit_of_the_logarithm_with_its_Jacobian(string model)
    {
        FittedModel held = sandbox.Fit(Pbc, $"{model} --transform boxcox --fix transformation[lambda]=0"),
            logged = sandbox.Fit(Pbc, model.Replace("bili", "log(bili)", StringComparison.Ordinal));
        double jacobian = -Pbc.Values("bili").Where(y => logged.Censoring is null || y > 0.3).Sum(Math.Log);
        Assert.Equal(logged.LogLikelihood + jacobian, held.LogLikelihood, 1e-4);
        Assert.Equal(logged.ParameterCount, held.ParameterCount);
        Numeric.Relative(logged.Classes[0].Term("years").Estimate * 10.5 / Math.Log(22), held.Classes[0].Term("years").Estimate, 1e-3);
    }

    [Theory]
    [InlineData("boxcox --fix transformation[lambda]=1")]
    [InlineData("beta --fix transformation[shape1]=1 --fix transformation[shape2]=1")]
    public void A_curve_held_straight_is_the_plain_fit(string options)
    {
        FittedModel held = sandbox.Fit(Pbc, $"{Bili} --transform {options}"),
            plain = sandbox.Fit(Pbc, Bili);
        Assert.Equal(plain.LogLikelihood, held.LogLikelihood, 1e-6);
        Assert.Equal(plain.ParameterCount, held.ParameterCount);
        Numeric.Relative(plain.Classes[0].Term("years").Estimate, held.Classes[0].Term("years").Estimate, 1e-4);
        Numeric.Relative(plain.Classes[0].Term("years").StandardError!.Value, held.Classes[0].Term("years").StandardError, 1e-3);
    }

    // The beta curve's half unit of margin depends on the units, so it is only shifted.
    [Theory]
    [InlineData("boxcox", 1e6, 0)]
    [InlineData("boxcox", 1e-6, 0)]
    [InlineData("splines", 1e6, 0)]
    [InlineData("splines", 1e-6, -1e-4)]
    [InlineData("beta", 1, -1000)]
    public void Units_move_the_likelihood_by_the_Jacobian_alone(string method, double unit, double origin)
    {
        FittedModel plain = sandbox.Fit(Pbc, $"{TwoClasses} --transform {method}"),
            scaled = sandbox.Fit(Pbc.With("bili", (y, _) => origin + (y * unit)), $"{TwoClasses} --transform {method}");
        Assert.Equal(plain.LogLikelihood - (1945 * Math.Log(unit)), scaled.LogLikelihood, 1e-5);
        foreach ((Coefficient expected, Coefficient found) in plain.Classes[0].Transformation!.Zip(scaled.Classes[0].Transformation!))
        {
            Numeric.Close(expected.Estimate, found.Estimate, 1e-3);
            Numeric.Close(expected.StandardError ?? -1, found.StandardError ?? -1, 1e-3);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void The_order_of_the_rows_changes_no_byte(string method)
    {
        string Fit(Dataset data) => sandbox.Fit(data, $"{TwoClasses} --transform {method}").Reproducible();
        Assert.Equal(Fit(Pbc), Fit(Pbc.Shuffled()));
    }

    // The greatest value belongs to a subject of weight 0, who must not stretch the range.
    [Theory]
    [MemberData(nameof(Methods))]
    public void Frequencies_give_the_fit_of_the_repeated_subjects(string method)
    {
        Dataset data = Pbc.WithFor("bili", id => id == 4, 45);
        FittedModel weighted = sandbox.Fit(data, $"{TwoClasses} --transform {method} --weights w --weight-type frequency"),
            repeated = sandbox.Fit(data.Repeated(), $"{TwoClasses} --transform {method}");
        Assert.Equal(repeated.Transformations![0].Knots, weighted.Transformations![0].Knots);
        Assert.Equal(repeated.LogLikelihood, weighted.LogLikelihood, 1e-5);
        static double Error(FittedModel fit) => fit.Classes[0].Transformation![^1].StandardError!.Value;
        Numeric.Relative(Error(repeated), Error(weighted), 1e-3);
    }

    [Theory]
    [InlineData("boxcox")]
    [InlineData("beta")]
    [InlineData("splines --serial ar1 --time years")]
    public void Em_reaches_the_same_maximum(string options)
    {
        string model = $"-f 'albumin ~ years + (1 | id)' --se none --transform {options}";
        Assert.Equal(sandbox.Fit(Pbc, model).LogLikelihood, sandbox.Fit(Pbc, $"{model} --algorithm em").LogLikelihood, 0.005);
    }

    // No value falls in the gap, so the curve is best flat there.
    [Fact]
    public void A_slope_at_0_is_an_ordinary_boundary()
    {
        var random = new Random(1);
        Dataset data = Examples.Simulate(150, _ => random.Series(5, random.Normal()).Select(y => y > 0 ? y + 6 : y));
        FittedModel fit = sandbox.Fit(data, "-f 'y ~ t + (1 | id)' --transform splines --transform-knots=-0.2,2,4,6.2");
        Assert.True(fit.Warns("boundary", "slope4"));
        Assert.Equal(0, fit.Classes[0].Transformation![3].Estimate, 1e-7);
        Assert.True(fit.Parameters.Single(own => own.Name.Contains("slope4", StringComparison.Ordinal)).OnBoundary);
        Assert.True(fit.Classes[0].Transformation![0].StandardError > 0 && fit.Classes[0].Term("t").StandardError > 0);
    }

    [Fact]
    public void A_grid_compares_transformations_with_none_and_takes_no_skew_for_classes()
    {
        const string Model = "-f 'y ~ t + (1 | id)' --starts 4",
            Grid = "--transform none,boxcox,splines --transform-knots 3 --classes 1..2";
        Dataset data = LogNormal(200);
        (FittedModel[] models, int best) = sandbox.Select(data, $"{Model} {Grid}");
        Assert.Equal([4, 5, 7, 9, 10, 12], models.Select(model => model.ParameterCount).Order());
        Assert.Equal((1, TransformMethod.Boxcox), (models[best].Classes.Count, models[best].Transformations![0].Method));
        Assert.Equal(sandbox.Fit(data, $"{Model} --transform boxcox").LogLikelihood, models[best].LogLikelihood, 1e-6);

        FittedModel plain = models.Where(model => model.Transformations is null).MinBy(model => model.Bic)!;
        Assert.Equal((2, 1), (plain.Classes.Count, plain.Format));
        Assert.True(plain.Warns("skew"));
    }

    [Fact]
    public void A_grid_can_vary_one_outcome_alone()
    {
        (FittedModel[] models, int best) = sandbox.Select(
            Pbc,
            "-f 'cbind(bili, albumin) ~ years + (1 | id)' --transform bili=none,boxcox --transform albumin=beta"
        );
        Assert.Equal(["albumin", "bili albumin"], models.Select(model => string.Join(' ', model.Transformations!.Select(h => h.Outcome))));
        Assert.Equal(1, best);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_saved_model_is_format_2_and_starts_a_fit_under_any_transformation(string method)
    {
        FittedModel fit = sandbox.Fit(Pbc, $"{TwoClasses} --transform {method}");
        fit.Save(sandbox.PathOf("saved.json"));
        Assert.Equal((2, fit.ToJson()), (fit.Format, FittedModel.Load(sandbox.PathOf("saved.json")).ToJson()));
        FittedModel From(ModelSpecification s, FitOptions options) => Mixture.Fit(Pbc, s, options with { StartFrom = fit });
        Assert.Equal(fit.LogLikelihood, From(fit.Specification, new() { MaxIterations = 0 }).LogLikelihood, 1e-7);

        ModelSpecification[] others =
        [
            .. ((string[])["boxcox", "beta", "splines"]).Select(other => fit.Specification with { Transform = [other] }),
            fit.Specification with { Transform = ["splines"], TransformKnots = ["3"] },
            fit.Specification with { Transform = null },
        ];
        var quick = new FitOptions { Starts = 4, StandardErrors = StandardErrors.None };
        foreach (ModelSpecification other in others)
        {
            FittedModel started = From(other, quick);
            Assert.True(started is { Converged: true, Starts: [{ Kind: "saved", Status: FitStatus.Converged }, ..] }, other.Transform?[0]);
            Assert.Equal(Mixture.Fit(Pbc, other, quick).LogLikelihood, started.LogLikelihood, 1e-4);
        }
    }

    [Fact]
    public void Skew_is_a_warning_only_for_classes_of_an_untransformed_skewed_outcome()
    {
        const string Rest = "~ t + (1 | id)' --starts 2 --se none";
        Dataset data = LogNormal(200);
        Assert.True(sandbox.Fit(data, $"-f 'y {Rest} --classes 2").Warns("skew", "--transform none,splines"));
        Assert.False(sandbox.Fit(data, $"-f 'y {Rest}").Warns("skew"));
        Assert.False(sandbox.Fit(data, $"-f 'y {Rest} --classes 2 --transform boxcox").Warns("skew"));
        Assert.False(sandbox.Fit(data, $"-f 'log(y) {Rest} --classes 2").Warns("skew"));
    }

    [Fact]
    public void Tied_quantiles_give_fewer_knots_and_a_warning()
    {
        FittedModel fit = sandbox.Fit(Pbc.With("bili", (y, _) => Math.Max(y, 1)), $"{Bili} --transform splines");
        Assert.True(fit.Warns("tied-knots", "4 knots and not 5"));
        Assert.Equal(10, fit.ParameterCount);
        Assert.False(sandbox.Fit(Pbc, $"{Bili} --transform splines").Warns("tied-knots"));
    }

    [Theory]
    [InlineData("years + offset(0.1 * sex)", true)]
    [InlineData("0 + age", true)]
    [InlineData("0 + factor(sex)", false)]
    [InlineData("years", false)]
    public void A_mean_that_cannot_absorb_the_anchors_is_a_warning(string terms, bool warns) =>
        Assert.Equal(warns, sandbox.Fit(Pbc, $"-f 'bili ~ {terms} + (1 | id)' --transform boxcox").Warns("anchored-scale", "0.5 and 11"));

    [Theory]
    [InlineData(0)]
    [InlineData(-1)]
    public void A_power_of_a_value_that_is_not_positive_is_refused_with_its_subject(double value)
    {
        string data = sandbox.Holding(Pbc.With("bili", (y, row) => row == 4 ? value : y));
        sandbox.AssertRefused($"fit {data} {Bili} --transform boxcox", "line 6", "subject '2'", "0 or below", "beta or splines");
    }

    [Theory]
    [InlineData("bili", "--transform sqrt", "boxcox")]
    [InlineData("bili", "--transform bilirubin=beta", "bilirubin")]
    [InlineData("hepato", "--transform beta", "fewer than three")]
    [InlineData("hepato", "--transform beta --family binary", "a continuous outcome")]
    [InlineData("bili", "--transform-knots 3", "--transform")]
    [InlineData("bili", "--transform beta --transform-knots 3", "under splines")]
    [InlineData("bili", "--transform splines --transform-knots 1", "from 2 to 20")]
    [InlineData("bili", "--transform splines --transform-knots 30", "write 30.0")]
    [InlineData("bili", "--transform splines --transform-knots 3,2", "rising order")]
    [InlineData("bili", "--transform splines --transform-knots 2,2", "rising order")]
    [InlineData("bili", "--transform splines --transform-knots 2,many", "many")]
    [InlineData("bili", "--transform splines --transform-knots 2,41", "runs from 0.1 to 41")]
    [InlineData("bili", "--transform splines --transform-knots 0.1,2", "runs from 0.1 to 41")]
    [InlineData("bili", "--transform splines --fix transformation[slope1]=1", "none can be held")]
    [InlineData("bili", "--transform beta --fix transformation[shape1]=-1", "0 or more")]
    [InlineData("bili", "--fix transformation[lambda]=0", "transformation")]
    public void A_bad_option_is_refused(string outcome, string options, string words) =>
        sandbox.AssertRefused($"fit pbcseq.csv -f '{outcome} ~ years + (1 | id)' {options}", words);

    private static Dataset LogNormal(int subjects)
    {
        var random = new Random(2);
        return Examples.Simulate(subjects, _ => random.Series(5, 0.4 * random.Normal(), spread: 0.3, slope: 0.05).Select(Math.Exp));
    }
}
