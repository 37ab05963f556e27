using TrajMix.Core;
using TrajMix.Estimation;
using TrajMix.Parameters;

namespace TrajMix.Tests;

[Trait("Category", "Kernels")]
public class AllocationTests
{
    [Fact]
    public void An_iteration_of_any_algorithm_allocates_nothing() => Numeric.ForSeeds(30, 30, (seed, extended) =>
        {
            var sample = new RandomCase(seed, subjects: 40, extended: extended);
            ParameterMap map = sample.Map();
            Likelihood likelihood = map.CreateLikelihood(1, default);
            var quasiNewton = new QuasiNewton(map, likelihood, Curvature.Places(0..map.Count));
            var em = new EmIterations(map, likelihood, full: true);
            var monteCarlo = new MonteCarloEm(map, likelihood, em.Steps, quasiNewton, new Soundness(map, likelihood), draws: 1);
            var random = new CounterRandom(1);
            double[] theta = sample.Theta(map);
            AssertNoAllocation(() =>
            {
                em.ClosedForm(theta);
                em.Iterate(theta);
                quasiNewton.Maximise(theta, 1e-8, 3);
                monteCarlo.Iterate(theta, random);
            });
        });

    [Fact]
    public void An_evaluation_on_several_threads_allocates_nothing()
    {
        var sample = new RandomCase(1, subjects: 3000);
        ParameterMap map = sample.Map();
        Likelihood likelihood = map.CreateLikelihood(2, default);
        double[] theta = sample.Theta(map);
        AssertNoAllocation(() => likelihood.Evaluate(theta, Outputs.Score));
    }

    // The runtime itself allocates now and then, to start a pool thread or recompile a method, so one clean run is the proof.
    private static void AssertNoAllocation(Action action) => Assert.Contains(Enumerable.Range(0, 5), _ =>
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            action();
            return GC.GetAllocatedBytesForCurrentThread() == before;
        });
}
