using TrajMix.Statistics;

namespace TrajMix.Tests;

public class ClassificationTests
{
    // From R's kruskal.test and pairwise.wilcox.test.
    [Theory]
    [InlineData(
        "1.1 2.3 0.4 5.2 3.3;4.1 6.2 7.7 2.9;8.5 9.1 6.6 10.2 3.9 7.1",
        8.085,
        0.01755353368,
        0.2222222222,
        0.02597402597,
        0.2222222222
    )]
    [InlineData("1 2 2 3 1 1;2 3 3 4 5;5 5 4 2 6 6 7", 10.25174099, 0.005941043448, 0.0616507927, 0.02209155274, 0.09951755975)]
    [InlineData("1 4;2 3;0 2.5 9", 0, 1, 1, 1, 1)]
    public void Rank_tests_match_R_with_and_without_ties(string values, double statistic, double p, double p12, double p13, double p23)
    {
        double[][] groups = [.. values.Split(';').Select(group => group.Split(' ').Select(value => double.Parse(value, null)).ToArray())];
        Numeric.Close(statistic, RankTests.KruskalWallis(groups), 1e-9);
        Numeric.Relative(p, RankTests.ChiSquareTail(RankTests.KruskalWallis(groups), 2), 1e-8);
        double[] pairs = RankTests.Holm([
            RankTests.Wilcoxon(groups[0], groups[1]),
            RankTests.Wilcoxon(groups[0], groups[2]),
            RankTests.Wilcoxon(groups[1], groups[2]),
        ]);
        Assert.All(pairs.Zip([p12, p13, p23]), pair => Numeric.Relative(pair.Second, pair.First, 1e-8));
    }

    [Fact]
    public void Baseline_tests_use_each_subjects_first_visit()
    {
        // R's kruskal.test and wilcox.test of the first albumin of each patient, by the classes here.
        FittedModel fit = Mixture.Fit(Examples.Pbc, new(Examples.Bilirubin) { Classes = 2 }, new() { Starts = 2 });
        BaselineTest test = new Predictions(fit, Examples.Pbc.Rows(Enumerable.Range(0, 1945).Reverse())).CompareBaseline("albumin");
        Numeric.Relative(31.3441714, test.Statistic, 1e-8);
        Numeric.Relative(2.168917273e-08, test.Pairs[0].PValue, 1e-8);
        Assert.Equal([2.27, 3.4325, 3.655, 3.9, 4.52], test.Classes[1].Quartiles.Select(value => Math.Round(value, 8)));
    }

    [Fact]
    public void Assignment_is_optimal() => Numeric.ForSeeds(200, seed =>
        {
            var random = new Random(seed);
            int columns = random.Next(1, 6);
            double[][] gains =
            [
                .. Enumerable
                    .Range(0, random.Next(1, 6))
                    .Select(_ => Enumerable.Range(0, columns).Select(_ => (double)random.Next(6)).ToArray()),
            ];
            double Best(int row, int used) =>
                row == gains.Length
                    ? 0
                    : Enumerable
                        .Range(0, columns)
                        .Where(c => (used & (1 << c)) == 0)
                        .Select(c => gains[row][c] + Best(row + 1, used | (1 << c)))
                        .Append(Best(row + 1, used))
                        .Max();
            int[] matching = Assignment.Maximise(gains);
            Assert.Equal(Best(0, 0), matching.Select((c, row) => c < 0 ? 0 : gains[row][c]).Sum());
            Assert.Equal(Math.Min(gains.Length, columns), matching.Where(c => c >= 0).Distinct().Count());
        });

    [Fact]
    public void Agreement_is_that_of_Wangs_table_3()
    {
        double[][] table =
        [
            [52, 120],
            [115, 25],
        ];
        Assert.Equal(0.753, Agreement.CorrectRate(table, Assignment.Maximise(table)), 0.0005);
        Assert.Equal(0.254, Agreement.AdjustedRand(table), 0.0005);
    }

