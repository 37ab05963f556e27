using TrajMix.Core;
using TrajMix.Parameters;
using TrajMix.Reference;

namespace TrajMix.Tests;

[Trait("Category", "Kernels")]
public class LikelihoodTests
{
    public static IEnumerable<object[]> StructuresAndRemainders =>
        Enum.GetValues<SerialCorrelation>()
            .SelectMany(serial => Enumerable.Range(0, Wide.Lanes).Select(remainder => new object[] { serial, remainder }));

    [Theory]
    [MemberData(nameof(StructuresAndRemainders))]
    public void Value_and_score_match_the_dense_likelihood(SerialCorrelation serial, int remainder) =>
        Numeric.ForSeeds(8, 3, (seed, extended) =>
        {
            var sample = new RandomCase(seed ^ (remainder + (8 * (int)serial)), 8 + remainder, serial, extended: extended);
            ParameterMap map = sample.Map();
            Likelihood likelihood = map.CreateLikelihood(1, default);
            DenseSubject[] subjects = sample.DenseSubjects;
            double[] theta = sample.Theta(map);

            double value = likelihood.Evaluate(theta, Outputs.Score) + map.Problem.LogJacobian;
            double[] score = likelihood.Score.ToArray();
            Numeric.Close(DenseBridge.LogLikelihood(subjects, map, theta), value, 1e-10, $"value of {sample}");
            for (int i = 0; i < theta.Length; i++)
            {
                Numeric.Close(
                    Numeric.Derivative(point => DenseBridge.LogLikelihood(subjects, map, point), theta, i),
                    score[i],
                    1e-6,
                    $"dense score {i} of {sample}"
                );
                Numeric.Close(
                    Numeric.Derivative(point => likelihood.Evaluate(point, Outputs.ValueOnly), theta, i),
                    score[i],
                    1e-6,
                    $"score {i} of {sample}"
                );
            }
        });

    [Fact]
    public void Posteriors_and_score_products_match_the_dense_subjects() => Numeric.ForSeeds(25, 25, (seed, extended) =>
        {
            var sample = new RandomCase(seed, mostVisits: 5, extended: extended);
            ParameterMap map = sample.Map();
            Likelihood likelihood = map.CreateLikelihood(1, default);
            double[] theta = sample.Theta(map);
            likelihood.Evaluate(theta, Outputs.ScoreProducts | Outputs.LogJoint);

            DenseSubject[] subjects = sample.DenseSubjects;
            double[][] scores =
            [
                .. subjects.Select(subject =>
                    theta
                        .Select((_, i) => Numeric.Derivative(point => DenseBridge.LogLikelihood([subject], map, point), theta, i, 2e-4))
                        .ToArray()
                ),
            ];
            for (int a = 0, packed = 0; a < theta.Length; a++)
                for (int b = 0; b <= a; b++)
                    Numeric.Close(
                        scores.Zip(subjects, (score, own) => score[a] * score[b] * map.Problem.MeanWeight / own.Weight).Sum(),
                        likelihood.ScoreProducts[packed++],
                        1e-5,
                        $"product {a}, {b} of {sample}"
                    );

            for (int i = 0; i < map.Problem.Subjects.Count; i++)
            {
                DenseSubject subject = subjects[int.Parse(map.Problem.Frame.SubjectName(i)[1..], null)];
                double[] expected = DenseLikelihood.LogJoint(
                    subject,
                    DenseBridge.Classes(map, theta),
                    (DenseSerial)sample.Specification.Serial
                );
                if (subject.Group is int known)
                    Assert.Equal([known], Enumerable.Range(0, map.Classes).Where(g => likelihood.LogJoint(g)[i] > -1e299));
                for (int g = 1; g < map.Classes && subject.Group is null; g++)
                    Numeric.Close(
                        expected[g] - expected[0],
                        likelihood.LogJoint(g)[i] - likelihood.LogJoint(0)[i],
                        1e-9,
                        $"log odds of {sample}"
                    );
            }
        });

