using TrajMix.Core;
using TrajMix.Parameters;

namespace TrajMix.Tests;

/// <summary>What the search finds, and what it spends.</summary>
public class SearchTests
{
    private static readonly FitOptions Quick = new() { StandardErrors = StandardErrors.None };

    // The maxima are those of searches with thousands of starts.
    [Theory]
    [InlineData(3, -1283.331, "log(bili) ~ years + (years | id)")]
    [InlineData(4, -1255.058, Examples.Bilirubin)]
    [InlineData(5, -1234.783, Examples.Bilirubin)]
    public void The_best_known_maximum_is_found(int classes, double best, string formula) =>
        Assert.Equal(best, Mixture.Fit(Examples.Pbc, new(formula) { Classes = classes }, Quick).LogLikelihood, 0.002);

    [Fact]
    public void The_effort_is_small_where_starts_agree_and_grows_where_they_do_not()
    {
        FittedModel easy = Mixture.Fit(Examples.Pbc, new(Examples.Bilirubin) { Classes = 2 }, Quick),
            hard = Mixture.Fit(Examples.Pbc, new(Examples.Bilirubin) { Classes = 4 }, Quick);
        Assert.InRange(easy.Starts.Count, 8, 24);
        Assert.InRange(hard.Starts.Count, 150, 2000);
        Assert.True(easy.Search is { Adaptive: true, UnseenChance: < 0.25 } && !easy.Warns("unseen-maxima"));
        Assert.True(hard.Search.UnseenChance > 0.1 && hard.Warns("unseen-maxima", "--starts"));
        Assert.All(hard.Starts.Where(start => start.Abandoned == true), start => Assert.False(start.Independent));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    [InlineData(101)]
    public void A_number_of_starts_is_kept_to(int starts)
    {
        FittedModel fit = Mixture.Fit(Examples.Pbc, new(Examples.Bilirubin) { Classes = 3 }, Quick with { Starts = starts });
        Assert.Equal((starts, starts, null), (fit.Starts.Count, fit.Search.Starts, fit.Search.Adaptive));
    }

    [Fact]
    public void Threads_do_not_change_a_search_that_adapts()
    {
        string Fit(int threads) =>
            Mixture.Fit(Examples.Pbc, new(Examples.Bilirubin) { Classes = 4 }, Quick with { Threads = threads }).Reproducible();
        Assert.Equal(Fit(1), Fit(2));
    }

    [Fact]
    public void Groups_with_few_labels_get_a_mixture_search()
    {
        double[] ids = Examples.Pbc.Values("id");
        Dataset data = Examples.Pbc.With(Column.FromText("g", ids.Select(id => id <= 8 ? $"g{id % 4}" : "")));
        var model = new ModelSpecification("log(bili) ~ years + (years | id)") { Group = "g" };
        double Fit(int? starts, int seed) => Mixture.Fit(data, model, Quick with { Folds = 0, Starts = starts, Seed = seed }).LogLikelihood;
        double best = Fit(1500, 9);
        Assert.True(best > Fit(1, 1) + 1);
        Assert.All(Enumerable.Range(1, 3), seed => Assert.Equal(best, Fit(null, seed), 0.01));
    }

    [Fact]
    [Trait("Category", "Kernels")]
    public void A_class_beside_a_background_has_the_value_and_score_of_their_mixture() =>
        Numeric.ForSeeds(20, 12, (seed, extended) =>
            {
                var sample = new RandomCase(seed, mostVisits: 5, extended: extended);
                var map = new ParameterMap(sample.Map().Problem.Exchangeable(), 1);
                Likelihood likelihood = map.CreateLikelihood(1, default);
                double[] theta = sample.Theta(map);
                double[] Densities(double[] point) => new Estimation.Solution(map, map.CreateLikelihood(1, default), point).LogDensities;
                var random = new Random(seed);
                double[] others = [.. Densities(theta).Select(density => density + (3 * random.Normal()))];

                // A transformation's Jacobian is in the class's own value, and in no subject's density.
                double Mixed(double[] point) =>
                    map.CreateLikelihood(1, default).Evaluate(point, Outputs.ValueOnly)
                    + Densities(point)
                        .Take(map.Problem.Subjects.Count)
                        .Select((own, i) => map.Problem.Rows.Weights[i] * Math.Log(1 + Math.Exp(others[i] + 0.7 - own)))
                        .Sum();

                likelihood.Background = new(others, 0.7);
                Numeric.Close(Mixed(theta), likelihood.Evaluate(theta, Outputs.Score), 1e-10, $"value of {sample}");
                double[] score = likelihood.Score.ToArray();
                for (int i = 0; i < theta.Length; i++)
                    Numeric.Close(Numeric.Derivative(Mixed, theta, i, step: 1e-4), score[i], 1e-6, $"score {i}");
            }
        );
}
