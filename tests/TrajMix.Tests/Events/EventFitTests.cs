namespace TrajMix.Tests;

public sealed class EventFitTests : IDisposable
{
    private const string Marker = "-f 'log(bili) ~ years + (1 | id)'",
        Death = "-f 'Surv(stop, died) ~ age + sex'",
        Competing = $"{Marker} -f 'Surv(entry, stop, cause) ~ age' --common age --classes 2 --starts 4";

    private static readonly Dataset Pbc = FollowedPbc.Data;

    private readonly Sandbox sandbox = new();

    public static TheoryData<string> Forms => ["weibull", "piecewise --hazard-knots 3", "splines --hazard-knots 2"];

    public void Dispose() => sandbox.Dispose();

    // From R: survreg for Weibull's hazard and the constant one, and a Poisson glm on the pieces that survSplit makes.
    [Theory]
    [InlineData("", -465.901977415, new[] { 54.115724551, 1.146491673, 0.041932892, -0.360153276 }, 0.008483226)]
    [InlineData("--fix hazard[shape]=1", -467.695540928, new[] { 68.62402, 1, 0.040595669, -0.355688993 }, null)]
    [InlineData("--hazard piecewise --hazard-knots 2", -467.695540928, new[] { 1 / 68.62402, 0.040595669, -0.355688993 }, null)]
    [InlineData(
        "--hazard piecewise --hazard-knots 2,5,8",
        -465.09561946,
        new[] { 0.010905134, 0.014945076, 0.012039329, 0.019164341, 0.042144982, -0.355973442 },
        0.008499913
    )]
    public void With_one_class_the_event_and_the_marker_are_separate_fits(string options, double value, double[] estimates, double? error)
    {
        FittedModel alone = sandbox.Fit(Pbc, Marker),
            joint = sandbox.Fit(Pbc, $"{Marker} {Death} {options}");
        LatentClass own = joint.Classes[0];
        Assert.Equal(alone.LogLikelihood + value, joint.LogLikelihood, 1e-6);
        Coefficient[] found = [.. own.Hazard!, .. own.Event!];
        Assert.Equal(estimates.Length, found.Length);
        Assert.All(estimates.Zip(found), pair => Numeric.Relative(pair.First, pair.Second.Estimate, 1e-3, pair.Second.Term));
        Numeric.Relative(alone.Classes[0].Term("years").StandardError!.Value, own.Term("years").StandardError, 1e-4);
        if (error is double expected)
            Numeric.Relative(expected, own.Event![0].StandardError, 1e-4);
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void With_one_class_each_cause_is_fitted_as_if_the_others_censored(string form)
    {
        double Value(string status) => sandbox.Fit(Pbc, $"{Marker} -f 'Surv(entry, stop, {status}) ~ age' --hazard {form}").LogLikelihood;
        Assert.Equal(Value("cause == 1") + Value("cause == 2") - sandbox.Fit(Pbc, Marker).LogLikelihood, Value("cause"), 1e-5);
    }

    // Two classes of the marker alone have 9, and two masses 5.
    [Theory]
    [InlineData("died", "--classes 2", 9 + 8)]
    [InlineData("died", "--classes 2 --equal hazard-shape", 9 + 7)]
    [InlineData("died", "--classes 2 --equal hazard", 9 + 6)]
    [InlineData("died", "--classes 2 --common 'age + sex'", 9 + 6)]
    [InlineData("died", "--classes 2 --fix hazard[shape]=1", 9 + 6)]
    [InlineData("died", "--classes 2 --hazard piecewise", 9 + 12)]
    [InlineData("died", "--classes 2 --hazard splines --equal hazard-shape", 9 + 12)]
    [InlineData("cause", "--classes 2 --equal hazard-shape", 9 + 14)]
    [InlineData("died", "--effects npml --masses 2", 5 + 5)]
    public void Parameters_are_counted(string status, string options, int count)
    {
        FittedModel fit = sandbox.Fit(Pbc, $"{Marker} -f 'Surv(stop, {status}) ~ age + sex' {options} --starts 2 --se none");
        Assert.Equal(count, fit.ParameterCount);
    }

    // The quantiles are R's.
    [Fact]
    public void Knots_are_quantiles_of_the_event_times_between_the_ends_of_follow_up()
    {
        EventSummary summary = sandbox.Fit(Pbc, $"{Marker} {Death} --hazard piecewise").Event!;
        Assert.Equal((140, 172, false), (summary.Causes.Single().Events, summary.Censored, summary.DelayedEntry));
        Assert.Equal([0, 1.529432, 3.203628, 6.453457, 14.605407], summary.Causes[0].Knots.Select(knot => Math.Round(knot, 6)));
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void The_unit_of_time_moves_the_likelihood_by_the_Jacobian_alone(string form)
    {
        FittedModel plain = sandbox.Fit(Pbc, $"{Competing} --hazard {form}");
        foreach (double unit in (double[])[365.25 * 86400, 1e-4])
        {
            Dataset data = Pbc.With("stop", (t, _) => t * unit).With("entry", (t, _) => t * unit).With("age", (x, _) => x * unit);
            FittedModel scaled = sandbox.Fit(data, $"{Competing} --hazard {form}");
            Assert.Equal(plain.LogLikelihood - (140 * Math.Log(unit)), scaled.LogLikelihood, 1e-5);
            Numeric.Relative(plain.Classes[1].Event![0].Estimate / unit, scaled.Classes[1].Event![0].Estimate, 1e-3);
            Numeric.Relative(plain.Classes[1].Event![0].StandardError!.Value / unit, scaled.Classes[1].Event![0].StandardError, 1e-3);
        }
    }

    // The baseline is that of the year 0, so its rates are beyond any ordinary size.
    [Theory]
    [MemberData(nameof(Forms))]
    public void A_calendar_year_as_a_covariate_gives_the_same_fit(string form)
    {
        Dataset data = Pbc.With("age", (age, _) => 1980 - age);
        FittedModel plain = sandbox.Fit(Pbc, $"{Competing} --hazard {form}"),
            shifted = sandbox.Fit(data, $"{Competing} --hazard {form}");
        Assert.Equal(plain.LogLikelihood, shifted.LogLikelihood, 1e-5);
        Assert.Equal(plain.Warnings.Select(warning => warning.Code), shifted.Warnings.Select(warning => warning.Code));
        FittedModel again = Mixture.Fit(data, shifted.Specification, new() { StartFrom = shifted, MaxIterations = 0 });
        Assert.Equal(shifted.LogLikelihood, again.LogLikelihood, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void A_baseline_too_extreme_to_write_down_is_a_warning(string form)
    {
        FittedModel plain = sandbox.Fit(Pbc, $"{Marker} {Death} --hazard {form}");
        foreach (double origin in (double[])[-12_000, 30_000])
        {
            FittedModel fit = sandbox.Fit(Pbc.With("age", (age, _) => age + origin), $"{Marker} {Death} --hazard {form}");
            Assert.True(fit.Warns("boundary", "Centre the covariates") && !fit.Warns("singular-information"));
            Assert.Equal(plain.LogLikelihood, fit.LogLikelihood, 1e-6);
            Numeric.Relative(plain.Classes[0].Event![0].StandardError!.Value, fit.Classes[0].Event![0].StandardError, 1e-3);
        }
    }

    // Subjects with no measurement are told apart by their events alone.
    [Theory]
    [MemberData(nameof(Forms))]
    public void The_order_of_the_rows_changes_no_bit(string form)
    {
        Dataset data = Pbc.WithFor("bili", id => id % 10 == 0, double.NaN).WithFor("age", id => id % 31 == 0, double.NaN);
        FittedModel fit = sandbox.Fit(data, $"{Competing} --hazard {form}"),
            shuffled = sandbox.Fit(data.Shuffled(), $"{Competing} --hazard {form}");
        Assert.Equal(fit.LogLikelihood, shuffled.LogLikelihood);
        Assert.Equal(fit.Parameters, shuffled.Parameters);
    }

    // The latest time belongs to a subject of weight 0, who must not stretch the range.
    [Theory]
    [MemberData(nameof(Forms))]
    public void Frequencies_give_the_fit_of_the_repeated_subjects(string form)
    {
        Dataset data = Pbc.WithFor("stop", id => id == 4, 20);
        FittedModel weighted = sandbox.Fit(data, $"{Competing} --hazard {form} --weights w --weight-type frequency"),
            repeated = sandbox.Fit(data.Repeated(), $"{Competing} --hazard {form}");
        Assert.Equal(repeated.Event!.Causes[0].Knots, weighted.Event!.Causes[0].Knots);
        Assert.Equal(repeated.LogLikelihood, weighted.LogLikelihood, 1e-5);
        Assert.Equal(repeated.Bic, weighted.Bic, 1e-4);
        Numeric.Relative(repeated.Classes[0].Event![0].StandardError!.Value, weighted.Classes[0].Event![0].StandardError, 1e-3);
    }

    [Theory]
    [InlineData("--hazard weibull")]
    [InlineData("--hazard piecewise --hazard-knots 3 --serial ar1 --time years")]
    public void Em_reaches_the_same_maximum(string options)
    {
        string model = $"{Marker} -f 'Surv(entry, stop, died) ~ age' --classes 2 --starts 2 --se none {options}";
        Assert.Equal(sandbox.Fit(Pbc, model).LogLikelihood, sandbox.Fit(Pbc, $"{model} --algorithm em").LogLikelihood, 0.005);
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void A_class_without_events_is_on_a_boundary(string form)
    {
        Dataset data = TwoGroups(120, (isHigh, random) => isHigh ? 8 * random.NextDouble() : 99);
        FittedModel fit = sandbox.Fit(data, $"-f 'y ~ t + (1 | id)' -f 'Surv(stop, status) ~ 1' --classes 2 --hazard {form}");
        Assert.True(fit.Warns("boundary", "in class 1: there are no events"), string.Join('\n', fit.Warnings));
        Assert.True(fit.Classes[0].Term("t").StandardError > 0 && fit.Classes[1].Hazard!.Any(own => own.StandardError > 0));
    }

    [Fact]
    public void A_covariate_level_without_events_is_on_a_boundary()
    {
        Dataset data = Pbc.With("died", (died, row) => died * Pbc.Values("sex")[row]);
        Assert.True(sandbox.Fit(data, $"{Marker} {Death}").Warns("boundary", "hazard ratio of sex"));
    }

    [Fact]
    public void A_Weibull_spike_is_degenerate_and_its_cure_converges()
    {
        const string Model = "-f 'y ~ t + (1 | id)' -f 'Surv(stop, status) ~ 1' --classes 2";
        string data = sandbox.Holding(TwoGroups(120, (isHigh, random) => isHigh ? 5 : 12 * random.NextDouble()));
        CommandResult result = sandbox.Run($"fit {data} {Model} --starts 1 --json -");
        FittedModel fit = FittedModel.FromJson(result.Out);
        Assert.Equal(FitStatus.Degenerate, fit.Status);
        Assert.Contains(fit.Warnings, warning => warning.Message.Contains("becomes a spike", StringComparison.Ordinal));
        Assert.Equal([80, 40], sandbox.Fit($"{data} {Model} --equal hazard-shape").Classes.Select(own => own.Assigned));
    }

    [Fact]
    public void A_grid_of_hazards_gives_each_its_own_fit()
    {
        (FittedModel[] models, int best) = sandbox.Select(Pbc, $"{Marker} {Death} --hazard weibull,piecewise,splines --hazard-knots 3");
        string[] forms = ["weibull", "piecewise --hazard-knots 3", "splines --hazard-knots 3"];
        Assert.Equal([8, 8, 11], models.Select(model => model.ParameterCount));
        foreach ((string form, FittedModel model) in forms.Zip(models))
            Assert.Equal(sandbox.Fit(Pbc, $"{Marker} {Death} --hazard {form}").LogLikelihood, model.LogLikelihood, 1e-5);
        Assert.Equal(models.Min(model => model.Bic), models[best].Bic);
    }

    [Fact]
    public void A_grid_leaves_out_what_one_class_cannot_share()
    {
        (FittedModel[] models, _) = sandbox.Select(
            Pbc,
            $"{Marker} {Death} --classes 1..2 --equal none --equal hazard-shape --equal hazard --starts 4"
        );
        Assert.Equal([8, 15, 16, 17], models.Select(model => model.ParameterCount));
        Assert.Equal(models.OrderBy(model => model.LogLikelihood), models);
    }

    // The criteria compare only if an event that one model cannot use is left out of all.
    [Fact]
    public void A_grid_over_an_event_covariate_with_gaps_uses_the_same_events_throughout()
    {
        static bool HasGap(double id) => id % 7 == 0;
        Dataset data = Pbc.WithFor("age", HasGap, double.NaN).WithFor("bili", id => id is 14 or 15, double.NaN);
        (FittedModel[] models, _) = sandbox.Select(data, $"{Marker} -f 'Surv(stop, died) ~ {{1; age}}' --hazard weibull,piecewise");
        Assert.Equal(4, models.Length);
        foreach (FittedModel model in models)
        {
            FittedModel alone = Mixture.Fit(data.WithFor("died", HasGap, double.NaN), model.Specification);
            Assert.Equal((311, 268), (model.Subjects, model.Event!.Censored + model.Event.Causes[0].Events));
            Assert.Equal(alone.LogLikelihood, model.LogLikelihood, 1e-6);
        }
    }

    [Theory]
    [InlineData("")]
    [InlineData("-f 'Surv(stop, died) ~ 1'")]
    [InlineData($"{Death} --hazard piecewise")]
    [InlineData("-f 'Surv(entry, stop, cause) ~ age' --hazard splines --hazard-knots 2")]
    public void A_saved_model_starts_a_fit_with_any_event_or_none(string saved)
    {
        const string Two = $"{Marker} --classes 2 --se none";
        FittedModel fit = sandbox.Fit(Pbc, $"{Two} {saved} --starts 4");
        fit.Save(sandbox.PathOf("saved.json"));
        Assert.Equal((saved == "" ? 1 : 2, fit.ToJson()), (fit.Format, FittedModel.Load(sandbox.PathOf("saved.json")).ToJson()));
        FittedModel again = Mixture.Fit(Pbc, fit.Specification, new() { StartFrom = fit, MaxIterations = 0 });
        Assert.Equal(fit.LogLikelihood, again.LogLikelihood, 1e-7);
        foreach (string other in (string[])["", Death, $"{Death} --hazard piecewise --hazard-knots 3", "-f 'Surv(stop, cause) ~ 1'"])
        {
            FittedModel started = sandbox.Fit($"@data.csv {Two} {other} --start-from @saved.json --starts 4");
            Assert.Equal(("saved", FitStatus.Converged), (started.Starts[0].Kind, started.Starts[0].Status));
            Assert.Equal(sandbox.Fit($"@data.csv {Two} {other} --starts 4").LogLikelihood, started.LogLikelihood, 1e-4);
        }
    }

    [Theory]
    [InlineData("boxcox", HazardForm.Weibull)]
    [InlineData("splines", HazardForm.Piecewise)]
    public void A_sampled_search_ends_at_the_maximum_of_all_the_data(string method, HazardForm form)
    {
        Dataset data = TwoGroups(3000, (isHigh, random) => -Math.Log(random.NextDouble()) * (isHigh ? 4 : 20))
            .With("y", (y, _) => Math.Exp(y / 6))
            .WithFor("y", id => id % 50 == 0, double.NaN);
        data = data.With(Column.FromNumbers("entry", data.Values("id").Select(id => id % 2)));
        var s = new ModelSpecification("y ~ t + (1 | id)", "Surv(entry, entry + stop, status) ~ 1")
        {
            Classes = 2,
            Transform = [method],
            Hazard = form,
        };
        var whole = new FitOptions { Starts = 6, StandardErrors = StandardErrors.None, SampledPerClass = 1_000_000 };
        FittedModel sampled = Mixture.Fit(data, s, whole with { SampledPerClass = 100 });
        Assert.True(sampled.Converged);
        Assert.Equal(Mixture.Fit(data, s, whole).LogLikelihood, sampled.LogLikelihood, 1e-4);
        Assert.InRange(sampled.Classes[1].Assigned, 980, 1020);
    }

    // Every third subject has a far higher level. Follow-up stops at 10.
    private static Dataset TwoGroups(int subjects, Func<bool, Random, double> eventTime)
    {
        var random = new Random(3);
        Dataset data = Examples.Simulate(subjects, i => random.Series(4, (i % 3 == 0 ? 10 : 0) + random.Normal()));
        double[] times = [.. Enumerable.Range(0, subjects).SelectMany(i => Enumerable.Repeat(eventTime(i % 3 == 0, random), 4))];
        return data.With(
            Column.FromNumbers("stop", times.Select(time => Math.Min(time, 10))),
            Column.FromNumbers("status", times.Select(time => time < 10 ? 1.0 : 0))
        );
    }
}
