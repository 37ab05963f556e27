namespace TrajMix.Tests;

public sealed class EventInputTests : IDisposable
{
    private const string Marker = "-f 'log(bili) ~ years + (1 | id)' --time years",
        Joint = $"{Marker} -f 'Surv(entry, stop, died) ~ age'";

    private static readonly Dataset Pbc = FollowedPbc.Data;

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void Sound_data_give_no_warning() => Assert.Empty(sandbox.Fit(Pbc, Joint).Warnings);

    [Theory]
    [InlineData("")]
    [InlineData("--serial car1 --variance power(age)")]
    public void A_subject_with_no_measurement_counts_by_its_event(string options)
    {
        Dataset data = Pbc.WithFor("bili", id => id is 3 or 5, double.NaN).WithFor("years", id => id == 5, double.NaN);
        FittedModel fit = sandbox.Fit(data, $"{Joint} {options}");
        Assert.True(fit.Warns("event-only", "'3' and '5'") && !fit.Warns("dropped-subjects"));
        Assert.Equal(312, fit.Subjects);
        double ofEvents = sandbox.Fit(Pbc, Joint).LogLikelihood - sandbox.Fit(Pbc, Marker).LogLikelihood;
        Assert.Equal(sandbox.Fit(data, $"{Marker} {options}").LogLikelihood + ofEvents, fit.LogLikelihood, 1e-5);
    }

    [Theory]
    [InlineData("entry")]
    [InlineData("stop")]
    [InlineData("died")]
    [InlineData("age")]
    public void A_subject_with_an_unknown_event_counts_by_its_measurements(string column)
    {
        FittedModel fit = sandbox.Fit(Pbc.WithFor(column, id => id == 3, double.NaN), Joint);
        Assert.True(fit.Warns("unknown-events", "1 subject: '3'"));
        Assert.Equal((312, 1945, 139), (fit.Subjects, fit.Observations, fit.Event!.Causes[0].Events));
        Dataset others = Pbc.Rows(Enumerable.Range(0, Pbc.RowCount).Where(row => Pbc.Values("id")[row] != 3));
        double ofEvents = sandbox.Fit(others, Joint).LogLikelihood - sandbox.Fit(others, Marker).LogLikelihood;
        Assert.Equal(sandbox.Fit(Pbc, Marker).LogLikelihood + ofEvents, fit.LogLikelihood, 1e-6);
    }

    [Fact]
    public void An_event_may_be_written_on_one_row_of_its_subject()
    {
        Dataset OnlyFirst(Dataset data, string name) => data.With(name, (value, row) => Pbc.Values("day")[row] == 0 ? value : double.NaN);
        Dataset sparse = ((string[])["entry", "stop", "died", "age"]).Aggregate(Pbc, OnlyFirst);
        Assert.Equal(sandbox.Fit(Pbc, Joint).LogLikelihood, sandbox.Fit(sparse, Joint).LogLikelihood);
    }

    [Fact]
    public void A_visit_after_the_event_is_used_with_a_warning()
    {
        FittedModel fit = sandbox.Fit(Pbc.WithFor("stop", id => id == 3, 0.9), Joint);
        Assert.True(fit.Warns("visit-after-event", "'3'"));
        Assert.Equal(1945, fit.Observations);
        Assert.False(sandbox.Fit(Pbc.WithFor("stop", id => id == 1, Pbc.Values("years")[1]), Joint).Warns("visit-after-event"));
    }

    [Theory]
    [InlineData("1", "2", "--no-event 1")]
    [InlineData("alive", "dead", "--no-event alive")]
    [InlineData("FALSE", "TRUE", "")]
    public void Any_coding_of_the_status_gives_the_same_fit(string censored, string dead, string option)
    {
        Dataset data = Pbc.With(Column.FromText("died", Pbc.Values("died").Select(died => died == 1 ? dead : censored)));
        Assert.Equal(sandbox.Fit(Pbc, Joint).LogLikelihood, sandbox.Fit(data, $"{Joint} {option}").LogLikelihood, 1e-8);
    }

    // Subject 3 enters at 0.3 and dies; subject 2 enters at 0.2 and is censored.
    [Theory]
    [InlineData("stop", 3, 0.1, "the event at stop = 0.1 does not come after")]
    [InlineData("stop", 3, 3 * 0.1, "the event at stop = 0.3 does not come after")]
    [InlineData("stop", 2, 0.1, "the end of follow-up")]
    [InlineData("stop", 3, -1, "cannot be negative")]
    [InlineData("entry", 3, -1, "cannot be negative")]
    [InlineData("stop", 3, double.PositiveInfinity, "stop is infinite")]
    public void An_impossible_time_is_refused_with_its_subject(string column, int subject, double value, string words)
    {
        string data = sandbox.Holding(Pbc.WithFor(column, id => id == subject, value));
        sandbox.AssertRefused($"fit {data} {Joint}", $"subject '{subject}'", words);
    }