    [Fact]
    public void A_comparison_agrees_with_the_subjects_own_probabilities()
    {
        FittedModel fit = Mixture.Fit(Examples.Pbc, new(Examples.Bilirubin) { Classes = 2 }, new() { Starts = 2 });
        var predictions = new Predictions(fit, Examples.Pbc);
        LabelScore died = predictions.Compare("died").Labels[1];
        ILookup<bool, SubjectPrediction> subjects = predictions.Subjects.ToLookup(one =>
            Examples.Pbc.Values("died")[predictions.RowsOf(one).First().Row] == 1
        );
        int g = died.Class!.Value;
        Assert.Equal(140, died.Counts.Sum());
        Assert.Equal(subjects[true].Count(one => one.Class == g) / 140.0, died.Sensitivity);
        Assert.Equal(subjects[false].Count(one => one.Class != g) / 172.0, died.Specificity);
        double auc = subjects[true]
            .SelectMany(a => subjects[false].Select(b => 0.5 * (1 + a.Posterior[g - 1].CompareTo(b.Posterior[g - 1]))))
            .Average();
        Assert.Equal(auc, died.Auc!.Value, 1e-12);
        Assert.Equal(
            auc,
            died.Roc!.Zip(died.Roc!.Skip(1), (a, b) => (b.FalsePositiveRate - a.FalsePositiveRate) * (a.Sensitivity + b.Sensitivity) / 2)
                .Sum(),
            1e-12
        );
        Assert.Equal(
            predictions.Subjects.Where(one => one.Class == 2).Average(one => one.Posterior[1]),
            fit.Classes[1].MeanPosterior!.Value,
            1e-9
        );
        Assert.Equal(-predictions.Subjects.SelectMany(one => one.Posterior).Sum(p => p > 0 ? p * Math.Log(p) : 0), fit.Entropy, 1e-7);
    }

    [Fact]
    public void Known_groups_are_separate_fits_and_classify_by_their_priors()
    {
        var specification = new ModelSpecification(Examples.Bilirubin) { Family = Family.T };
        FittedModel fit = Mixture.Fit(Examples.Pbc, specification with { Group = "died" });
        double separate = Enumerable
            .Range(0, 2)
            .Sum(died =>
                Mixture
                    .Fit(Examples.Pbc.Rows(Enumerable.Range(0, 1945).Where(row => Examples.Pbc.Values("died")[row] == died)), specification)
                    .LogLikelihood
            );
        Assert.Equal(separate + (172 * Math.Log(172 / 312.0)) + (140 * Math.Log(140 / 312.0)), fit.LogLikelihood, 1e-5);
        Assert.Equal([("0", 172), ("1", 140)], fit.Classes.Select(own => (own.Group, own.Assigned)));

        double apparent = 1 - new Predictions(fit, Examples.Pbc).Compare("died").Ccr;
        Assert.Equal(
            (10, 0, 312),
            (fit.CrossValidation!.Folds, fit.CrossValidation.FailedFolds, fit.CrossValidation.Confusion.Sum(row => row.Sum()))
        );
        Assert.InRange(fit.CrossValidation.Error!.Value, apparent, apparent + 0.05);

        FittedModel tilted = Mixture.Fit(Examples.Pbc, specification with { Group = "died", Priors = "0.1,0.9" }, new() { Folds = 0 });
        static double Odds(FittedModel model) => new Predictions(model, Examples.Pbc).Subjects[1].Posterior is var p ? p[1] / p[0] : 0;
        Numeric.Relative(Odds(fit) * 9 * 172 / 140, Odds(tilted), 1e-4);
    }

    [Theory]
    [InlineData("--group years", "--group")]
    [InlineData("--group sex --classes 3", "remove --classes")]
    [InlineData("--group sex --priors 0.5,0.6", "sum to 1")]
    [InlineData("--priors equal", "--group")]
    [InlineData("--weights years", "varies within subject")]
    [InlineData("--compare dieed", "Did you mean 'died'?")]
    [InlineData("--classes 2 --starts 1 --compare bili", "varies within subject")]
    [InlineData("--baseline age", "fewer than two classes")]
    [InlineData("--level 95", "between 0 and 1")]
    public void Bad_options_are_refused(string options, string words)
    {
        using var sandbox = new Sandbox();
        sandbox.AssertRefused($"fit pbcseq.csv -f 'log(bili) ~ years + (1 | id)' {options}", words);
    }
}