    [Fact]
    public void A_singular_random_effect_covariance_is_an_ordinary_point() => Numeric.ForSeeds(30, 30, (seed, extended) =>
        {
            var sample = new RandomCase(seed, extended: extended);
            ParameterMap map = sample.Map();
            double[] theta = sample.Theta(map);
            foreach (int place in map.Folds.Where(fold => fold is { Period: 0, At: 0 }).Select(fold => fold.Place))
                theta[place] = 0;
            double value = map.CreateLikelihood(1, default).Evaluate(theta, Outputs.Score) + map.Problem.LogJacobian;
            Numeric.Close(DenseBridge.LogLikelihood(sample.DenseSubjects, map, theta), value, 1e-10, sample.ToString());
        });

    [Theory]
    [InlineData(SerialCorrelation.None)]
    [InlineData(SerialCorrelation.Ar1)]
    [InlineData(SerialCorrelation.Car1)]
    [InlineData(SerialCorrelation.Dec)]
    [InlineData(SerialCorrelation.Brownian)]
    public void Long_series_match_the_dense_likelihood(SerialCorrelation serial) => Numeric.ForSeeds(4, 3, (seed, extended) =>
        {
            var sample = new RandomCase(seed, 9, serial, mostVisits: 45, extended: extended);
            ParameterMap map = sample.Map();
            double[] theta = sample.Theta(map);
            double value = map.CreateLikelihood(1, default).Evaluate(theta, Outputs.Score) + map.Problem.LogJacobian;
            Numeric.Close(DenseBridge.LogLikelihood(sample.DenseSubjects, map, theta), value, 1e-8, sample.ToString());
        });

    [Fact]
    public void Long_tiles_match_the_dense_likelihood()
    {
        int longest = 0;
        Numeric.ForSeeds(8, 4, (seed, extended) =>
        {
            var sample = new RandomCase(seed, 400, mostVisits: 3, extended: extended);
            ParameterMap map = sample.Map();
            Likelihood likelihood = map.CreateLikelihood(1, default);
            longest = Math.Max(longest, map.Problem.Subjects.Slots.Length);
            double[] theta = sample.Theta(map);
            double value = likelihood.Evaluate(theta, Outputs.Score) + map.Problem.LogJacobian;
            double[] score = likelihood.Score.ToArray();
            Numeric.Close(DenseBridge.LogLikelihood(sample.DenseSubjects, map, theta), value, 1e-10, sample.ToString());
            double Value(double[] point) => likelihood.Evaluate(point, Outputs.ValueOnly);
            for (int i = 0; i < theta.Length; i++)
                Numeric.Close(Numeric.Derivative(Value, theta, i, 1e-4), score[i], 1e-6, $"score {i} of {sample}");
        });
        Assert.Equal(16, longest);
    }

    [Fact]
    public void The_t_family_becomes_the_normal_one_at_its_bound()
    {
        ParameterMap normal = Examples.Map(Examples.Pbc, new(Examples.Bilirubin)),
            t = Examples.Map(Examples.Pbc, new(Examples.Bilirubin) { Family = Family.T });
        double[] theta = [.. Enumerable.Repeat(0.3, normal.Count)];
        Numeric.Close(
            normal.CreateLikelihood(1, default).Evaluate(theta, Outputs.ValueOnly),
            t.CreateLikelihood(1, default).Evaluate([.. theta, 0], Outputs.ValueOnly),
            1e-6
        );
    }

    // Reference values from mpmath with 50 digits.
    [Theory]
    [InlineData(2.0, 7, 2.4537365708424423, 3.0678268174778767)]
    [InlineData(39.0, 1, -0.006409554546453515, -0.2499179249891275)]
    [InlineData(41.0, 1, -0.006096956849494327, -0.249925727749325)]
    [InlineData(1e7, 33, 2.5574972720043604e-05, 255.74945440130816)]
    public void The_t_constant_is_accurate_at_every_size(double df, int count, double value, double slope)
    {
        var constants = new StudentConstants(count);
        constants.Set(1 / df);
        Numeric.Close(value, constants.Values[count], 1e-13);
        Numeric.Close(slope, constants.Slopes[count], 1e-9);
    }

