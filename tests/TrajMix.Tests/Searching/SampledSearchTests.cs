using TrajMix.Estimation;
using TrajMix.Parameters;

namespace TrajMix.Tests;

/// <summary>The search of large data. Most of these lower the sample's size, so that a few thousand subjects count as large.</summary>
public class SampledSearchTests
{
    private static readonly ModelSpecification Two = new("y ~ t + (1 | id)")
    {
        Classes = 2,
        Equal = EqualParameters.Random | EqualParameters.Residual,
    };
    private static readonly FitOptions Whole = new() { StandardErrors = StandardErrors.None, SampledPerClass = 1_000_000 },
        Sampled = Whole with { SampledPerClass = 100 };

    [Fact]
    public void Twelve_subjects_in_80000_are_found_with_the_usual_sample()
    {
        FittedModel fit = Mixture.Fit(Rare(1, 80_000, 12), Two, new() { StandardErrors = StandardErrors.None });
        Assert.True(fit.Converged && fit.Warns("small-class"));
        Assert.Equal(12, fit.Classes[1].Weight * fit.Subjects, 0.01);
        Assert.Equal(5, fit.Classes[1].Term("t").Estimate, 0.4);
    }

    // 4,000 subjects pass through three samples, and 201 leave out almost none.
    [Theory]
    [InlineData(201)]
    [InlineData(1000)]
    [InlineData(4000)]
    public void A_rare_class_is_found_at_its_maximum_for_all_the_data(int subjects) =>
        Numeric.ForSeeds(5, seed =>
            {
                Dataset data = Rare(seed, subjects, 2);
                FittedModel fit = Mixture.Fit(data, Two, Sampled);
                Assert.Equal(5, fit.Classes[1].Term("t").Estimate, 1.2);
                Assert.Equal(Mixture.Fit(data, Two, Whole).LogLikelihood, fit.LogLikelihood, 1e-5);
            }
        );

    [Fact]
    public void A_sample_weighs_as_much_as_the_data_and_holds_its_extremes_at_their_own_weight()
    {
        ParameterMap map = Examples.Map(Rare(2, 3000, 3), Two with { Classes = 1 });
        SearchResult one = new Search(map, SearchSettings.For(Whole, map), null, default).Run(SearchHints.None);
        var samples = new SubjectSample(map.Problem, threads: 1);
        samples.CenterOn(one.Solution, 300);
        Problem sample = samples.Take(300);
        Assert.Equal((300, (3000 - 66) / 234.0), (sample.Subjects.Count, sample.Grain));
        Assert.Equal(3000, sample.Subjects.TotalWeight, 1e-8);
        double estimate = new ParameterMap(sample, 1).CreateLikelihood(1, default).Evaluate(one.Best.Theta, Core.Outputs.ValueOnly);
        Numeric.Relative(one.Best.Value, estimate, 0.01);
    }

    [Fact]
    public void A_class_of_one_sampled_subject_is_no_maximum()
    {
        ParameterMap whole = Examples.Map(Rare(9, 3000, 1), Two);
        double[] theta = new Search(whole, SearchSettings.For(Whole, whole), null, default).Run(SearchHints.None).Best.Theta;
        Climb ClimbWith(double weight)
        {
            var map = new ParameterMap(whole.Problem.Sample([.. Enumerable.Range(0, 3000)], [.. Enumerable.Repeat(weight, 3000)], 20), 2);
            var start = new Start(StartKind.Saved, [.. theta], WarmsUp: false);
            return new Climber(map, SearchSettings.For(Whole, map), 1, default).Run(start, new(1), Landmarks.None);
        }
        Assert.Equal((Ending.Finished, Ending.Abandoned), (ClimbWith(1).Ending, ClimbWith(20).Ending));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(10)]
    [InlineData(41)]
    public void The_starts_are_as_many_as_asked_and_never_end_below_a_saved_one(int starts)
    {
        Dataset data = Rare(3, 4000, 2);
        FittedModel best = Mixture.Fit(data, Two, Whole),
            again = Mixture.Fit(data, Two, Sampled with { StartFrom = best, Starts = starts });
        Assert.Equal((starts, "saved"), (again.Starts.Count, again.Starts[0].Kind));
        Assert.True(again.LogLikelihood >= best.LogLikelihood - 1e-8);
        Assert.Equal(starts, Mixture.Fit(data, Two, Sampled with { Starts = starts }).Starts.Count);
    }

