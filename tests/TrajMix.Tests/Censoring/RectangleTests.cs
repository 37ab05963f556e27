using TrajMix.Core;
using TrajMix.Reference;

namespace TrajMix.Tests;

public sealed class RectangleTests
{
    private readonly WideArena arena = new();

    public static IEnumerable<object[]> CellCounts =>
        Enumerable.Range(1, 30).SelectMany(cells => (object[][])[[cells, false], [cells, true]]);

    // Reference values from mpmath with 60 digits.
    [Theory]
    [InlineData(0.0, TruncatedNormals.Open, -0.6931471805599453, -0.7978845608028654, 0.3633802276324187)]
    [InlineData(1.5, TruncatedNormals.Open, -0.06914345561223398, -0.13878975045885075, 0.7725527794792938)]
    [InlineData(9.0, TruncatedNormals.Open, -1.1285884059538405e-19, -1.0279773571668915e-18, 1.0)]
    [InlineData(-3.0, TruncatedNormals.Open, -6.607726221510349, -3.2830986549304364, 0.07055918678526811)]
    [InlineData(-45.0, TruncatedNormals.Open, -1017.2260942419524, -45.022200328343594, 0.0004923699596514471)]
    [InlineData(-1000.0, TruncatedNormals.Open, -500007.82669481216, -1000.000999998, 9.999940000499995e-07)]
    [InlineData(1.0, 2.5, -0.25548914412237306, -0.14518744715252618, 0.41568500615738935)]
    [InlineData(-20.0, 0.5, -203.91719446460897, -20.04973356838186, 0.00245353917693306)]
    [InlineData(61.0, 1.0, -1805.0135606805673, 60.016657420241124, 0.0002773158834147692)]
    [InlineData(2.0, 1e-07, -19.037034084162993, 1.9999999499999983, 8.333333333333313e-16)]
    public void A_truncated_normal_is_accurate_everywhere(double upper, double width, double logProbability, double mean, double variance)
    {
        TruncatedNormals Confined(double end, double length)
        {
            var cells = new TruncatedNormals(1, arena);
            (cells.Uppers[0], cells.Widths[0]) = (end, length);
            cells.Set(1, TruncatedNormals.IsFinite(length));
            return cells;
        }
        TruncatedNormals cell = Confined(upper, width);
        Numeric.Close(logProbability, LogProbability(cell), 1e-10);
        Numeric.Close(mean, cell.Means[0][0], 1e-9);
        Assert.Equal(variance, cell.Variances[0][0], 1e-7);

        WideVector quantile = arena.Vector(1);
        foreach (double share in width < 1e-3 ? [] : (double[])[1e-3, 0.3, 0.999])
        {
            quantile[0] = share;
            cell.Quantiles(quantile, 1);
            TruncatedNormals part = Confined(quantile[0][0], width - (upper - quantile[0][0]));
            Assert.Equal(share, Math.Exp(LogProbability(part) - LogProbability(cell)), 1e-7);
        }
    }

    [Theory]
    [MemberData(nameof(CellCounts))]
    public void Normal_probabilities_meet_the_promised_error(int cells, bool serial)
    {
        // From 7 cells the lattice is not smoothed and has fewer points than at 6. It must stay well within the promise there.
        double tolerance = cells switch
        {
            _ when !serial => 1e-5,
            <= 6 => 1e-5,
            <= 11 => 2e-4,
            _ => 1e-3,
        };

        // The reference is slow on long chains, so the counts between those where the rule changes get fewer problems.
        int problems = cells is <= 12 or 20 or 30 ? 10 : 2;
        for (int seed = 0; seed < problems; seed++)
        {
            var problem = new ChainProblem(cells, seed, serial);
            Assert.Equal(
                problem.LogProbability(),
                Load(problem, serial).Integrate(1, double.PositiveInfinity, Precision.Default),
                tolerance
            );
        }
    }

    [Theory]
    [InlineData(1, false, 2.0, 1e-5)]
    [InlineData(3, true, 2.5, 1e-5)]
    [InlineData(6, false, 5.0, 1e-5)]
    [InlineData(6, true, 4.0, 1e-5)]
    [InlineData(6, true, 200.0, 1e-5)]
    [InlineData(7, true, 3.0, 1e-3)]
    [InlineData(8, true, 20.0, 1e-3)]
    [InlineData(9, true, 4.0, 1e-3)]
    [InlineData(10, true, 8.0, 1e-3)]
    [InlineData(11, true, 5.0, 1e-3)]
    [InlineData(11, false, 3.0, 1e-5)]
    [InlineData(30, true, 6.0, 1e-3)]
    public void T_probabilities_meet_the_promised_error(int cells, bool serial, double df, double tolerance)
    {
        var problem = new ChainProblem(cells, 1, serial);
        Assert.Equal(
            problem.LogProbability(df, panels: cells <= 6 || !serial ? 2 : 1),
            Load(problem, serial).Integrate(1, df / 2, Precision.Default),
            tolerance
        );
    }

