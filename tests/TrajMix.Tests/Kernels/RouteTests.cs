using TrajMix.Core;
using TrajMix.Parameters;

namespace TrajMix.Tests;

/// <summary>The routes that only wide or regular data take, against the general ones that the dense likelihood confirms.</summary>
[Trait("Category", "Kernels")]
public class RouteTests
{
    private const Outputs Everything = Outputs.ScoreProducts | Outputs.ObservedMeanInformation;

    [Fact]
    public void Forming_residuals_changes_no_result() => Numeric.ForSeeds(40, 20, (seed, extended) =>
        {
            var sample = new RandomCase(seed, 30, mostCensored: seed % 3 == 0 ? 2 : 0, extended: extended);
            ParameterMap map = sample.Map();
            AssertSame(map, sample.Theta(map), own => new(map.Problem.Rows, map.Problem.Shape, formsResiduals: own), sample.ToString());
        });

    [Theory]
    [InlineData(false, null)]
    [InlineData(true, null)]
    [InlineData(false, "exp(t)")]
    public void Subjects_on_one_schedule_share_its_factor_until_they_leave(bool nugget, string? variance)
    {
        ParameterMap map = Regular(SerialCorrelation.Dec, [0, 0.5, 1, 2.5, 3, 6, 7], nugget, variance);
        PackedSubjects Pack(bool shares) => new(map.Problem.Rows, map.Problem.Shape, lapack: shares ? null : Lapack.Managed);
        Assert.All(Pack(true).Tiles, tile => Assert.IsType<ScheduleRoute>(tile[0].Route));
        Assert.All(Pack(false).Tiles, tile => Assert.IsType<DenseRoute>(tile[0].Route));
        AssertSame(map, Point(map), Pack, "dec");
    }

    [Fact]
    public void Equally_spaced_car1_takes_the_quadratic_route()
    {
        ParameterMap map = Regular(SerialCorrelation.Car1, [0.1, 0.2, 0.3, 0.4, 0.5, 0.6], false, null);
        PackedSubjects Pack(bool stores) => new(map.Problem.Rows, map.Problem.Shape, storesGrams: stores);
        Assert.All(Pack(true).Tiles, tile => Assert.IsType<QuadraticRoute>(tile[0].Route));
        AssertSame(map, Point(map), Pack, "car1");
    }

    [Fact]
    public void A_factor_of_many_levels_forms_residuals_and_gives_least_squares()
    {
        const int Levels = 60;
        var random = new Random(3);
        Dataset data = Examples.Simulate(4 * Levels, i => random.Series(3, i % Levels));
        data = data.With(Column.FromText("site", Enumerable.Range(0, data.RowCount).Select(row => $"s{row / 3 % Levels:00}")));
        var model = new ModelSpecification("y ~ 0 + site") { Subject = "id" };
        Assert.True(Examples.Map(data, model).Problem.Subjects.FormsResiduals);

        double[][] groups =
            [.. data.Values("y").Index().GroupBy(row => row.Index / 3 % Levels, row => row.Item).Select(own => own.ToArray())];
        double variance = groups.Sum(own => own.Sum(y => Math.Pow(y - own.Average(), 2))) / data.RowCount;
        foreach ((Coefficient found, double[] own) in Mixture.Fit(data, model).Classes[0].Fixed.Zip(groups))
        {
            Assert.Equal(own.Average(), found.Estimate, 1e-6);
            Numeric.Relative(Math.Sqrt(variance / own.Length), found.StandardError!.Value, 1e-4);
        }
    }

    [Fact]
    public void Terms_in_another_order_than_the_basis_give_the_same_errors()
    {
        var random = new Random(5);
        Dataset data = Examples.Simulate(120, i => random.Series(2 + (i % 4), i % 7));
        data = data.With(Column.FromText("site", data.Values("id").Select(id => $"s{id % 25:00}")));
        Coefficient Slope(string terms) =>
            Mixture.Fit(data, new($"y ~ {terms} + (t | id)")).Classes[0].Fixed.Single(coefficient => coefficient.Term == "t");
        (Coefficient sparse, Coefficient dense) = (Slope("t + site"), Slope("0 + site + t"));
        Assert.Equal(sparse.Estimate, dense.Estimate, 1e-5);
        Numeric.Relative(sparse.StandardError!.Value, dense.StandardError, 1e-4);
    }

    private static ParameterMap Regular(SerialCorrelation serial, double[] times, bool nugget, string? variance)
    {
        var random = new Random(1);
        (int Id, double Time)[] rows =
        [
            .. Enumerable.Range(0, 61).SelectMany(id => times.Take(random.Next(1, times.Length + 3)).Select(time => (id, time))),
        ];
        var data = new Dataset(
            Column.FromNumbers("id", rows.Select(row => (double)row.Id)),
            Column.FromNumbers("t", rows.Select(row => row.Time)),
            Column.FromNumbers("y", rows.Select(_ => random.Normal()))
        );
        return Examples.Map(
            data,
            new("y ~ t + (t | id)") { Classes = 2, Time = "t", Serial = serial, Nugget = nugget, Variance = variance }
        );
    }

    private static double[] Point(ParameterMap map) => [.. Enumerable.Range(0, map.Count).Select(i => 0.5 + (0.3 * Math.Sin(i)))];

    private static void AssertSame(ParameterMap map, double[] theta, Func<bool, PackedSubjects> pack, string what)
    {
        double[] Results(bool special)
        {
            var likelihood = new Likelihood(pack(special), map.Matrix, map.SharesErrors, 1, default);
            double value = likelihood.Evaluate(theta, Everything);
            Assert.True(double.IsFinite(value));
            return [value, .. likelihood.Score, .. likelihood.ScoreProducts, .. likelihood.MeanInformation(0)];
        }
        Assert.All(Results(false).Zip(Results(true)), pair => Numeric.Close(pair.First, pair.Second, 1e-8, what));
    }
}
