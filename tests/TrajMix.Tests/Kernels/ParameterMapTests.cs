using TrajMix.Core;
using TrajMix.Frames;
using TrajMix.Parameters;
using TrajMix.Reference;

namespace TrajMix.Tests;

[Trait("Category", "Kernels")]
public class ParameterMapTests
{
    [Fact]
    public void Parameters_are_counted_as_the_definitions_say() => Numeric.ForSeeds(300, 300, (seed, extended) =>
        {
            var sample = new RandomCase(seed, extended: extended);
            Assert.True(sample.ParameterCount == sample.Map().FreeCount, sample.ToString());
        });

    [Fact]
    public void Constraints_hold_in_the_users_own_units() => Numeric.ForSeeds(300, 200, (seed, extended) =>
        {
            var sample = new RandomCase(seed, extended: extended);
            ModelSpecification s = sample.Specification;
            ParameterMap map = sample.Map();
            DenseClass[] classes = DenseBridge.Classes(map, sample.Theta(map));
            void Same(bool applies, Func<DenseClass, IEnumerable<double>> values)
            {
                foreach ((double first, double other) in classes.Where(_ => applies).SelectMany(own => values(classes[0]).Zip(values(own))))
                    Numeric.Close(first, other, 1e-9, sample.ToString());
            }

            bool Shares(EqualParameters kind) => s.Masses is not null || s.Equal.HasFlag(kind);
            ModelFrame frame = map.Problem.Frame;
            string[] named = s.Common?.Split(" + ") ?? [];
            bool[] common =
            [
                .. frame.Outcomes.SelectMany(outcome =>
                    outcome.Fixed.Select(column => s.Masses is null ? named.Contains(column.Name) : !outcome.RandomColumns.Contains(column))
                ),
            ];
            Same(true, own => own.Beta.SkipLast(1).Where((_, c) => common[c]));
            Same(Shares(EqualParameters.Random), own => own.D.SelectMany(row => row));
            Same(
                Shares(EqualParameters.RandomShape),
                own => own.D.SelectMany(row => row).Select(value => value / Math.Max(Trace(own.D), 1e-300))
            );
            Same(Shares(EqualParameters.Residual), own => own.Sigma.SelectMany(row => row));
            Same(Shares(EqualParameters.Serial), own => [own.Phi, own.Gamma, own.Nugget, own.Kappa]);
            Assert.All(sample.Held, held => Numeric.Close(held.Value, held.Read(classes[held.Class]), 1e-9, sample.ToString()));
            Same(Shares(EqualParameters.Variance), own => own.Variance);
            Same(Shares(EqualParameters.Df), own => [1 / own.Df]);
            Same(true, own => own.Transforms.SelectMany(h => h?.Coefficients ?? []));
            Same(s.Equal.HasFlag(EqualParameters.Hazard), own => own.Hazards.SelectMany(cause => cause.Baseline));
            Same(Shares(EqualParameters.HazardShape), own => own.Hazards.SelectMany(ShapeOf));
            Same(named.Contains("z"), own => own.Hazards.Select(cause => cause.Beta[0]));
            Same(s.HasMasses, own => own.Hazards.SelectMany(cause => cause.Beta));
            for (int g = 0; g < classes.Length && s.Effects == RandomEffects.Symmetric; g += 2)
            {
                Assert.Equal(classes[g].Logit, classes[g + 1].Logit);
                for (int c = 0; c < common.Length; c++)
                    Numeric.Close(classes[0].Beta[c] + classes[1].Beta[c], classes[g].Beta[c] + classes[g + 1].Beta[c], 1e-9);
            }

            EffectName[] effects = [.. frame.RandomTerms.Take(classes[0].D.Length)];
            bool Uncorrelated(int a) => s.Formulas[int.Parse(effects[a].Outcome[1..], null)].Contains("||", StringComparison.Ordinal);
            int[] free = [.. Enumerable.Range(0, effects.Length).Where(a => classes[0].D[a][a] > 1e-20)];
            foreach (int a in free)
                foreach (int b in free.Where(b => b < a))
                    Assert.Equal(
                        Uncorrelated(a)
                            || Uncorrelated(b)
                            || (s.Outcomes == OutcomeLink.Independent && effects[a].Outcome != effects[b].Outcome),
                        classes[0].D[a][b] == 0
                    );
            Assert.Equal(
                s.Outcomes == OutcomeLink.Independent || frame.Outcomes.Count == 1,
                classes[0].Sigma[^1].Count(value => value != 0) == 1
            );
        });

    [Fact]
    public void The_natural_scale_loses_nothing() => Numeric.ForSeeds(200, 200, (seed, extended) =>
        {
            var sample = new RandomCase(seed, extended: extended);
            ParameterMap map = sample.Map();
            Coordinates scale = map.Coordinates;
            double[] theta = sample.Theta(map);
            double[] back = map.Contract([.. map.Expand(theta).Select(psi => scale.FromNatural(scale.ToNatural(psi)))]);
            Likelihood likelihood = map.CreateLikelihood(1, default);
            Numeric.Close(
                likelihood.Evaluate(theta, Outputs.ValueOnly),
                likelihood.Evaluate(back, Outputs.ValueOnly),
                1e-8,
                sample.ToString()
            );
        });

    private static IEnumerable<double> ShapeOf(DenseHazard cause) =>
        cause.Form == DenseBaseline.Weibull ? [cause.Baseline[1]] : cause.Baseline.Select(rate => rate / cause.Baseline.Sum());

    private static double Trace(double[][] matrix) => matrix.Select((row, a) => row[a]).Sum();
}
