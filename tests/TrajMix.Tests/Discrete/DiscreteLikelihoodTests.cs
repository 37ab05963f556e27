using TrajMix.Core;
using TrajMix.Parameters;
using TrajMix.Reference;

namespace TrajMix.Tests;

[Trait("Category", "Kernels")]
public class DiscreteLikelihoodTests
{
    // Fine enough that any difference from the reference is a fault, and not the grid's error.
    private const int FineLevel = 4;

    public static TheoryData<Family> Families => [Family.Binary, Family.Ordinal, Family.Poisson, Family.Negbin, Family.Zip, Family.Zinb];

    [Theory]
    [MemberData(nameof(Families))]
    public void Value_and_score_match_the_reference_without_random_effects(Family family) =>
        Numeric.ForSeeds(15, seed => AssertMatches(new(seed ^ (int)family, 0, 8 + (seed % 8), family), 1e-10, 1e-6));

    [Theory]
    [MemberData(nameof(Families))]
    public void Value_and_score_match_the_reference_with_one_effect(Family family) =>
        Numeric.ForSeeds(10, seed => AssertMatches(new(seed ^ (int)family, 1, 8 + (seed % 8), family), 1e-9, 1e-6));

    [Theory]
    [MemberData(nameof(Families))]
    public void Value_and_score_match_the_reference_with_two_effects(Family family) =>
        Numeric.ForSeeds(4, seed => AssertMatches(new(seed ^ (int)family, 2, 5, family), 1e-9, 1e-6));

    [Theory]
    [InlineData(0, 40, 12, 1e-10)]
    [InlineData(1, 25, 10, 1e-9)]
    [InlineData(2, 5, 6, 1e-9)]
    public void Value_and_score_match_the_reference_beside_events_and_transformations(int effects, int cases, int subjects, double error) =>
        Numeric.ForSeeds(cases, seed => AssertMatches(new(seed, effects, subjects, extended: true), error, 1e-6));

    [Fact]
    public void Value_and_score_match_the_reference_with_three_effects() => Numeric.ForSeeds(3, seed =>
        {
            var drawn = new RandomMixedCase(seed, 3, subjects: 3);
            (MixedSample sample, double[] theta) = (drawn.Sample, drawn.Theta());
            Likelihood likelihood = sample.Likelihood(FineLevel);
            double value = likelihood.Evaluate(theta, Outputs.Score) + sample.Map.Problem.LogJacobian;
            Numeric.Close(sample.Reference(theta, 1e-3).Sum(), value, 1e-7, $"value of {sample}");
            AssertSlope(drawn, theta, likelihood.Score.ToArray(), point => likelihood.Evaluate(point, Outputs.ValueOnly), 1e-4);
        });

    [Theory]
    [InlineData(Family.Binary)]
    [InlineData(Family.Poisson)]
    public void Subjects_that_share_a_design_match_the_reference(Family family)
    {
        int shared = 0;
        Numeric.ForSeeds(20, seed =>
        {
            var drawn = new RandomMixedCase(seed, 0, 24 + (seed % 12), family, isBalanced: true);
            AssertMatches(drawn, 1e-10, 1e-6);
            SubjectBatch third = drawn.Sample.Map.Problem.Subjects.Tiles.SelectMany(tile => tile).ElementAt(2);
            shared += third.Discrete!.Outcomes.Any(cells => cells.Shared is not null) ? 1 : 0;
        });
        Assert.InRange(shared, 8, 20);
    }

    // The reference's own terms are near 1e8 here, which leaves it about seven decimals.
    [Theory]
    [InlineData(Family.Poisson)]
    [InlineData(Family.Negbin)]
    [InlineData(Family.Zip)]
    [InlineData(Family.Zinb)]
    public void Counts_in_the_millions_match_the_reference(Family family) =>
        Numeric.ForSeeds(8, seed => AssertMatches(new(seed ^ (int)family, seed % 2, 9, family, countScale: 3e6), 1e-8, 1e-4));

