using MathNet.Numerics.LinearAlgebra;
using TrajMix.Inference;
using TrajMix.Parameters;
using TrajMix.Reference;

namespace TrajMix.Tests;

public class UncertaintyTests
{
    [Fact]
    public void The_information_is_the_curvature_of_the_dense_likelihood() => Numeric.ForSeeds(40, 20, (seed, extended) =>
        {
            var sample = new RandomCase(seed, 12, mostCensored: seed % 3 == 0 ? 2 : 0, extended: extended);
            ParameterMap map = sample.Map();
            DenseSubject[] subjects = sample.DenseSubjects;
            double[] theta = sample.Theta(map);
            Core.Likelihood likelihood = map.CreateLikelihood(1, default);
            double[] information = Information.Observed(map, likelihood, theta)!;

            // u′Iv for random u and v involves every entry.
            var random = new Random(seed);
            double[] u = Array.ConvertAll(theta, _ => random.Normal()),
                v = Array.ConvertAll(theta, _ => random.Normal());
            const double Step = 2e-4;
            double At(int a, int b) =>
                DenseBridge.LogLikelihood(subjects, map, [.. theta.Select((x, i) => x + (Step * ((a * u[i]) + (b * v[i]))))]);
            double expected = -(At(1, 1) - At(1, -1) - At(-1, 1) + At(-1, -1)) / (4 * Step * Step);
            Numeric.Close(
                expected,
                information.Select((entry, place) => entry * u[place / theta.Length] * v[place % theta.Length]).Sum(),
                2e-3,
                sample.ToString()
            );
        });

    [Theory]
    [InlineData(StandardErrors.Observed)]
    [InlineData(StandardErrors.Empirical)]
    [InlineData(StandardErrors.Sandwich)]
    public void Errors_match_a_dense_calculation_in_the_natural_parameters(StandardErrors method)
    {
        var specification = new ModelSpecification("cbind(log(bili), log(albumin)) ~ years + (1 | id)")
        {
            Family = Family.T,
            Serial = SerialCorrelation.Car1,
            Time = "years",
        };
        FittedModel fit = Mixture.Fit(Examples.Pbc, specification, new() { StandardErrors = method });

        // The curvature depends on the parametrisation anywhere but at an interior maximum.
        Assert.False(fit.Warns("boundary"));
        DenseSubject[] subjects =
        [
            .. WangPbc
                .Read(Examples.PathOf("pbcseq.csv"))
                .Select(subject =>
                    subject with
                    {
                        Values =
                        [
                            .. subject.Values.Select(value =>
                                value with
                                {
                                    X = [value.X[0], value.X[1], value.X[5], value.X[6]],
                                    Z = [value.Z[0], value.Z[2]],
                                }
                            ),
                        ],
                    }
                ),
        ];
        double[] estimates = [.. fit.Parameters.Select(p => p.Estimate)],
            steps = [.. fit.Parameters.Select(p => 0.01 * p.StandardError!.Value)];
        Vector<double> Each(params (int Place, int Sign)[] moves)
        {
            double[] p = [.. estimates];
            Array.ForEach(moves, move => p[move.Place] += move.Sign * steps[move.Place]);
            DenseClass own = new(
                [0],
                p[..4],
                [
                    [p[4], p[5]],
                    [p[5], p[6]],
                ],
                [
                    [p[7], p[8]],
                    [p[8], p[9]],
                ],
                p[10],
                1,
                [],
                p[11]
            );
            return Vector<double>.Build.DenseOfEnumerable(
                subjects.Select(subject => DenseLikelihood.LogDensity(subject, own, DenseSerial.Car1))
            );
        }

        Matrix<double> scores = Matrix<double>.Build.DenseOfColumnVectors(
                steps.Select((step, a) => (Each((a, 1)) - Each((a, -1))) / (2 * step))
            ),
            products = scores.TransposeThisAndMultiply(scores);
        Matrix<double> inverse =
            method == StandardErrors.Empirical
                ? products.Inverse()
                : Matrix<double>
                    .Build.Dense(12, 12, (a, b) =>
                        -(Each((a, 1), (b, 1)) - Each((a, 1), (b, -1)) - Each((a, -1), (b, 1)) + Each((a, -1), (b, -1))).Sum()
                        / (4 * steps[a] * steps[b])
                    )
                    .Inverse();
        Matrix<double> covariance = method == StandardErrors.Sandwich ? inverse * products * inverse : inverse;
        Assert.All(fit.Parameters.Index(), p =>
            Numeric.Relative(Math.Sqrt(covariance[p.Index, p.Index]), p.Item.StandardError, 5e-3, p.Item.Name)
        );
        Numeric.Relative(covariance[0, 1], fit.Covariance![0][1], 5e-3);
    }

