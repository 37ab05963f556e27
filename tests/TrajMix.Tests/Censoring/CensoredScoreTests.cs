using TrajMix.Core;
using TrajMix.Parameters;
using TrajMix.Reference;

namespace TrajMix.Tests;

/// <summary>Scores of subjects with more censored cells than brute force can integrate.</summary>
public class CensoredScoreTests
{
    private const int ExactSubjects = 3,
        ExactVisits = 4;

    // Independent errors take the grid. Serial ones take the lattice, which is smoothed up to 6 cells and grows after 12 and 20.
    [Theory]
    [InlineData(5, SerialCorrelation.None, Family.Normal, 1e-6)]
    [InlineData(11, SerialCorrelation.None, Family.Normal, 1e-6)]
    [InlineData(30, SerialCorrelation.None, Family.Normal, 1e-6)]
    [InlineData(9, SerialCorrelation.None, Family.T, 1e-6)]
    [InlineData(30, SerialCorrelation.None, Family.T, 1e-6)]
    [InlineData(5, SerialCorrelation.Ar1, Family.Normal, 1e-4)]
    [InlineData(6, SerialCorrelation.Car1, Family.Normal, 1e-4)]
    [InlineData(7, SerialCorrelation.Ar1, Family.Normal, 2e-3)]
    [InlineData(11, SerialCorrelation.Car1, Family.Normal, 2e-3)]
    [InlineData(16, SerialCorrelation.Ar1, Family.Normal, 4e-3)]
    [InlineData(30, SerialCorrelation.Car1, Family.Normal, 2e-3)]
    [InlineData(6, SerialCorrelation.Ar1, Family.T, 1e-4)]
    [InlineData(9, SerialCorrelation.Car1, Family.T, 2e-3)]
    public void A_wholly_censored_series_has_the_score_of_the_chain_reference(
        int cells,
        SerialCorrelation serial,
        Family family,
        double tolerance
    )
    {
        var random = new Random(cells);
        Dataset data = Examples.Simulate(ExactSubjects + 1, i => random.Series(i < ExactSubjects ? ExactVisits : cells, 0));
        double[] y = data.Values("y");
        (double Lower, double Upper)[] bounds = [.. y.Select((value, row) => BoundsOf(value, row - (ExactSubjects * ExactVisits)))];
        ParameterMap map = Examples.Map(
            WithBounds(data, bounds),
            new("interval(lo, hi) ~ t + (1 | id)")
            {
                Time = "t",
                Serial = serial,
                Family = family,
            }
        );
        DenseSubject[] exact = [.. y.Chunk(ExactVisits).Take(ExactSubjects).Select(Subject)];
        double Reference(double[] point) =>
            DenseBridge.LogLikelihood(exact, map, point) + LogProbability(DenseBridge.Classes(map, point)[0], serial, bounds[^cells..]);

        double[] theta = [.. Enumerable.Range(0, map.Count).Select(_ => 0.2 + (0.4 * random.NextDouble()))],
            direction = Direction(theta, random);
        const double Step = 1e-4;
        double slope = (Reference(Moved(theta, direction, Step)) - Reference(Moved(theta, direction, -Step))) / (2 * Step);
        Likelihood likelihood = map.CreateLikelihood(1, default);
        likelihood.Evaluate(theta, Outputs.Score);
        Assert.Equal(slope, Dense.Dot(likelihood.Score, direction), tolerance);

        likelihood.Precision = Precision.Search;
        likelihood.Evaluate(theta, Outputs.Score);
        Numeric.Close(slope, Dense.Dot(likelihood.Score, direction), serial == SerialCorrelation.None ? 1e-4 : 0.03, "coarse score");
    }

    // Subjects share a grid while it is short, so the larger effects leave some lanes of a batch to the rule for one subject.
    [Theory]
    [Trait("Category", "Kernels")]
    [InlineData(0.0, 0.5)]
    [InlineData(0.4, 0.5)]
    [InlineData(1.5, 0.5)]
    [InlineData(6.0, 0.5)]
    [InlineData(0.8, -4.0)]
    public void Subjects_with_different_censored_cells_in_one_batch_have_the_chain_reference(double effect, double level)
    {
        var random = new Random(4);
        Dataset data = Examples.Simulate(ExactSubjects + 11, i => random.Series(i < ExactSubjects ? ExactVisits : 1 + (i % 5), 0));
        (double[] y, double[] ids) = (data.Values("y"), data.Values("id"));
        (double Lower, double Upper)[] bounds = [.. y.Select((value, row) => BoundsOf(value, row - (ExactSubjects * ExactVisits)))];
        ParameterMap map = Examples.Map(WithBounds(data, bounds), new("interval(lo, hi) ~ t + (1 | id)"));
        DenseSubject[] exact = [.. y.Chunk(ExactVisits).Take(ExactSubjects).Select(Subject)];
        double Reference(double[] point) =>
            DenseBridge.LogLikelihood(exact, map, point)
            + bounds
                .Index()
                .GroupBy(row => ids[row.Index], row => row.Item)
                .Skip(ExactSubjects)
                .Sum(own => LogProbability(DenseBridge.Classes(map, point)[0], SerialCorrelation.None, [.. own]));

        double[] theta = new double[map.Count],
            direction = Direction(theta, random);
        (theta[map.Places[0].Factor[0, 0]], theta[map.Means.Start]) = (effect, level);
        Likelihood likelihood = map.CreateLikelihood(1, default);
        Assert.Equal(Reference(theta), map.Problem.LogLikelihood(likelihood.Evaluate(theta, Outputs.Score)), 1e-6);
        double slope = (Reference(Moved(theta, direction, 1e-4)) - Reference(Moved(theta, direction, -1e-4))) / 2e-4;
        Numeric.Close(slope, Dense.Dot(likelihood.Score, direction), 1e-6);
    }