    [Fact]
    public void Each_entry_of_the_score_is_the_derivative_of_the_value() => Numeric.ForSeeds(24, 15, (seed, extended) =>
        {
            var drawn = new RandomMixedCase(seed, seed % 3, subjects: 6, extended: extended);
            double[] theta = drawn.Theta();
            Likelihood likelihood = drawn.Sample.Likelihood(FineLevel);
            likelihood.Evaluate(theta, Outputs.Score);
            foreach ((int i, double score) in likelihood.Score.ToArray().Index())
            {
                double expected = Numeric.Derivative(point => likelihood.Evaluate(point, Outputs.ValueOnly), theta, i);
                Numeric.Close(expected, score, 1e-6, $"score {i} of {drawn.Sample}");
            }
        });

    [Fact]
    public void A_singular_random_effect_covariance_is_an_ordinary_point() => Numeric.ForSeeds(24, seed =>
        {
            var drawn = new RandomMixedCase(seed, 1 + (seed % 2), subjects: 4);
            (MixedSample sample, double[] theta) = (drawn.Sample, drawn.Theta());
            Range factors = sample.Map.Section(Components.EffectCovariance.Kind);
            var random = new Random(seed);
            foreach (int place in Enumerable.Range(0, theta.Length).Take(factors).Where(_ => random.Next(3) > 0))
                theta[place] = 0;
            AssertMatches(drawn, 1e-9, 1e-6, theta);
        });

    [Fact]
    public void Parameters_are_counted_as_defined() => Numeric.ForSeeds(200, 150, (seed, extended) =>
        {
            var drawn = new RandomMixedCase(seed, seed % 4, extended: extended);
            Assert.True(drawn.ParameterCount == drawn.Sample.Map.FreeCount, $"{drawn.Sample.Map.FreeCount} in {drawn.Sample}");
        });

    [Fact]
    public void Posterior_odds_match_the_reference() => Numeric.ForSeeds(20, seed =>
        {
            var drawn = new RandomMixedCase(seed, seed % 2);
            (MixedSample sample, double[] theta) = (drawn.Sample, drawn.Theta());
            Dictionary<int, double> first = sample.LogJoint(theta, FineLevel),
                last = sample.LogJoint(theta, FineLevel, sample.Map.Classes - 1);
            MixedClass[] classes = sample.Classes(theta);
            foreach ((int i, MixedSubject subject) in sample.Subjects.Index())
            {
                double[] expected = DiscreteLikelihood.LogJoint(subject, classes, (DenseSerial)sample.Specification.Serial, 1e-7);
                Numeric.Close(expected[^1] - expected[0], last[i] - first[i], 1e-7, $"subject {i} of {sample}");
            }
        });

    // For normal effects b, E[b | y] is D times the derivative of the log-likelihood in their mean.
    [Fact]
    public void Predicted_random_effects_match_the_reference() => Numeric.ForSeeds(12, seed =>
        {
            var drawn = new RandomMixedCase(seed, 1 + (seed % 2), subjects: 4, mayHaveHeavyTails: false);
            (MixedSample sample, double[] theta) = (drawn.Sample, drawn.Theta());
            (Likelihood likelihood, MixedClass own) = (sample.Likelihood(FineLevel), sample.Classes(theta)[0]);
            likelihood.Evaluate(theta, Outputs.Conditionals);
            MixedSubject subject = sample.Subjects[int.Parse(sample.Map.Problem.Frame.SubjectName(1)[1..], null)];
            double[] latents = [.. likelihood.Conditionals[0].Latents.Select(each => each[1])];
            foreach ((int a, double[] loadings) in sample.Map.Coordinates.ToNatural(sample.Map.Expand(theta)[0]).RandomFactor.Index())
            {
                double LogDensity(double[] shift)
                {
                    double[] Moved(double[] x, double[] z) => [.. x[..^1], x[^1] + (shift[0] * Dense.Dot(own.Dense.D[a], z))];
                    var moved = new MixedSubject(
                        subject.Continuous with { Values = [.. subject.Continuous.Values.Select(v => v with { X = Moved(v.X, v.Z) })] },
                        [.. subject.Discrete.Select(v => v with { X = Moved(v.X, v.Z) })]
                    );
                    return DiscreteLikelihood.LogJoint(moved, [own], (DenseSerial)sample.Specification.Serial, 1e-6)[0];
                }
                Numeric.Close(Numeric.Derivative(LogDensity, [0], 0), Dense.Dot(loadings, latents), 1e-6, $"effect {a} of {sample}");
            }
        });

