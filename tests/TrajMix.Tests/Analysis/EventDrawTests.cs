namespace TrajMix.Tests;

/// <summary>Drawing events, from a truth or a fit, and what rests on that.</summary>
public sealed class EventDrawTests : IDisposable
{
    private const string Marker = "y ~ time + (1 | id)",
        Truth =
            """
                [truth]
                formula = ['y ~ time + (1 | id)', 'Surv(ENTRYend, cause) ~ x']
                random = 0.5
                residual = 0.5
                event = [[0.6], [-0.4]]
                class = [
                  { weight = 0.6, fixed = [0, 0], hazard = [[12, 1.5], [15, 1]] },
                  { weight = 0.4, fixed = [2, 0.5], hazard = [[4, 2], [9, 1]] },
                ]
                """;

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    private static DrawnData Draw(int subjects, string entry = "")
    {
        var study = Study.FromToml(
            $"design = {{ subjects = {subjects}, times = [0, 1, 2, 3, 4, 5, 6], follow-up = 'uniform(4, 8)', "
                + $"covariates = {{ x = 'normal(0, 1)', entry = 'uniform(0, 3)' }} }}\n{Truth.Replace("ENTRY", entry)}"
        );
        return study.Draw(study.Scenarios[0]);
    }

    private static ModelSpecification Model(string entry = "") => new(Marker, $"Surv({entry}end, cause) ~ x") { Classes = 2 };

    // The draws and the likelihood share no code for the hazards, so each checks the other.
    [Theory]
    [InlineData("")]
    [InlineData("entry, ")]
    public void Drawn_data_give_back_their_truth(string entry)
    {
        DrawnData drawn = Draw(4000, entry);
        FittedModel fit = Mixture.Fit(drawn.Data, Model(entry), new() { Starts = 3 });
        Assert.Equal(22, fit.Parameters.Count);
        Assert.All(fit.Parameters, p => Assert.Equal(drawn.Truth[p.Name], p.Estimate, 3.5 * p.StandardError!.Value));
        Assert.False(fit.Warns("visit-after-event"));
        Assert.Equal(entry != "", fit.Warns("event-only"));
    }

    [Theory]
    [InlineData(HazardForm.Weibull, "entry, ")]
    [InlineData(HazardForm.Piecewise, "")]
    [InlineData(HazardForm.Splines, "entry, ")]
    public void Data_drawn_from_a_fit_are_like_its_own_and_give_it_back(HazardForm form, string entry)
    {
        Dataset data = Draw(3000, entry).Data;
        ModelSpecification model = Model(entry) with { Hazard = form, HazardKnots = form == HazardForm.Weibull ? null : "3" };
        FittedModel fit = Mixture.Fit(data, model, new() { Starts = 3 });
        SimulatedData drawn = Mixture.Simulate(fit, data, 2);
        FittedModel again = Mixture.Fit(drawn.Data, model, new() { StartFrom = fit, Starts = 1 });

        // Without the visits that real events cut off, there would be a sixth fewer.
        Numeric.Relative(fit.Observations, again.Observations, 0.03);
        Numeric.Relative(fit.Event!.Censored, again.Event!.Censored, 0.06);
        Assert.False(again.Warns("visit-after-event"));
        Assert.Contains(drawn.Warnings, warning => warning.Code == "borrowed-visits");
        Assert.All(
            fit.Parameters.Zip(again.Parameters)
                .Where(pair => pair.First.StandardError is not null && pair.Second.StandardError is not null),
            pair => Assert.Equal(pair.First.Estimate, pair.Second.Estimate, 4 * pair.First.StandardError!.Value)
        );
    }

    [Fact]
    public void A_status_or_time_that_is_an_expression_is_written_back_to_its_columns()
    {
        const string Formulas =
            "-f 'log(bili) ~ years + (1 | id)' -f 'Surv(followup * 12, ending == \"death\") ~ age' --event-clock 'years * 12'";
        FittedModel fit = box.Fit($"pbcseq.csv {Formulas}");
        fit.Save(box.PathOf("model.json"));
        box.Write("drawn.csv", box.Run("simulate @model.json --like pbcseq.csv").Out);
        FittedModel again = box.Fit($"@drawn.csv {Formulas}");
        Assert.Equal(fit.Event!.Causes[0].Events, again.Event!.Causes[0].Events, 30.0);
        Assert.InRange(again.Event.Causes[0].Knots[^1], 150, fit.Event.Causes[0].Knots[^1] + 1e-6);
        Assert.False(again.Warns("visit-after-event"));
    }

    [Fact]
    public void The_class_test_and_both_bootstraps_work_with_an_event()
    {
        Dataset data = Draw(400).Data;
        ClassTest test = Mixture.TestClasses(data, Model(), 19, new() { Starts = 3 });
        Assert.InRange(test.Statistics.Count, 17, 19);
        Assert.True(test.Statistics.Max() < 40 && test.LogLikelihood - test.NullLogLikelihood > 100);

        data = Draw(1200).Data;
        FittedModel fit = Mixture.Fit(data, Model());
        foreach (BootstrapMethod method in Enum.GetValues<BootstrapMethod>())
        {
            BootstrapResult bootstrap = Mixture.Bootstrap(fit, data, method, 100, new() { Starts = 1 });
            Assert.Equal(0, bootstrap.Failed);
            foreach (
                (Parameter own, Parameter drawn) in fit
                    .Parameters.Zip(bootstrap.Parameters)
                    .Where(pair => pair.First.Kind is "event" or "fixed")
            )
                Numeric.Relative(own.StandardError!.Value, drawn.StandardError, 0.3, own.Name);
        }
    }

    [Theory]
    [InlineData("Surv(time, cause) ~ 1", "hazard = [5, 1]", "new columns")]
    [InlineData("Surv(end, cause) ~ 1", "", "hazard")]
    [InlineData("Surv(end, cause) ~ 1", "hazard = [5, -1]", "above 0")]
    [InlineData("Surv(end, cause) ~ 1", "hazard = [5, 1]\ntransform = 'boxcox'\ntransformation = [0]", "transform-anchors")]
    [InlineData("Surv(end, cause) ~ 1", "hazard = [5, 1]\ntransform-anchors = [1, 2]", "applies only with transform")]
    public void A_truth_that_cannot_be_drawn_is_refused(string formula, string more, string words)
    {
        box.Write(
            "truth.toml",
            $"design = {{ subjects = 9, times = [0, 1] }}\n[truth]\nformula = ['{Marker}', '{formula}']\nfixed "
                + $"= [0, 0]\nrandom = 1\nresidual = 1\n{more}"
        );
        box.AssertRefused("simulate @truth.toml", words);
    }
}