    [Fact]
    public void Every_listed_value_and_trace_is_of_all_the_data()
    {
        Dataset data = Rare(4, 4000, 2);
        FittedModel fit = Mixture.Fit(data, Two with { Classes = 3 }, Sampled with { KeepTrace = true, Starts = 30 });
        Assert.All(fit.Starts, start => Assert.Equal(start.LogLikelihood!.Value, start.Trace![^1], 1e-6));
        Assert.Contains(fit.Starts, start => start.Abandoned == true);
        foreach (MaximumSummary maximum in fit.Maxima!.Take(3))
        {
            FittedModel taken = Mixture.Fit(data, fit.Specification, Sampled with { Starts = 30, Maximum = maximum.Rank }),
                evaluated = Mixture.Fit(data, fit.Specification, Whole with { StartFrom = taken, MaxIterations = 0 });
            Assert.Equal(maximum.LogLikelihood, evaluated.LogLikelihood, 1e-6);
        }
    }

    [Fact]
    public void Threads_do_not_change_a_bit()
    {
        Dataset data = Rare(5, 4000, 2);
        string Fit(int threads) => Mixture.Fit(data, Two with { Classes = 3 }, Sampled with { Threads = threads }).Reproducible();
        Assert.Equal(Fit(1), Fit(2));
    }

    [Theory]
    [InlineData("one class")]
    [InlineData("weights")]
    [InlineData("censoring")]
    [InlineData("few labels")]
    [InlineData("all labels")]
    [InlineData("symmetric")]
    [InlineData("membership")]
    [InlineData("min-class")]
    public void Each_kind_of_model_reaches_the_maximum_of_a_search_on_all_the_data(string kind)
    {
        var random = new Random(6);
        int outliers = kind == "min-class" ? 2 : 0;
        Dataset data = Examples.Simulate(4000, i => random.Series(4, random.Normal(), slope: i < outliers ? 30 : i % 3 == 0 ? 1.5 : 0));
        IEnumerable<int> subjects = Enumerable.Range(0, 4 * 4000).Select(row => row / 4);
        Column Labels(int known) => Column.FromText("g", subjects.Select(i => i >= known ? "" : i % 3 == 0 ? "a" : "b"));
        Column oneToFive = Column.FromNumbers("x", subjects.Select(i => 1.0 + (i % 5))),
            low = Column.FromNumbers("low", data.Values("y").Select(y => y <= -2 ? 1.0 : 0));
        (data, ModelSpecification model) = kind switch
        {
            "one class" => (data, Two with { Classes = 1 }),
            "weights" => (data.With(oneToFive), Two with { Weights = "x" }),
            "censoring" => (data.With(low), Two with { Censored = ["low"] }),
            "few labels" => (data.With(Labels(6)), new(Two.Formulas[0]) { Group = "g" }),
            "all labels" => (data.With(Labels(4000)), new(Two.Formulas[0]) { Group = "g" }),
            "symmetric" => (data, new(Two.Formulas[0]) { Effects = RandomEffects.Symmetric, Masses = 4 }),
            "membership" => (data.With(oneToFive), Two with { Membership = "x" }),
            _ => (data, Two),
        };
        FittedModel Fit(FitOptions options) =>
            Mixture.Fit(data, model, options with { Folds = 0, MinClass = kind == "min-class" ? 0.1 : null });
        (FittedModel sampled, FittedModel whole) = (Fit(Sampled), Fit(Whole));
        Assert.True(sampled.Converged);
        Assert.Equal(whole.LogLikelihood, sampled.LogLikelihood, 1e-4);
    }

    [Fact]
    public void A_grid_climbs_its_neighbours_on_all_the_data_and_never_falls_with_more_classes()
    {
        var grid = new ModelGrid(Two) { Classes = [1, 2, 3], Families = [Family.Normal, Family.T] };
        IReadOnlyList<FittedModel> fits = Mixture.Select(Rare(7, 1500, 2), grid, Sampled).Models;
        double Value(int classes, Family family) =>
            fits.Single(fit => (fit.Classes.Count, fit.Specification.Family) == (classes, family)).LogLikelihood;
        Assert.Contains(fits.SelectMany(fit => fit.Starts), start => start.Kind == "related");
        foreach (Family family in grid.Families)
            Assert.True(Value(3, family) >= Value(2, family) - 1e-6 && Value(2, family) > Value(1, family));
    }

    [Fact]
    public void A_collapse_in_the_sample_is_explained_as_on_all_the_data()
    {
        var random = new Random(8);
        Dataset data = Examples.Simulate(1000, i => i % 2 == 0 ? [0, 0, 0, 0] : random.Series(4, 6));
        FittedModel fit = Mixture.Fit(data, new("y ~ t") { Subject = "id", Classes = 2 }, Sampled);
        Assert.Equal(FitStatus.Degenerate, fit.Status);
        Assert.Contains(fit.Warnings, warning => warning.Message.Contains("--lower-limit 0", StringComparison.Ordinal));
    }

    private static Dataset Rare(int seed, int subjects, int rare)
    {
        var random = new Random(seed);
        return Examples.Simulate(subjects, i => random.Series(4, random.Normal(), slope: i < rare ? 5 : 0.14 * ((2 * (i % 2)) - 1)));
    }
}