    // The score comes from the truncated moments and not from the value, so each checks the other.
    [Theory]
    [Trait("Category", "Kernels")]
    [InlineData(SerialCorrelation.None)]
    [InlineData(SerialCorrelation.Ar1)]
    [InlineData(SerialCorrelation.Car1)]
    [InlineData(SerialCorrelation.Dec)]
    [InlineData(SerialCorrelation.Brownian)]
    public void With_many_cells_among_exact_and_missing_ones_the_score_is_the_slope_of_the_value(SerialCorrelation serial)
    {
        int most = 0;
        Numeric.ForSeeds(8, 1, (seed, extended) =>
        {
            var sample = new RandomCase(seed, 9, serial, mostVisits: 12, mostCensored: 16, extended: extended);
            most = Math.Max(most, sample.DenseSubjects.Max(subject => subject.Values.Count(value => value.Bounds is not null)));
            ParameterMap map = sample.Map();
            Likelihood likelihood = map.CreateLikelihood(1, default);
            double[] theta = sample.Theta(map),
                direction = Direction(theta, new Random(seed));
            likelihood.Evaluate(theta, Outputs.Score);
            double score = Dense.Dot(likelihood.Score, direction),
                slope = Numeric.Derivative(step => likelihood.Evaluate(Moved(theta, direction, step[0]), Outputs.ValueOnly), [0], 0, 0.03);
            Numeric.Close(slope, score, 3e-4, $"score of {sample}");
        });
        Assert.InRange(most, 13, 16);
    }

    // Where each class's own value is wanted, all get the whole lattice.
    [Theory]
    [InlineData(Family.Normal)]
    [InlineData(Family.T)]
    public void Fewer_points_for_a_class_with_a_small_share_cost_no_accuracy(Family family)
    {
        var random = new Random(6);
        Dataset data = Examples.Simulate(ExactSubjects + 1, i => random.Series(i < ExactSubjects ? ExactVisits : 6, 0));
        ParameterMap map = Examples.Map(
            WithBounds(data, [.. data.Values("y").Select((value, row) => BoundsOf(value, row - (ExactSubjects * ExactVisits)))]),
            new("interval(lo, hi) ~ t + (1 | id)") { Time = "t", Serial = SerialCorrelation.Car1, Family = family, Classes = 2 }
        );
        Likelihood likelihood = map.CreateLikelihood(1, default);
        double[] theta = [.. Enumerable.Range(0, map.Count).Select(_ => 0.2 + (0.4 * random.NextDouble()))];
        double[] Results(Outputs outputs) => [likelihood.Evaluate(theta, outputs), .. likelihood.Score];
        foreach (double logOdds in (double[])[-4, 6, -8, 11, -14])
        {
            theta[map.Section(Components.MembershipLogit.Kind).Start] = logOdds;
            (double[] whole, double[] spared) = (Results(Outputs.Score | Outputs.LogJoint), Results(Outputs.Score));
            Assert.NotEqual(whole, spared);
            Assert.Equal(whole[0], spared[0], 1e-7);
            Assert.All(whole.Zip(spared), pair => Assert.Equal(pair.First, pair.Second, 1e-5));
        }
    }

    // Rows before the censored series are exact. Its own cells are open below, open above, or intervals.
    private static (double Lower, double Upper) BoundsOf(double y, int cell) =>
        cell switch
        {
            < 0 => (y, y),
            _ when cell % 4 == 1 => (y - 1, double.PositiveInfinity),
            _ when cell % 4 == 3 => (y - 1, y + 1),
            _ => (double.NegativeInfinity, y + 1),
        };

    private static Dataset WithBounds(Dataset data, (double Lower, double Upper)[] bounds) =>
        data.With(Column.FromNumbers("lo", bounds.Select(ends => ends.Lower)), Column.FromNumbers("hi", bounds.Select(ends => ends.Upper)));

    private static DenseSubject Subject(double[] series) =>
        new(
            [.. series.Select((_, t) => new DenseVisit(t, t, []))],
            [.. series.Select((y, t) => new DenseValue(t, 0, y, [1, t], [1]))],
            [1]
        );

    private static double LogProbability(DenseClass own, SerialCorrelation serial, (double Lower, double Upper)[] bounds)
    {
        double sigma = Math.Sqrt(own.Sigma[0][0]);
        double[] loadings = Array.ConvertAll(bounds, _ => Math.Sqrt(own.D[0][0]) / sigma),
            correlations = Array.ConvertAll(bounds, _ => serial == SerialCorrelation.None ? 0 : own.Phi);
        double Standard(double bound, int t) => (bound - own.Beta[0] - (own.Beta[1] * t)) / sigma;
        double Probability(double root) =>
            RectangleReference.FactorAndChain(
                loadings,
                correlations,
                [.. bounds.Select((ends, t) => root * Standard(ends.Lower, t))],
                [.. bounds.Select((ends, t) => root * Standard(ends.Upper, t))]
            );
        return Math.Log(RectangleReference.OverScale(own.Df / 2, own.Df / 2, Probability, panels: 1));
    }

    // A unit vector in which every parameter has an equal part.
    private static double[] Direction(double[] theta, Random random) =>
        Array.ConvertAll(theta, _ => ((2 * random.Next(2)) - 1) / Math.Sqrt(theta.Length));

    private static double[] Moved(double[] theta, double[] direction, double step) => [.. theta.Zip(direction, (x, d) => x + (step * d))];
}