    [Fact]
    public void An_event_at_0_is_refused_without_an_entry_too()
    {
        string data = sandbox.Holding(Pbc.WithFor("stop", id => id == 3, 0));
        sandbox.AssertRefused($"fit {data} {Marker} -f 'Surv(stop, died) ~ 1'", "subject '3'", "does not come after");
    }

    [Theory]
    [InlineData("entry")]
    [InlineData("stop")]
    [InlineData("died")]
    [InlineData("age")]
    public void A_column_that_varies_within_a_subject_is_refused_with_that_subject(string column)
    {
        string data = sandbox.Holding(Pbc.With(column, (value, row) => row == 4 ? value + 1 : value));
        sandbox.AssertRefused($"fit {data} {Joint}", "line 6", $"{column} varies within subject '2'");
    }

    [Fact]
    public void A_cause_whose_subjects_cannot_be_used_is_refused()
    {
        Dataset data = Pbc.WithFor("died", id => id == 4, 2);
        sandbox.AssertRefused($"fit {sandbox.Holding(data.WithFor("age", id => id == 4, double.NaN))} {Joint}", "the cause '2'");
        sandbox.AssertRefused($"fit {sandbox.Holding(data)} {Joint} --weights w", "the cause '2'");
    }

    [Theory]
    [InlineData("Surv(stop, died + 1) ~ 1", "", "--no-event")]
    [InlineData("Surv(stop, 0 * died) ~ 1", "", "no event at all")]
    [InlineData("Surv(stop, died) ~ 1", "--no-event alive", "never 'alive'")]
    [InlineData("Surv(stop, factor(died, levels = c(0, 1, 2))) ~ 1", "", "the cause '2'")]
    [InlineData("Surv(died, stop) ~ 1", "", "status comes last")]
    [InlineData("Surv(stop) ~ 1", "", "write Surv(time, status)")]
    [InlineData("Surv(stop, died) ~ 0 + age", "", "the baseline hazard is the intercept")]
    [InlineData("Surv(stop, died) ~ age + (1 | id)", "", "no random effects")]
    [InlineData("Surv(stop, died) ~ age + I(2 * age)", "", "collinear")]
    [InlineData("Surv(stop, died) ~ years", "", "years varies within subject '1'")]
    [InlineData("Surv(stop, died) ~ 1", "-f 'Surv(stop, cause) ~ 1'", "one Surv() formula")]
    [InlineData("Surv(stop, died) ~ 1", "--hazard piecewise --hazard-knots 2,13", "piece from 13")]
    [InlineData("Surv(stop, cause) ~ 1", "--hazard splines --hazard-knots 0.25,2", "the cause '1' in the piece from 0 to 0.25")]
    [InlineData("Surv(stop, died) ~ 1", "--hazard piecewise --hazard-knots 2,15", "runs from 0 to 14.6")]
    [InlineData("Surv(stop, died) ~ 1", "--hazard piecewise --hazard-knots 5,2", "rising order")]
    [InlineData("Surv(stop, died) ~ 1", "--hazard piecewise --hazard-knots 1", "from 2 to 20")]
    [InlineData("Surv(stop, died) ~ 1", "--hazard-knots 3", "has no knots")]
    [InlineData("Surv(stop, died) ~ 1", "--classes 2 --equal hazard,hazard-shape", "Keep one")]
    [InlineData("Surv(stop, died) ~ 1", "--fix hazard[scale]=1", "only Weibull's shape")]
    [InlineData("Surv(stop, died) ~ 1", "--fix hazard[shape]=0", "above 0")]
    public void A_bad_event_is_refused(string formula, string options, string words) =>
        sandbox.AssertRefused($"fit {sandbox.Holding(Pbc)} {Marker} -f '{formula}' {options}", words);

    [Theory]
    [InlineData($"fit @data.csv {Marker} --hazard piecewise", "the model has none")]
    [InlineData($"fit @data.csv {Marker} --classes 2 --equal hazard", "need an event")]
    [InlineData("fit @data.csv -f 'Surv(stop, died) ~ 1' --subject id", "beside repeated measurements")]
    [InlineData($"select @data.csv {Marker} -f 'Surv(stop, {{died; cause}}) ~ 1'", "different events")]
    public void A_model_that_lacks_a_part_is_refused(string command, string words)
    {
        sandbox.Holding(Pbc);
        sandbox.AssertRefused(command, words);
    }
}