    [Fact]
    public void Threads_do_not_change_a_bit_of_an_evaluation() => Numeric.ForSeeds(8, 4, (seed, extended) =>
        {
            int subjects = seed % 3 == 2 ? 300 : 3000;
            var drawn = new RandomMixedCase(seed, seed % 3, subjects, isBalanced: seed % 2 == 0, extended: extended);
            double[] theta = drawn.Theta();
            double[] Results(int threads)
            {
                Likelihood likelihood = drawn.Sample.Likelihood(level: 0, threads);
                likelihood.Evaluate(Array.ConvertAll(theta, x => x / 2), Outputs.Score);
                double value = likelihood.Evaluate(theta, Outputs.ScoreProducts | Outputs.MeanInformation);
                return [value, .. likelihood.Score, .. likelihood.ScoreProducts, .. likelihood.MeanInformation(0)];
            }
            double[] expected = Results(1);
            Assert.True(drawn.Sample.Map.Problem.Subjects.Blocks > 1 && expected.All(double.IsFinite), drawn.Sample.ToString());
            Assert.All((int[])[2, 5], threads => Assert.Equal(expected, Results(threads)));
        });

    // The runtime itself allocates now and then, to recompile a method, so one clean run is the proof.
    [Fact]
    public void Only_the_first_evaluation_allocates() => Numeric.ForSeeds(30, 15, (seed, extended) =>
        {
            var drawn = new RandomMixedCase(seed, seed % 3, subjects: 24, isBalanced: seed % 2 == 0, extended: extended);
            (Likelihood likelihood, double[] theta) = (drawn.Sample.Likelihood(), drawn.Theta());
            bool IsClean(int _)
            {
                long before = GC.GetAllocatedBytesForCurrentThread();
                likelihood.Precision = Precision.Search;
                likelihood.Evaluate(theta, Outputs.ScoreProducts | Outputs.MeanInformation);
                likelihood.Precision = Precision.Default;
                likelihood.Evaluate(theta, Outputs.Conditionals);
                return GC.GetAllocatedBytesForCurrentThread() == before;
            }
            Assert.True(Enumerable.Range(0, 5).Any(IsClean), drawn.Sample.ToString());
        });

