namespace TrajMix.Tests;

public class ApiTests
{
    private static readonly ModelSpecification TwoClasses = new(Examples.Bilirubin) { Classes = 2 };

    [Fact]
    public void Columns_in_memory_give_the_same_bytes_as_the_file()
    {
        var inMemory = new Dataset(Examples.Pbc.Columns.Select(column => Column.FromNumbers(column.Name, column.Numbers)));
        using var sandbox = new Sandbox();
        Assert.Equal(
            sandbox.Fit($"pbcseq.csv -f '{Examples.Bilirubin}' --classes 2").Reproducible(),
            Mixture.Fit(inMemory, TwoClasses).Reproducible()
        );
    }

    [Fact]
    public void Progress_counts_every_start()
    {
        List<FitProgress> reports = [];
        FittedModel fit = Mixture.Fit(Examples.Pbc, TwoClasses, new() { Starts = 9 }, new Listener(reports.Add));
        Assert.Equal(Enumerable.Range(0, reports.Count), reports.Select(report => report.StartsDone));
        Assert.Equal(new FitProgress(reports[0].StartsPlanned, reports[0].StartsPlanned, fit.LogLikelihood), reports[^1]);
        Assert.Equal(9, fit.Starts.Count);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Cancellation_stops_the_search(int threads)
    {
        using var source = new CancellationTokenSource();
        int done = 0;
        var listener = new Listener(report =>
        {
            if ((done = report.StartsDone) == 20)
                source.Cancel();
        });
        Assert.ThrowsAny<OperationCanceledException>(() =>
            Mixture.Fit(Examples.Pbc, TwoClasses, new() { Starts = 100_000, Threads = threads }, listener, source.Token)
        );
        Assert.InRange(done, 20, 21);
    }

    [Fact]
    public void Fits_may_run_at_once_on_the_same_data()
    {
        string[] results =
        [
            .. Enumerable.Range(0, 6).AsParallel().Select(_ => Mixture.Fit(Examples.Pbc, TwoClasses, new() { Starts = 4 }).Reproducible()),
        ];
        Assert.Single(results.Distinct());
    }

    [Fact]
    public void Outcomes_may_have_different_terms_and_independent_ones_add_up()
    {
        string[] formulas = ["log(bili) ~ years + sex + (years | id)", "log(chol) ~ poly(years, 2) + (1 | id)", "albumin ~ age"];
        double separate = formulas.Sum(formula => Mixture.Fit(Examples.Pbc, new(formula) { Subject = "id" }).LogLikelihood);
        Assert.Equal(separate, Mixture.Fit(Examples.Pbc, new(formulas) { Outcomes = OutcomeLink.Independent }).LogLikelihood, 1e-6);
    }

    [Fact]
    public void A_saved_model_warm_starts_a_richer_one_but_is_evaluated_only_as_it_is()
    {
        FittedModel small = Mixture.Fit(Examples.Pbc, new("log(bili) ~ years + (1 | id)") { Classes = 2 }, new() { Starts = 4 });
        ModelSpecification rich = TwoClasses with { Serial = SerialCorrelation.Ar1, Time = "years" };
        FittedModel refit = Mixture.Fit(Examples.Pbc, rich, new() { StartFrom = small });
        Assert.Equal(-1212.663, refit.LogLikelihood, 0.01);
        Assert.Equal("saved", Assert.Single(refit.Starts).Kind);

        foreach (ModelSpecification other in (ModelSpecification[])[rich, small.Specification with { Equal = EqualParameters.Residual }])
            Assert.Contains(
                "as it is",
                Assert
                    .Throws<InputException>(() => Mixture.Fit(Examples.Pbc, other, new() { StartFrom = small, MaxIterations = 0 }))
                    .Message,
                StringComparison.Ordinal
            );
    }

    [Fact]
    public void Edits_to_the_documented_fields_count()
    {
        var specification = new ModelSpecification(Reference.WangPbc.Formula) { Serial = SerialCorrelation.Car1, Time = "years" };
        FittedModel fit = Mixture.Fit(Examples.Pbc, specification);
        FittedModel edited = fit with
        {
            Classes =
            [
                fit.Classes[0] with
                {
                    Phi = 0.5,
                    Random = [.. fit.Classes[0].Random!.Select(row => row.Select(v => 2 * v).ToArray())],
                },
            ],
        };
        FittedModel value = Mixture.Fit(Examples.Pbc, specification, new() { StartFrom = edited, MaxIterations = 0 });
        Assert.Equal(DenseBridge.LogLikelihood(Reference.WangPbc.Read(Examples.PathOf("pbcseq.csv")), edited), value.LogLikelihood, 1e-7);
        Assert.Equal((FitStatus.NotConverged, 0), (value.Status, value.Starts[0].Iterations));
    }

    private sealed class Listener(Action<FitProgress> hear) : IProgress<FitProgress>
    {
        public void Report(FitProgress value) => hear(value);
    }
}
