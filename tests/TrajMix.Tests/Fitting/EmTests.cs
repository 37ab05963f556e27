using TrajMix.Core;
using TrajMix.Estimation;
using TrajMix.Parameters;

namespace TrajMix.Tests;

public class EmTests
{
    [Fact]
    [Trait("Category", "Kernels")]
    public void The_likelihood_never_falls_under_any_options() => Numeric.ForSeeds(150, 80, (seed, extended) =>
        {
            var sample = new RandomCase(seed, subjects: 40, extended: extended);
            ParameterMap map = sample.Map();
            Likelihood likelihood = map.CreateLikelihood(1, default);
            var em = new EmIterations(map, likelihood, full: true);
            var soundness = new Soundness(map, likelihood);
            double[] theta = sample.Theta(map);
            double first = em.ClosedForm(theta),
                previous = first;
            for (int iteration = 0; iteration < 12 && !soundness.IsLost() && soundness.Fault() is null; iteration++)
            {
                double value = em.Iterate(theta);
                Assert.True(
                    value >= previous - (1e-9 * Math.Abs(previous)),
                    $"fell from {previous} to {value} at iteration {iteration} of {sample}"
                );
                previous = value;
            }
            Assert.True(likelihood.Evaluate(theta, Outputs.ValueOnly) > first);
        });

    [Fact]
    public void A_maximum_is_a_fixed_point_under_any_options() => Numeric.ForSeeds(60, 30, (seed, extended) =>
        {
            var sample = new RandomCase(seed, subjects: 150, extended: extended);
            ParameterMap map = sample.Map();
            SearchSettings settings = SearchSettings.For(new FitOptions { Starts = 4, Threads = 1 }, map);
            SearchResult result = new Search(map, settings, null, default).Run(SearchHints.None);
            Assert.True(result.Best.Status == FitStatus.Converged, $"{result.Best.Status} after {result.Best.Iterations}: {sample}");

            Likelihood likelihood = map.CreateLikelihood(1, default);
            double[] theta = [.. result.Best.Theta];
            new EmIterations(map, likelihood, full: true).Iterate(theta);
            Assert.InRange(likelihood.Evaluate(theta, Outputs.ValueOnly) - result.Best.Value, -1e-7, 1e-4);
        });

    [Theory]
    [InlineData("orthodont.csv -f 'distance ~ age * sex + (1 | subject)' --time age --serial ar1", -214.24184)]
    [InlineData("orthodont.csv -f 'distance ~ age * sex + (1 | subject)' --variance 'ident(sex)'", -204.67618)]
    [InlineData("orthodont-girls.csv -f 'distance ~ age + (1 | subject)' --effects symmetric --masses 4", -65.893)]
    [InlineData("orthodont-girls.csv -f 'distance ~ age + (1 | subject)' --effects npml --masses 4", -65.384)]
    [InlineData(
        "pbcseq.csv -f 'cbind(log(bili), log(albumin)) ~ years + sex + drug + age + (1 | id)' --classes 2 --family t --starts 2",
        112.971
    )]
    [InlineData(
        "pbcseq.csv -f 'log(bili) ~ years + sex + drug + age + (years | id)' --classes 2 --starts 2 --tolerance 1e-7 --max-iterations 50000",
        -1303.876
    )]
    public void Em_alone_reaches_the_known_maximum(string arguments, double expected)
    {
        using var sandbox = new Sandbox();
        Assert.Equal(expected, sandbox.Fit($"{arguments} --algorithm em --trace @trace.csv").LogLikelihood, 0.005);

        double[][] trace =
        [
            .. File.ReadLines(sandbox.PathOf("trace.csv"))
                .Skip(1)
                .Select(line => line.Split(',').Select(cell => double.Parse(cell, null)).ToArray()),
        ];
        Assert.Equal(expected, trace.Max(row => row[2]), 0.005);
        Assert.All(trace.Zip(trace.Skip(1)).Where(pair => pair.First[0] == pair.Second[0]), pair =>
            Assert.True(pair.Second[2] >= pair.First[2] - 1e-8)
        );
    }

    [Fact]
    public void Monte_Carlo_em_settles_near_the_maximum_and_repeats_with_its_seed()
    {
        var random = new Random(4);
        Dataset data = Examples.Simulate(80, i => random.Series(8, (i % 2 * 3) + (0.7 * random.Normal()), phi: 0.45, slope: i % 2 * -0.4));
        var specification = new ModelSpecification("y ~ t + (1 | id)")
        {
            Classes = 2,
            Serial = SerialCorrelation.Ar1,
            Time = "t",
        };
        FittedModel Fit(FitOptions options) => Mixture.Fit(data, specification, options);
        var emmc = new FitOptions
        {
            Algorithm = Algorithm.Emmc,
            Starts = 2,
            Draws = 50,
        };

        FittedModel exact = Fit(new()),
            fit = Fit(emmc);
        Assert.True(fit.Converged);
        Assert.InRange(exact.LogLikelihood - fit.LogLikelihood, 1e-6, 0.2);
        Assert.Equal(exact.Classes.Min(own => own.Term("t").Estimate), fit.Classes.Min(own => own.Term("t").Estimate), 0.02);
        Assert.Equal(fit.Reproducible(), Fit(emmc with { Threads = 1 }).Reproducible());
        Assert.NotEqual(fit.LogLikelihood, Fit(emmc with { Draws = 51 }).LogLikelihood);
    }

    [Fact]
    public void Monte_Carlo_em_climbs_back_to_the_maximum_under_any_options() => Numeric.ForSeeds(20, 10, (seed, extended) =>
        {
            var sample = new RandomCase(seed, subjects: 150, extended: extended);
            ParameterMap map = sample.Map();
            var options = new FitOptions { Starts = 2, Threads = 1 };
            Climb best = new Search(map, SearchSettings.For(options, map), null, default).Run(SearchHints.None).Best;
            var emmc = SearchSettings.For(options with { Algorithm = Algorithm.Emmc, Draws = 20, MaxIterations = 4 }, map);
            var climber = new Climber(map, emmc, 1, default);

            // Every parameter moves, and further until the start is well below the maximum.
            var random = new Random(seed);
            double[] direction = Array.ConvertAll(best.Theta, _ => random.Normal()),
                start = best.Theta;
            for (double step = 0.01; best.Value - climber.Likelihood.Evaluate(start, Outputs.ValueOnly) < 30; step *= 1.2)
                start = [.. best.Theta.Zip(direction, (x, d) => x + (step * d))];

            double Gap(Climber own) =>
                best.Value - own.Run(new Start(StartKind.Saved, [.. start]), new CounterRandom(1), Landmarks.None).Value;
            double gap = Gap(climber);

            // Where a flat ridge keeps exact EM itself further off after as many iterations, that is the mark to beat.
            var exact = SearchSettings.For(options with { Algorithm = Algorithm.Em, MaxIterations = 4 }, map);
            double most = extended && map.Classes > 1 ? Math.Max(1, Gap(new Climber(map, exact, 1, default))) : 1;
            Assert.True(gap > -0.01 && gap < most, $"{gap} below the maximum of {sample}");
        });
}