    // An inflated count's curvature is cut off at 0, and a continuous outcome's gaps count as data, so there it is only a bound.
    [Fact]
    public void The_information_for_the_means_is_the_curvature_without_random_effects() => Numeric.ForSeeds(40, seed =>
        {
            var drawn = new RandomMixedCase(seed, 0, subjects: 30, isBalanced: seed % 2 == 0);
            MixedOutcome[] outcomes =
            [
                .. drawn.Sample.Outcomes.Select(o =>
                    o with
                    {
                        Random = [],
                        Family = o.Family switch
                        {
                            Family.Zip => Family.Poisson,
                            Family.Zinb => Family.Negbin,
                            Family.T => Family.Normal,
                            _ => o.Family,
                        },
                    }
                ),
            ];
            double[] Completed(MixedRow row) => [.. row.Y.Select((y, j) => outcomes[j].IsDiscrete || double.IsFinite(y) ? y : 10)];
            IEnumerable<MixedRow> rows = drawn.Sample.Rows.Select(row => row with { IsCensored = false, Y = Completed(row) });
            var sample = new MixedSample(outcomes, rows, s => s);
            (ParameterMap map, Likelihood likelihood, var random) = (sample.Map, sample.Likelihood(), new Random(seed));
            double[] theta = [.. Enumerable.Range(0, map.Count).Select(_ => 0.2 + (0.4 * random.NextDouble()))],
                direction = new double[map.Count];
            foreach (int place in Enumerable.Range(0, map.Count).Take(map.Means))
                direction[place] = random.NextDouble() - 0.5;
            double Slope(double[] step)
            {
                likelihood.Evaluate(Along(theta, direction, step[0]), Outputs.Score);
                return Dense.Dot(direction, likelihood.Score);
            }
            double expected = -Numeric.Derivative(Slope, [0], 0);

            likelihood.Evaluate(theta, Outputs.MeanInformation);
            double[] change = [.. map.Expand(direction)[0].Zip(map.Expand(new double[map.Count])[0], (a, b) => a - b)];
            double[] means = change[map.Problem.Layout.Mean(0)..][..(outcomes.Length * map.Problem.Shape.DesignColumns)];
            double found = 0;
            for (int a = 0, packed = 0; a < means.Length; a++)
                for (int b = 0; b <= a; b++)
                    found += (a == b ? 1 : 2) * means[a] * means[b] * likelihood.MeanInformation(0)[packed++];
            Numeric.Close(expected, found, 1e-7, sample.ToString());
        });

    // Renumbering the subjects gives each new neighbours. The coarsest grid would show most of any influence.
    [Fact]
    public void A_subject_does_not_depend_on_its_neighbours() => Numeric.ForSeeds(20, seed =>
        {
            var drawn = new RandomMixedCase(seed, 1 + (seed % 3), subjects: 40);
            (MixedSample sample, double[] theta) = (drawn.Sample, drawn.Theta());
            int[] order = [.. Enumerable.Range(0, 20)];
            new Random(seed).Shuffle(order);
            int Renumber(int subject) => (2 * order[subject / 2]) + (subject % 2);
            IEnumerable<MixedRow> rows = sample.Rows.Select(row => row with { Subject = Renumber(row.Subject) });
            var other = new MixedSample(sample.Outcomes, rows.OrderBy(row => row.Subject), _ => sample.Specification);
            Dictionary<int, double> moved = other.LogJoint(theta, level: 0);
            foreach ((int i, double value) in sample.LogJoint(theta, level: 0))
                Numeric.Close(value, moved[Renumber(i)], 1e-11, $"subject {i} of {sample}");
        });

    private static double[] Along(double[] theta, double[] direction, double step) => [.. theta.Zip(direction, (x, d) => x + (step * d))];

    private static void AssertMatches(RandomMixedCase drawn, double valueTolerance, double scoreTolerance, double[]? theta = null)
    {
        MixedSample sample = drawn.Sample;
        theta ??= drawn.Theta();
        Likelihood likelihood = sample.Likelihood(FineLevel);
        double Reference(double[] point) => sample.Reference(point, 1e-6).Sum();
        double value = likelihood.Evaluate(theta, Outputs.Score) + sample.Map.Problem.LogJacobian;
        Numeric.Close(Reference(theta), value, valueTolerance, $"value of {sample}");
        AssertSlope(drawn, theta, likelihood.Score.ToArray(), Reference, scoreTolerance);
    }

    // Every entry of the score has a share in one random direction, at the price of two integrals.
    private static void AssertSlope(RandomMixedCase drawn, double[] theta, double[] score, Func<double[], double> value, double tolerance)
    {
        const double Step = 2e-5;
        double[] direction = drawn.Direction();
        double size = Math.Max(1, Math.Sqrt(Dense.Dot(score, score))),
            expected = (value(Along(theta, direction, Step)) - value(Along(theta, direction, -Step))) / (2 * Step);
        Numeric.Close(expected / size, Dense.Dot(score, direction) / size, tolerance, $"score of {drawn.Sample}");
    }
}
