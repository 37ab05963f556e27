using TrajMix.Core;
using TrajMix.Parameters;

namespace TrajMix.Inference;

/// <summary>
/// The sampling covariance of smooth functions of θ. The information is inverted on the directions that the data determine,
/// so one undetermined parameter does not cost the others their standard errors.
/// </summary>
internal sealed class DeltaMethod
{
    // An eigenvalue of the scaled information below this cannot be told from the error of stopping near the maximum.
    private const double SmallestEigenvalue = 1e-5;

    private readonly int n;
    private readonly List<double[]> determined = [],
        undetermined = [];
    private readonly double[]? meat;

    private DeltaMethod(double[] information, double[]? meat, int n)
    {
        (this.n, this.meat) = (n, meat);
        double[] scales = [.. Enumerable.Range(0, n).Select(i => 1 / Math.Sqrt(Math.Max(1, information[(i * n) + i])))];
        double[] scaled = [.. information.Select((entry, place) => entry * scales[place / n] * scales[place % n])];
        (double[] values, double[] vectors) = n == 0
            ? ([], [])
            : (n >= Lapack.LargeInformation ? Lapack.Current : Lapack.Managed).Eigen(scaled, n);
        for (int v = 0; v < n; v++)
        {
            double length = 1 / Math.Sqrt(Math.Max(values[v], SmallestEigenvalue));
            (values[v] > SmallestEigenvalue ? determined : undetermined).Add([
                .. scales.Select((scale, i) => vectors[(v * n) + i] * scale * length),
            ]);
        }
        CurvesUpward = values.Any(value => value < -100 * SmallestEigenvalue);
    }

    /// <summary>Whether the likelihood rises in some direction, so that this is a saddle and not a maximum.</summary>
    public bool CurvesUpward { get; }

    /// <summary>Null if the information cannot be computed.</summary>
    public static DeltaMethod? For(Sampling sampling, ParameterMap map, Likelihood likelihood, double[] theta)
    {
        StandardErrors method = sampling.Method;
        double[] Empirical() => Information.Empirical(likelihood, theta, sampling.SquaresWeights);
        double[]? information = method == StandardErrors.Empirical ? Empirical() : Information.Observed(map, likelihood, theta);
        double[]? meat =
            method != StandardErrors.Sandwich ? null
            : sampling.Clusters is null ? Empirical()
            : sampling.Covariance(Information.SubjectScores(likelihood, theta), map.Problem.Rows.Weights);
        return information is not null && information.Concat(meat ?? []).All(double.IsFinite)
            ? new DeltaMethod(information, meat, theta.Length)
            : null;
    }

    /// <summary>
    /// The covariance of the function's values, with NaN in the row and column of each one that the data do not determine.
    /// </summary>
    public double[][] Covariance(Func<double[], double[]> function, double[] theta)
    {
        double[][] gradients = Jacobian(function, theta);
        double[][] solved = Array.ConvertAll(gradients, Solve),
            weighted = meat is null ? gradients : Array.ConvertAll(solved, TimesMeat);
        double Entry(int high, int low) => solved[low] is [double.NaN, ..] ? double.NaN : Dense.Dot(solved[high], weighted[low]);
        return [.. solved.Select((_, a) => solved.Select((_, b) => Entry(Math.Max(a, b), Math.Min(a, b))).ToArray())];
    }

    /// <summary>By value of the function, its derivatives.</summary>
    public static double[][] Jacobian(Func<double[], double[]> function, double[] theta)
    {
        double[] point = [.. theta];
        double[][] columns =
        [
            .. theta.Select(
                (value, i) =>
                {
                    point[i] = value + Information.Step;
                    double[] above = function(point);
                    point[i] = value - Information.Step;
                    double[] below = function(point);
                    point[i] = value;
                    return above.Zip(below, (high, low) => (high - low) / (2 * Information.Step)).ToArray();
                }
            ),
        ];
        return [.. function(theta).Select((_, row) => Array.ConvertAll(columns, column => column[row]))];
    }

    /// <summary>
    /// The information's pseudo-inverse times the gradient; NaN if the undetermined directions would dominate the variance.
    /// </summary>
    public double[] Solve(double[] gradient)
    {
        double[] result = new double[n];
        foreach (double[] direction in determined)
            Dense.AddScaled(result, Dense.Dot(direction, gradient), direction);
        if (undetermined.Sum(direction => Math.Pow(Dense.Dot(direction, gradient), 2)) > Dense.Dot(result, gradient))
            Array.Fill(result, double.NaN);
        return result;
    }

    private double[] TimesMeat(double[] vector) => [.. Enumerable.Range(0, n).Select(i => Dense.Dot(meat.AsSpan(i * n, n), vector))];
}
