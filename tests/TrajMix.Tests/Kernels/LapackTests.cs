using TrajMix.Core;
using TrajMix.Parameters;

namespace TrajMix.Tests;

/// <summary>Runs on the managed code, and on each library in TRAJMIX_TEST_LAPACK, a list like mkl=FILE;openblas-openmp=FILE.</summary>
[Trait("Category", "Kernels")]
public class LapackTests
{
    private static readonly Dictionary<string, string> Files =
        $"managed=managed;{Environment.GetEnvironmentVariable("TRAJMIX_TEST_LAPACK")}"
            .Split(';', StringSplitOptions.RemoveEmptyEntries)
            .ToDictionary(pair => pair.Split('=')[0], pair => pair.Split('=', 2)[1]);

    public static TheoryData<string> BackEnds => [.. Files.Keys];

    [Theory]
    [MemberData(nameof(BackEnds))]
    public void Value_and_score_under_dec_match_the_lanes_and_the_dense_likelihood(string name) =>
        Numeric.ForSeeds(16, 8, (seed, extended) =>
        {
            var sample = new RandomCase(
                seed,
                11,
                SerialCorrelation.Dec,
                mostVisits: seed % 4 == 0 ? 40 : 7,
                mostCensored: seed % 4 == 1 ? 2 : 0,
                extended: extended
            );
            ParameterMap map = sample.Map();
            double[] theta = sample.Theta(map);
            Likelihood lanes = On(Lapack.Managed, map),
                native = On(Load(name), map);
            double value = native.Evaluate(theta, Outputs.Score);
            Numeric.Close(lanes.Evaluate(theta, Outputs.Score), value, 1e-9, sample.ToString());
            Numeric.Close(DenseBridge.LogLikelihood(sample.DenseSubjects, map, theta), value + map.Problem.LogJacobian, 1e-6);
            Assert.All(lanes.Score.ToArray().Zip(native.Score.ToArray()), pair => Numeric.Close(pair.First, pair.Second, 1e-6));
        });

    [Theory]
    [MemberData(nameof(BackEnds))]
    public void A_matrix_that_is_not_positive_definite_fails_only_that_evaluation(string name)
    {
        var random = new Random(1);
        ParameterMap map = Examples.Map(
            Examples.Simulate(3, _ => random.Series(150, 0)),
            new("y ~ 1")
            {
                Subject = "id",
                Time = "t",
                Serial = SerialCorrelation.Dec,
            }
        );
        Likelihood likelihood = On(Load(name), map);
        double At(double rate, double gamma) => likelihood.Evaluate([0, 0, Math.Log(rate), Transforms.FromDamping(gamma)], Outputs.Score);
        Assert.Equal(double.NegativeInfinity, At(1e-6, 2));
        Numeric.Close(On(Lapack.Managed, map).Evaluate([0, 0, 0, Transforms.FromDamping(0.5)], Outputs.Score), At(1, 0.5), 1e-12);
    }

    [Theory]
    [MemberData(nameof(BackEnds))]
    public void Eigenvalues_and_vectors_are_those_of_a_known_matrix(string name)
    {
        const int Order = 70;
        double[] matrix =
        [
            .. Enumerable
                .Range(0, Order * Order)
                .Select(entry =>
                    Math.Abs((entry / Order) - (entry % Order)) switch
                    {
                        0 => 1.0,
                        1 => -1,
                        _ => 0,
                    }
                ),
        ];
        (double[] values, double[] vectors) = Load(name).Eigen(matrix, Order);
        foreach ((int v, double value) in values.Index())
        {
            Assert.Equal(1 - (2 * double.CosPi((v + 1.0) / (Order + 1))), value, 1e-13);
            Assert.Equal(Math.Sqrt(2.0 / (Order + 1)) * double.SinPi((v + 1.0) / (Order + 1)), Math.Abs(vectors[v * Order]), 1e-11);
        }
    }

    // A threaded factorisation sums in another order, so the bits show how many threads a library used.
    [Theory]
    [MemberData(nameof(BackEnds))]
    public async Task Every_calling_thread_gets_the_same_bits(string name)
    {
        const int Order = 300;
        double[] matrix = [.. Enumerable.Range(0, Order * Order).Select(entry => 1.0 / (1 + Math.Abs((entry / Order) - (entry % Order))))];
        Lapack lapack = Load(name);
        double[] first = lapack.Eigen(matrix, Order).Vectors;
        double[][] others = await Task.WhenAll(
            Enumerable.Range(0, 3).Select(_ => Task.Run(() => lapack.Eigen(matrix, Order).Vectors))
        );
        Assert.All(others, other => Assert.Equal(first, other));
    }

    [Fact]
    public void A_named_library_that_does_not_load_is_an_error()
    {
        InputException error = Assert.Throws<InputException>(() => Engine.Check(Lapack.Find("/no/such/library.so")));
        Assert.Contains(
            "TRAJMIX_LAPACK names a library that does not load (/no/such/library.so: ",
            error.Message,
            StringComparison.Ordinal
        );
    }

    private static Lapack Load(string name)
    {
        var lapack = Lapack.Find(Files[name]);
        Assert.True(lapack.Name == name.Split('-')[0], lapack.Note);
        return lapack;
    }

    private static Likelihood On(Lapack lapack, ParameterMap map) =>
        new(new PackedSubjects(map.Problem.Rows, map.Problem.Shape, lapack: lapack), map.Matrix, map.SharesErrors, 1, default);
}
