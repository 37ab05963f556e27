using TrajMix.Core;
using TrajMix.Estimation;
using TrajMix.Frames;
using TrajMix.Parameters;

namespace TrajMix.Results;

/// <summary>
/// Says when classes may only be standing in for skew. A mixture of normals fits any skewed law better than one normal does, so the
/// criteria cannot tell the two apart.
/// </summary>
internal static class SkewWarning
{
    // Skew is clear if it is this large, and this many of its standard errors under normality.
    private const double LeastSkew = 0.3,
        LeastErrors = 3;

    /// <summary>Judges each untransformed outcome by the residuals and the subjects' effects of the fit with one class.</summary>
    public static IEnumerable<FitWarning> For(Solution? single)
    {
        if (single?.Map.Problem is not { Specification: { HasMasses: false, Group: null } } problem)
            yield break;
        OutcomeDesign[] plain = [.. problem.Frame.Continuous.Where(outcome => outcome.Transform is null)];
        if (plain is [])
            yield break;
        Likelihood likelihood = single.Map.CreateLikelihood(1, CancellationToken.None);
        likelihood.Precision = Precision.Search;
        if (double.IsInfinity(likelihood.Evaluate(single.Theta, Outputs.Conditionals)))
            yield break;
        foreach (OutcomeDesign outcome in plain)
        {
            (Moments residuals, Moments effects) = Measure(problem, likelihood.Classes[0], likelihood.Conditionals[0], outcome.Slot);
            string[] findings =
            [
                .. new[] { (Name: "residuals", Own: residuals), (Name: "subjects' effects", Own: effects) }
                    .Where(each => Math.Abs(each.Own.Skew) > Math.Max(LeastSkew, LeastErrors * each.Own.Error))
                    .Select(each => $"{Wording.Number(each.Own.Skew, 2)} in the {each.Name}"),
            ];
            if (findings is [_, ..])
                yield return new(
                    "skew",
                    $"With one class, {outcome.Name} has skewness {Wording.List(findings)}. Skew alone "
                        + "can make classes, and unequal classes "
                        + "can make skew. To tell which, compare with select --transform none,splines --classes "
                        + $"1..{problem.Specification.Classes}; for a positive outcome, add boxcox."
                );
        }
    }

    // A censored value counts at its conditional mean. Under t a subject is scaled by its weight, so that one outlier is no skew.
    private static (Moments Residuals, Moments Effects) Measure(Problem problem, ClassCoefficients own, Conditionals given, int j)
    {
        (SubjectRows rows, KernelShape shape) = (problem.Rows, problem.Shape);
        (Moments residuals, Moments effects) = (new(), new());
        double[] y = rows.Columns.Whole[shape.DesignColumns + j],
            deviation = new double[shape.RandomColumns];
        for (int subject = 0; subject < rows.Subjects; subject++)
        {
            Array.Clear(deviation);
            for (int m = 0; m < shape.RandomEffects; m++)
                Dense.AddScaled(deviation, given.Latents[m][subject], own.Direction(m, j));
            (double scale, double sum, int count) = (Math.Sqrt(given.Tau[subject]), 0, 0);
            for (int row = rows.Starts[subject]; row < rows.Starts[subject + 1]; row++)
            {
                if (double.IsNaN(y[row]))
                    continue;
                double effect = 0,
                    error = y[row] + (rows.IsCensored(row, j) ? given.CellShifts[j][row] : 0);
                for (int a = 0; a < shape.DesignColumns; a++)
                {
                    error -= own.Psi[problem.Layout.Mean(j, a)] * rows.Columns.Whole[a][row];
                    effect += a < deviation.Length ? deviation[a] * rows.Columns.Whole[a][row] : 0;
                }
                residuals.Add(scale * (error - effect), rows.Weights[subject]);
                (sum, count) = (sum + effect, count + 1);
            }
            if (count > 0)
                effects.Add(scale * sum / count, rows.Weights[subject]);
        }
        return (residuals, effects);
    }

    private sealed class Moments
    {
        private double total,
            squaredWeights,
            first,
            second,
            third;

        /// <summary>NaN if the values do not vary.</summary>
        public double Skew
        {
            get
            {
                double mean = first / total,
                    variance = (second / total) - (mean * mean);
                return variance < 1e-8
                    ? double.NaN
                    : ((third / total) - (3 * mean * variance) - Math.Pow(mean, 3)) / Math.Pow(variance, 1.5);
            }
        }

        public double Error => Math.Sqrt(6 * squaredWeights) / total;

        public void Add(double value, double weight)
        {
            (total, squaredWeights) = (total + weight, squaredWeights + (weight * weight));
            (first, second, third) = (
                first + (weight * value),
                second + (weight * value * value),
                third + (weight * value * value * value)
            );
        }
    }
}
