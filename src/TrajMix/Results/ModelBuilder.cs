using TrajMix.Core;
using TrajMix.Estimation;
using TrajMix.Inference;
using TrajMix.Models;

namespace TrajMix.Results;

/// <summary>Turns a finished search into a <see cref="FittedModel"/>.</summary>
internal sealed class ModelBuilder
{
    private const double LargestRuleChange = 0.002;

    private readonly SearchResult search;
    private readonly ParameterMap map;
    private readonly ModelFrame frame;
    private readonly int[] order;
    private readonly Estimates estimates;
    private readonly Diagnostics diagnostics;
    private readonly ParameterList parameters;
    private readonly Dictionary<ParameterKey, double> values, errors = [];

    public ModelBuilder(SearchResult search, SearchSettings settings)
    {
        (this.search, map, frame) = (search, search.Solution.Map, search.Solution.Map.Problem.Frame);
        order = Estimates.Order(search.Solution);
        estimates = new Estimates(map, search.Solution.Theta, order);
        diagnostics = new Diagnostics(search, order, settings);
        parameters = new ParameterList(map);
        values = parameters.Keys.Zip(parameters.Values(estimates)).ToDictionary();
        if (!values.Values.All(double.IsFinite) || estimates.Classes.Any(own => own.Residual.Index().Any(row => row.Item[row.Index] < 1e-300)))
            throw new InputException("An estimate is too large or too small to write in the data's units. "
                + "Rescale the columns, and centre a --variance covariate that lies far from 0, as in exp(year - 2000).");
    }

    public FittedModel Build(StandardErrors method, Likelihood likelihood, Func<RunSummary> run)
    {
        if (method != StandardErrors.None)
            AddStandardErrors(DeltaMethod.For(method, likelihood, search.Solution.Theta));
        CensoringSummary? censoring = SummariseCensoring(likelihood);
        int[] labels = search.Solution.Labels();
        double jacobian = map.Problem.LogJacobian;
        return new FittedModel
        {
            Status = search.Best.Status,
            LogLikelihood = search.Best.Value + jacobian,
            ParameterCount = map.FreeCount,
            Subjects = frame.Order.Count,
            Observations = frame.Observations,
            Classes = [.. order.Select((g, place) => BuildClass(place, labels.AsSpan().Count(g)))],
            Overall = frame.Specification.HasMasses ? new MassMoments(Fixed(0), estimates.OverallRandom) : null,
            Starts = [.. search.Climbs.Select(climb => new StartSummary
            {
                LogLikelihood = double.IsFinite(climb.Value) ? climb.Value + jacobian : null,
                Status = climb.Status,
                Iterations = climb.Iterations,
                Kind = climb.Kind,
                Trace = climb.Trace,
            })],
            Warnings = diagnostics.Warnings,
            Specification = frame.Specification with { Formulas = [.. frame.Specification.Formulas] },
            Outcomes = [.. frame.Outcomes.Select(outcome => outcome.Name)],
            RandomTerms = [.. frame.RandomTerms],
            Encodings = frame.Encodings,
            Data = SummariseData(),
            Censoring = censoring,
            StandardErrors = method,
            Run = run(),
        };
    }

    private void AddStandardErrors(DeltaMethod? delta)
    {
        double[][]? covariance = delta?.Covariance(theta => parameters.Values(new Estimates(map, theta, order)), search.Solution.Theta);
        List<string> undetermined = [];
        foreach ((int p, (ParameterKey key, string name)) in parameters.Keys.Zip(parameters.Names).Index())
        {
            if (diagnostics.OnBoundary.Contains(key))
                continue;
            if (covariance?[p][p] is >= 0 and < double.PositiveInfinity and double variance)
                errors[key] = Math.Sqrt(variance);
            else
                undetermined.Add(name);
        }
        if (undetermined.Count == 0)
            return;
        string reason = delta is null ? "The likelihood cannot be computed beside the estimates"
            : delta.CurvesUpward ? "The likelihood is not at a maximum in every direction"
            : "The information matrix is singular: the likelihood is flat in some direction";
        diagnostics.Warnings.Add(new FitWarning("singular-information", $"{reason}, so there is no standard error for {Wording.List(undetermined)}."));
    }