    [Fact]
    public void Intervals_cover_the_truth_95_times_in_100()
    {
        const int Replicates = 400;
        double[] truth = [0.6, 0, 0.3, 1, 0.64, 0.4, 0.4, 3, -0.5, 0.25, 1.44, 0.4];
        var specification = new ModelSpecification("y ~ t + (1 | id)")
        {
            Classes = 2,
            Serial = SerialCorrelation.Ar1,
            Time = "t",
        };
        bool[][] covered =
        [
            .. Enumerable
                .Range(0, Replicates)
                .AsParallel()
                .Select(replicate =>
                {
                    var random = new Random(replicate);
                    Dataset data = Examples.Simulate(300, _ =>
                        random.NextDouble() < 0.6
                            ? random.Series(8, random.Normal(), 0.8, 0.4, 0.3)
                            : random.Series(8, 3 + (0.5 * random.Normal()), 1.2, 0.4, -0.5)
                    );
                    FittedModel fit = Mixture.Fit(data, specification, new() { Starts = 1, Threads = 1 });
                    Assert.Equal(truth.Length, fit.Parameters.Count);

                    // A missing end compares false, so it is a miss, as is every interval of a fit that did not converge.
                    return fit.Parameters.Zip(truth, (p, value) => fit.Converged && p.Lower <= value && value <= p.Upper).ToArray();
                }),
        ];
        // Three Monte Carlo standard errors each way.
        Assert.All(truth.Index(), p => Assert.InRange(covered.Average(one => one[p.Index] ? 1 : 0), 0.917, 0.983));
        Assert.InRange(covered.SelectMany(one => one).Average(hit => hit ? 1 : 0), 0.935, 0.965);
    }

    [Fact]
    public void The_masses_covariance_has_the_papers_standard_error()
    {
        using var sandbox = new Sandbox();
        Parameter variance = sandbox
            .Fit("orthodont-girls.csv -f 'distance ~ age + (1 | subject)' --effects symmetric --masses 4")
            .Parameters[^1];
        Assert.Equal("overall random[(Intercept)]", variance.Name);
        Assert.Equal(1.626, variance.StandardError!.Value, 0.002);
    }

    [Fact]
    public void Undetermined_parameters_are_named_and_the_others_keep_their_errors()
    {
        // Two visits have one covariance, which the random intercept and φ cannot both claim.
        var random = new Random(2);
        Dataset data = Examples.Simulate(200, _ => random.Series(2, random.Normal(), slope: 1));
        var plain = new ModelSpecification("y ~ t + (1 | id)") { Time = "t" };
        FittedModel fit = Mixture.Fit(data, plain with { Serial = SerialCorrelation.Ar1 });
        Assert.True(fit.Warns("singular-information", "class 1 random[(Intercept)], class 1 residual[y] and class 1 phi"));
        Assert.Equal([false, false, true, true, true], fit.Parameters.Select(p => p.StandardError is null));
        Numeric.Relative(Mixture.Fit(data, plain).Parameters[1].StandardError!.Value, fit.Parameters[1].StandardError, 1e-4);
        Assert.Contains("\"se\": null", fit.ToJson(), StringComparison.Ordinal);
    }

