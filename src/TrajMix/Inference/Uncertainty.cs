using MathNet.Numerics.Distributions;
using TrajMix.Core;
using TrajMix.Estimation;
using TrajMix.Parameters;
using TrajMix.Results;

namespace TrajMix.Inference;

/// <summary>Standard errors, intervals and Wald tests for every reported number, all from one covariance matrix.</summary>
internal sealed class Uncertainty
{
    private readonly ParameterMap map;
    private readonly ParameterList list;
    private readonly int[] order;
    private readonly double[] values;
    private readonly double[][]? covariance;
    private readonly HashSet<ParameterKey> onBoundary;

    public Uncertainty(Solution solution, int[] order, StandardErrors method, Likelihood likelihood, Diagnostics diagnostics)
    {
        (map, this.order, onBoundary) = (solution.Map, order, diagnostics.OnBoundary);
        list = new ParameterList(map, order);
        values = list.Values(new Estimates(map, solution.Theta, order));
        if (method == StandardErrors.None)
            return;

        // The search scaled the weights to mean 1. A sandwich of sampling weights does not depend on that; all else counts frequencies.
        var sampling = Sampling.Of(map.Problem.Specification, method, map.Problem.Frame.Clusters);
        DeltaMethod? delta = DeltaMethod.For(sampling, map, likelihood, solution.Theta);
        covariance = delta?.Covariance(theta => list.Values(new Estimates(map, theta, order)), solution.Theta)
            ?? Array.ConvertAll(values, _ => Array.ConvertAll(values, _ => double.NaN));
        if (map.Problem.Shape.MembershipColumns > 1)
            AddCovariateSampling(solution, sampling);
        Array.ForEach(covariance, row => Dense.Scale(row, sampling.Scale(map.Problem.MeanWeight)));

        List<string> undetermined = [];
        foreach ((int p, ListedParameter parameter) in list.All.Index().OrderBy(each => each.Item.Held is not null))
        {
            bool isOnBoundary = onBoundary.Contains(parameter.Key);
            if (parameter.Held is not null)
                FillRowAndColumn(p, 0);
            else if (isOnBoundary || covariance[p][p] is not (>= 0 and < double.PositiveInfinity))
                FillRowAndColumn(p, double.NaN);
            if (!isOnBoundary && Error(p) is null)
                undetermined.Add(parameter.Name);
        }
        if (undetermined.Count > 0)
            diagnostics.Warn(
                "singular-information",
                $"There is no standard error for {Wording.List(undetermined)}. {Reason(delta, method)}"
            );
    }

    public IReadOnlyList<IReadOnlyList<double?>>? Covariance =>
        covariance?.Select(row => Array.ConvertAll(row, entry => double.IsFinite(entry) ? entry : (double?)null)).ToArray();

    /// <summary>The estimate and its standard error; null if the model has no such parameter.</summary>
    public (double Estimate, double? Error)? this[ParameterKey key] => list.PlaceOf(key) is >= 0 and int p ? (values[p], Error(p)) : null;

    public Parameter[] Parameters(double level)
    {
        double z = Normal.InvCDF(0, 1, 0.5 + (0.5 * level));
        return [.. list.All.Select((parameter, p) => Describe(parameter, values[p], Error(p), z))];
    }

    public WaldTest[]? Tests() => covariance is null ? null : new WaldTests(map, list, order, values, covariance).All();

    private Parameter Describe(ListedParameter parameter, double value, double? error, double z)
    {
        ParameterKey key = parameter.Key;
        (double lower, double upper) =
            error is double known && parameter.Held is null
                ? key.Kind.Interval(map.Problem.Frame, parameter.Entry, value, z * known)
                : (double.NaN, double.NaN);
        return new Parameter
        {
            Name = parameter.Name,
            Class = key.Class == 0 ? null : key.Class,
            Kind = key.Kind.Name,
            Row = key.Row,
            Column = key.Column,
            Estimate = value,
            StandardError = error,
            OnBoundary = onBoundary.Contains(key) ? true : null,
            Held = parameter.Held is null ? null : true,
            Lower = double.IsFinite(lower) ? lower : null,
            Upper = double.IsFinite(upper) ? upper : null,
        };
    }

    private void FillRowAndColumn(int p, double value)
    {
        for (int other = 0; other < values.Length; other++)
            covariance![p][other] = covariance[other][p] = value;
    }

    // Under --membership a class's weight is a mean over the sampled covariates, and varies with them even at the true θ.
    // The score has mean 0 given the covariates, so the two parts are uncorrelated.
    private void AddCovariateSampling(Solution solution, Sampling sampling)
    {
        double[][] deviations = ClassPriors.TermsOfMeans(map.Problem, solution.Classes);
        double[][] spread = [.. sampling.Covariance(deviations, map.Problem.Rows.Weights).Chunk(deviations.Length)];
        double[][] slopes = DeltaMethod.Jacobian(
            weights => list.Values(new Estimates(map, solution.Theta, order, weights)),
            ClassPriors.Means(map.Problem, solution.Classes)
        );
        int[] affected = [.. Enumerable.Range(0, slopes.Length).Where(p => slopes[p].Any(slope => slope != 0))];
        foreach (int a in affected)
        {
            double[] image = Array.ConvertAll(spread, row => Dense.Dot(row, slopes[a]));
            foreach (int b in affected.Where(b => b <= a))
                covariance![a][b] = covariance[b][a] = covariance[a][b] + Dense.Dot(image, slopes[b]);
        }
    }

    private string Reason(DeltaMethod? delta, StandardErrors method) =>
        delta switch
        {
            null => "The likelihood cannot be computed beside the estimates.",
            { CurvesUpward: true } => "The likelihood still rises along a combination of them, so this is not a maximum in that direction.",
            _ when method == StandardErrors.Empirical && map.Problem.Subjects.Count <= map.Count =>
                "The empirical information needs more subjects than parameters. Use --se observed.",
            _ => "The information is singular: the likelihood is flat along a combination of them, so the data do not determine them.",
        };

    private double? Error(int p) => covariance?[p][p] is >= 0 and double variance ? Math.Sqrt(variance) : null;
}