    // The lattice is taken at a few values of the scale, whose number must suit the spread of its law.
    [Theory]
    [InlineData(2.0)]
    [InlineData(7.0)]
    [InlineData(40.0)]
    [InlineData(5000.0)]
    public void Few_nodes_of_the_scale_meet_the_promised_error(double df)
    {
        for (int seed = 0; seed < 6; seed++)
        {
            var problem = new ChainProblem(2 + (seed % 2), seed, serial: true);
            Assert.Equal(problem.LogProbability(df, panels: 2), Load(problem, true).Integrate(1, df / 2, Precision.Default), 1e-5);
        }
    }

    // The grid visits every node of the scale, so it checks the lattice's moments too.
    [Theory]
    [InlineData(-1000.0, 3.0)]
    [InlineData(-30.0, 400.0)]
    [InlineData(-1.0, 4.0)]
    [InlineData(4.0, 2.0)]
    [Trait("Category", "Kernels")]
    public void Under_t_both_rules_give_the_same_moments(double limit, double df)
    {
        double[] Results(bool factorForm)
        {
            RectangleIntegral own = Load(3, (i, j) => 0.8 + (i == j ? 1 : 0), i => (double.NegativeInfinity, limit + i), factorForm);
            double log = own.Integrate(1, df / 2, Precision.Default);
            return [log, own.Tau, own.LogTauSlope, own.ShapeSlope, .. own.WeightedMeans, own.WeightedProducts[0], own.WeightedProducts[7]];
        }
        Assert.All(Results(true).Zip(Results(false)), pair => Numeric.Close(pair.First, pair.Second, 1e-5));
    }

    [Fact]
    public void A_higher_level_is_more_accurate()
    {
        ChainProblem[] problems = [.. Enumerable.Range(0, 4).Select(seed => new ChainProblem(12, seed, serial: true))];
        double[] truths = Array.ConvertAll(problems, problem => problem.LogProbability());
        double Error(int level) =>
            problems
                .Zip(truths, (problem, truth) =>
                    Math.Abs(Load(problem, true).Integrate(1, double.PositiveInfinity, new Precision(level)) - truth)
                )
                .Sum();
        Assert.True(Error(3) < Error(1) / 4);
    }

    // Equicorrelated cells reduce to one dimension, which mpmath integrated with 30 digits.
    [Theory]
    [InlineData(-12.0, 1.0, -69.42670253700787)]
    [InlineData(-60.0, 0.5, -4021.421904260635)]
    [InlineData(-300.0, 2.0, -10733.70938213851)]
    [InlineData(-3.0, 3.0, -2.4334625650241706)]
    [Trait("Category", "Kernels")]
    public void Both_rules_stay_accurate_far_into_the_tails(double limit, double loading, double expected)
    {
        foreach (bool factorForm in (bool[])[true, false])
        {
            RectangleIntegral integral = Load(
                5,
                (i, j) => (loading * loading) + (i == j ? 1 : 0),
                _ => (double.NegativeInfinity, limit),
                factorForm
            );
            Assert.Equal(expected, integral.Integrate(1, double.PositiveInfinity, Precision.Default), 1e-5);
            Assert.All(integral.Means[..5], mean => Assert.True(mean < limit));
        }
    }

    // For one cell the answer is the t distribution function.
    [Theory]
    [InlineData(-2.0, 2.0, -2.388669159674589)]
    [InlineData(-10000.0, 3.0, -27.533297712883947)]
    [InlineData(-50.0, 200.0, -263.8002308879784)]
    [InlineData(-40.0, 100000000.0, -804.6020340845712)]
    public void The_t_tail_is_accurate_far_out(double limit, double df, double expected) =>
        Assert.Equal(
            expected,
            Load(1, (_, _) => 1, _ => (double.NegativeInfinity, limit), true).Integrate(1, df / 2, Precision.Default),
            1e-6
        );

    private static double LogProbability(TruncatedNormals cell) => cell.Exponents[0][0] + Math.Log(cell.Mantissas[0][0]);

    private RectangleIntegral Load(ChainProblem problem, bool serial) =>
        Load(problem.Upper.Length, problem.Covariance, i => (problem.Lower[i], problem.Upper[i]), !serial);

    private RectangleIntegral Load(
        int cells,
        Func<int, int, double> covariance,
        Func<int, (double Lower, double Upper)> bounds,
        bool factorForm
    )
    {
        var integral = new RectangleIntegral(cells, arena);
        Rectangle rectangle = integral.Rectangle;
        (rectangle.Count, rectangle.HasFactorForm) = (cells, factorForm);
        for (int i = 0; i < cells; i++)
        {
            (rectangle.Upper[i], rectangle.Width[i], rectangle.OwnVariance[i]) = (
                bounds(i).Upper,
                Math.Min(bounds(i).Upper - bounds(i).Lower, TruncatedNormals.Open),
                1
            );
            for (int j = 0; j < cells; j++)
                rectangle.Covariance[(i * cells) + j] = covariance(i, j);
        }
        return integral;
    }
}