    [Fact]
    public void Threads_do_not_change_a_bit_of_an_evaluation() => Numeric.ForSeeds(6, 5, (seed, extended) =>
        {
            var sample = new RandomCase(seed, subjects: 3000, extended: extended);
            ParameterMap map = sample.Map();
            Assert.True(map.Problem.Subjects.Blocks > 1);
            double[] theta = sample.Theta(map);
            double[] Results(int threads)
            {
                Likelihood likelihood = map.CreateLikelihood(threads, default);
                likelihood.Evaluate(new double[map.Count], Outputs.Score);
                return
                [
                    likelihood.Evaluate(theta, Outputs.ScoreProducts | Outputs.MeanInformation),
                    .. likelihood.Score,
                    .. likelihood.ScoreProducts,
                    .. likelihood.MeanInformation(0),
                ];
            }
            double[] expected = Results(1);
            Assert.All((int[])[2, 3, 7], threads => Assert.Equal(expected, Results(threads)));
            Numeric.Close(DenseBridge.LogLikelihood(sample.DenseSubjects, map, theta), expected[0] + map.Problem.LogJacobian, 1e-10);
        });

    [Theory]
    [InlineData(SerialCorrelation.None)]
    [InlineData(SerialCorrelation.Ar1)]
    public void Keeping_rows_in_place_of_cross_products_changes_no_result(SerialCorrelation serial) =>
        Numeric.ForSeeds(20, 15, (seed, extended) =>
        {
            var sample = new RandomCase(seed, 70, serial, extended: extended);
            ParameterMap map = sample.Map();
            double[] theta = sample.Theta(map);
            double[] Results(bool storesGrams)
            {
                var subjects = new PackedSubjects(map.Problem.Rows, map.Problem.Shape, storesGrams: storesGrams);
                Assert.True(storesGrams || subjects.Tiles.All(tile => tile[0].Route.KeepsRows));
                var likelihood = new Likelihood(subjects, map.Matrix, map.SharesErrors, 1, default);
                double value = likelihood.Evaluate(theta, Outputs.ScoreProducts | Outputs.MeanInformation);
                return [value, .. likelihood.Score, .. likelihood.ScoreProducts, .. likelihood.MeanInformation(0)];
            }
            Assert.All(Results(true).Zip(Results(false)), pair => Numeric.Close(pair.First, pair.Second, 1e-9, sample.ToString()));
        });

    // Only a prediction asks for these.
    [Fact]
    public void Conditionals_are_finite_and_leave_the_value_alone_under_any_options() => Numeric.ForSeeds(30, 20, (seed, extended) =>
        {
            var sample = new RandomCase(seed, mostCensored: seed % 3, extended: extended);
            ParameterMap map = sample.Map();
            Likelihood likelihood = map.CreateLikelihood(1, default);
            double[] theta = sample.Theta(map);
            Assert.Equal(likelihood.Evaluate(theta, Outputs.LogJoint), likelihood.Evaluate(theta, Outputs.Conditionals));
            Assert.Equal(map.Classes, likelihood.Conditionals.Length);
            foreach (Conditionals own in likelihood.Conditionals)
            {
                Assert.All(own.Tau[..map.Problem.Subjects.Count], tau => Assert.True(tau > 0));
                Assert.All(own.CellShifts.Concat(own.CellSquaredScales).SelectMany(cells => cells), x => Assert.True(double.IsFinite(x)));
            }
        });

    [Fact]
    public void Buffers_are_aligned_to_a_cache_line()
    {
        var arena = new WideArena();
        foreach (int length in (int[])[1, 3, 255, 1000, 7])
        {
            WideVector vector = arena.Vector(length);
            Assert.Equal(
                0,
                System.Runtime.CompilerServices.Unsafe.ByteOffset(ref System.Runtime.CompilerServices.Unsafe.NullRef<Wide>(), ref vector[0])
                    % 64
            );
        }
        GC.KeepAlive(arena);
    }
}