    private LatentClass BuildClass(int place, int assigned)
    {
        NaturalClass own = estimates.Classes[place];
        ModelSpecification s = frame.Specification;
        int number = place + 1;
        double? Value(string kind) => values.TryGetValue(new(number, kind), out double value) ? value : null;
        Coefficient[]? Terms(string kind, IEnumerable<string> names) => names.Any() ? [.. names.Select((name, c) => Coefficient(new(number, kind, c), null, name))] : null;
        return new LatentClass
        {
            Weight = estimates.Weights[place],
            Assigned = assigned,
            Membership = Terms(ParameterList.Membership, frame.Membership.Select(column => column.Name)),
            Fixed = Fixed(number),
            Mass = s.HasMasses ? estimates.Masses[place] : null,
            Random = own.RandomFactor.Length > 0 ? own.Random : null,
            RandomFactor = own.RandomFactor.Length > 0 ? own.RandomFactor : null,
            Residual = own.Residual,
            Phi = Value(ParameterList.Phi),
            DecayRate = s.Serial is SerialCorrelation.Car1 or SerialCorrelation.Dec ? Math.Min(own.Serial, double.MaxValue) : null,
            Gamma = Value(ParameterList.Gamma),
            Variance = Terms(ParameterList.Variance, frame.Variance.Select(column => column.Name)),
            Df = Value(ParameterList.Df),
        };
    }

    private Coefficient[] Fixed(int number) =>
        [.. frame.Outcomes.SelectMany(outcome => outcome.Fixed.Select(column => (Outcome: outcome.Name, Term: column.Name)))
            .Select((name, c) => Coefficient(new(number, ParameterList.Fixed, c), name.Outcome, name.Term))];

    // The reference class's membership coefficients are not parameters: they are 0, without error.
    private Coefficient Coefficient(ParameterKey key, string? outcome, string term) => new()
    {
        Outcome = outcome,
        Term = term,
        Estimate = values.GetValueOrDefault(key),
        StandardError = errors.TryGetValue(key, out double error) ? error : values.ContainsKey(key) || errors.Count == 0 ? null : 0,
    };

    private CensoringSummary? SummariseCensoring(Likelihood likelihood)
    {
        if (likelihood.Subjects.MostCensoredCells == 0)
            return null;
        int level = likelihood.Precision.Level;
        likelihood.Precision = new Precision(level + 1);
        double change = Math.Clamp(likelihood.Evaluate(search.Solution.Theta, Outputs.ValueOnly) - search.Best.Value, -1e300, 1e300);
        if (Math.Abs(change) > LargestRuleChange)
            diagnostics.Warnings.Add(new FitWarning("integration", $"A finer integration rule moves the log-likelihood by {Wording.Number(change, 2)}. "
                + $"If that matters for a comparison, raise --accuracy from {level}."));
        return new CensoringSummary([.. frame.Outcomes.Where(outcome => outcome.Reach is not null).Select(outcome => new CensoredCounts(outcome.Name,
            outcome.Reach!.Count(reach => double.IsInfinity(reach.Below)),
            outcome.Reach!.Count(reach => double.IsInfinity(reach.Above)),
            outcome.Reach!.Count(reach => reach.Below + reach.Above is > 0 and < double.PositiveInfinity)))], level, change);
    }

    private DataSummary SummariseData()
    {
        int n = frame.Order.Count;
        int[] visits = [.. Enumerable.Range(0, n).Select(map.Problem.Rows.Visits).Order()];
        return new DataSummary
        {
            Rows = frame.Data.RowCount,
            RowsUsed = frame.Order.Rows.Length,
            FewestVisits = visits[0],
            MedianVisits = 0.5 * (visits[(n - 1) / 2] + visits[n / 2]),
            MostVisits = visits[^1],
            MissingValues = (frame.Order.Rows.Length * frame.Outcomes.Count) - frame.Observations,
            DroppedRows = frame.Selection.DroppedRows,
            DroppedSubjects = [.. frame.DroppedSubjects()],
        };
    }
}