    [Fact]
    public void Whole_weights_repeat_subjects_and_the_sandwich_ignores_their_scale()
    {
        double[] weights = Array.ConvertAll(Examples.Pbc.Values("id"), id => id % 4);
        int[] rows = [.. weights.SelectMany((weight, row) => Enumerable.Repeat(row, (int)weight))];
        Dataset repeated = Examples.Pbc.Rows(rows).With("id", (id, i) => id + (1000 * (i - Array.IndexOf(rows, rows[i]))));
        var specification = new ModelSpecification(Examples.Bilirubin) { Classes = 2 };
        FittedModel Weighted(double scale, StandardErrors? method) =>
            Mixture.Fit(
                Examples.Pbc.With(Column.FromNumbers("w", weights.Select(weight => scale * weight))),
                specification with
                {
                    Weights = "w",
                },
                new() { Starts = 6, StandardErrors = method }
            );

        foreach (StandardErrors method in (StandardErrors[])[StandardErrors.Observed, StandardErrors.Empirical])
        {
            FittedModel expected = Mixture.Fit(repeated, specification, new() { Starts = 6, StandardErrors = method }),
                fit = Weighted(1, method);
            Assert.Equal(expected.LogLikelihood, fit.LogLikelihood, 1e-6);
            Assert.Equal(expected.RelativeEntropy!.Value, fit.RelativeEntropy!.Value, 1e-4);
            Assert.All(expected.Parameters.Zip(fit.Parameters), pair =>
                Numeric.Relative(pair.First.StandardError!.Value, pair.Second.StandardError, 1e-3)
            );
        }
        FittedModel small = Weighted(1e-3, null),
            large = Weighted(1e4, null);
        Assert.Equal(StandardErrors.Sandwich, small.StandardErrors);
        Assert.All(small.Parameters.Zip(large.Parameters), pair =>
            Numeric.Relative(pair.First.StandardError!.Value, pair.Second.StandardError, 1e-4)
        );
        Assert.True(small.Parameters[2].StandardError > 1.2 * Weighted(1, StandardErrors.Observed).Parameters[2].StandardError);
    }

    [Fact]
    public void Wald_tests_follow_from_the_estimates()
    {
        FittedModel fit = Mixture.Fit(
            Examples.Pbc,
            new("log(bili) ~ poly(years, 2) + sex + age + (1 | id)")
            {
                Classes = 2,
                Common = "age",
                Membership = "drug",
            },
            new() { Starts = 4 }
        );
        WaldTest Test(string term, Hypothesis hypothesis) => fit.Tests!.Single(test => (test.Term, test.Hypothesis) == (term, hypothesis));
        static double Square(Coefficient c) => Math.Pow(c.Estimate / c.StandardError!.Value, 2);
        Assert.Equal(
            (4, 2, 1),
            (Test("poly(years, 2)", Hypothesis.Zero).Df, Test("poly(years, 2)", Hypothesis.Equal).Df, Test("age", Hypothesis.Zero).Df)
        );
        Assert.DoesNotContain(fit.Tests!, test => test is { Term: "age", Hypothesis: Hypothesis.Equal });
        Numeric.Relative(Square(fit.Classes[0].Term("age")), Test("age", Hypothesis.Zero).Statistic, 1e-9);
        Numeric.Relative(Square(fit.Classes[0].Membership![1]), Test("drug", Hypothesis.Zero).Statistic, 1e-9);

        int[] p =
        [
            .. fit.Parameters.Index().Where(one => one.Item.Name.EndsWith("fixed[sex]", StringComparison.Ordinal)).Select(one => one.Index),
        ];
        double z =
            (fit.Parameters[p[0]].Estimate - fit.Parameters[p[1]].Estimate)
            / Math.Sqrt((fit.Covariance![p[0]][p[0]] + fit.Covariance[p[1]][p[1]] - (2 * fit.Covariance[p[0]][p[1]]))!.Value);
        Numeric.Relative(2 * RectangleReference.NormalCdf(-Math.Abs(z)), Test("sex", Hypothesis.Equal).PValue, 1e-8);
    }
}
