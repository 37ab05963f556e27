using TrajMix.Components;
using TrajMix.Core;
using TrajMix.Frames;
using TrajMix.Parameters;
using TrajMix.Reference;
using TrajMix.Specifications;

namespace TrajMix.Tests;

/// <summary>One outcome of a <see cref="MixedSample"/>. A term is named by its column, or 1 for the intercept.</summary>
internal sealed record MixedOutcome(Family Family, string[] Fixed, string[] Random)
{
    public bool IsProbit { get; init; }

    public bool HasTrials { get; init; }

    public bool HasOffset { get; init; }

    public bool IsCorrelated { get; init; } = true;

    public bool IsDiscrete => Family is not (Family.Normal or Family.T);

    public bool HasSize => Family is Family.Negbin or Family.Zinb;

    public bool IsInflated => Family is Family.Zip or Family.Zinb;

    public DenseFamily DenseFamily =>
        Family switch
        {
            Family.Binary => DenseFamily.Binomial,
            Family.Ordinal => DenseFamily.Ordinal,
            _ => HasSize ? DenseFamily.NegativeBinomial : DenseFamily.Poisson,
        };
}

/// <summary>One visit, with each outcome's value or NaN. Its trials serve every outcome that has them.</summary>
internal sealed record MixedRow(int Subject, double T, double X, int Trials, double[] Y)
{
    /// <summary>Each continuous value is only known to lie within 1 below the one given.</summary>
    public bool IsCensored { get; init; }

    public double this[string term] =>
        term switch
        {
            "t" => T,
            "x" => X,
            "tt" => T * T,
            "arm" => Subject % 2,
            _ => 1,
        };
}

/// <summary>Data and a model with discrete outcomes, described twice: for TrajMix, and by hand-built rows for the reference.</summary>
internal sealed class MixedSample
{
    private readonly MixedRow[] rows;
    private readonly double[][] grades;
    private readonly RandomAdditions? additions;

    /// <summary>The options are all but the formulas, the families, the links and the trials. The rows go by subject and time.</summary>
    public MixedSample(
        MixedOutcome[] outcomes,
        IEnumerable<MixedRow> rows,
        Func<ModelSpecification, ModelSpecification> options,
        RandomAdditions? additions = null
    )
    {
        (Outcomes, this.rows, this.additions) = (outcomes, [.. rows], additions);
        foreach (MixedRow row in this.rows.Where(row => additions?.IsUnmeasured(row.Subject) == true))
            Array.Fill(row.Y, double.NaN);
        grades = [.. outcomes.Select((_, j) => ValuesOf(j).Where(double.IsFinite).Distinct().Order().ToArray())];
        string[]? Each(Func<MixedOutcome, string?> value) =>
            outcomes.Select((o, j) => value(o) is { } text ? $"{Name(j)}={text}" : null).OfType<string>().ToArray() is [_, ..] all
                ? all
                : null;
        Specification = options(
            new ModelSpecification(outcomes.Select(Formula))
            {
                Subject = "id",
                Time = "t",
                Family = outcomes.Any(o => o.Family == Family.T) ? Family.T : Family.Normal,
                Families = Each(o => o.IsDiscrete ? o.Family.ToString().ToLowerInvariant() : null),
                Link = Each(o => o.IsProbit ? "probit" : null),
                Trials = Each(o => o.HasTrials ? "n" : null),
            }
        );
        (string, double[])[] continuous =
        [
            .. Enumerable.Range(0, outcomes.Length).Where(j => !outcomes[j].IsDiscrete).Select(j => (Name(j), ValuesOf(j))),
        ];
        Specification = additions?.AddTo(Specification, continuous) ?? Specification;
    }

    public MixedOutcome[] Outcomes { get; }

    public IReadOnlyList<MixedRow> Rows => rows;

    public ModelSpecification Specification { get; }

    public MixedSubject[] Subjects => field ??= [.. rows.GroupBy(row => row.Subject).Select(subject => ForReference([.. subject]))];

    public ParameterMap Map => field ??= new(Problem.Of(new ModelFrame(Data, new ModelTerms(Specification))), Specification.Components);

    public Dataset Data =>
        new([
            Column.FromText("id", rows.Select(row => $"s{row.Subject}")),
            Column.FromNumbers("n", rows.Select(row => (double)row.Trials)),
            .. ((string[])["t", "x", "tt", "arm"]).Select(term => Column.FromNumbers(term, rows.Select(row => row[term]))),
            .. Outcomes.Select((_, j) => Column.FromNumbers($"y{j}", rows.Select(row => row.Y[j]))),
            .. Outcomes.Select((_, j) => Column.FromNumbers($"lo{j}", rows.Select(row => row.Y[j] - (row.IsCensored ? 1 : 0)))),
            .. additions?.Columns(Array.ConvertAll(rows, row => row.Subject)) ?? [],
        ]);

    /// <summary>The coefficients of the logit of an extra zero, for each outcome that has one.</summary>
    public int InflationColumns => Specification.Inflation is null ? 1 : 2;

    public int Thresholds(int j) => Outcomes[j].Family == Family.Ordinal ? grades[j].Length - 1 : 0;

    public Likelihood Likelihood(int level = 1, int threads = 1)
    {
        Likelihood likelihood = Map.CreateLikelihood(threads, default);
        likelihood.Precision = new(level);
        return likelihood;
    }

    /// <summary>
    /// Each subject's log(w_g f_g) in the kernels, by its number in the rows. It lacks the continuous outcomes' Jacobian.
    /// </summary>
    public Dictionary<int, double> LogJoint(double[] theta, int level = 1, int g = 0)
    {
        Likelihood likelihood = Likelihood(level);
        likelihood.Evaluate(theta, Outputs.LogJoint);
        return Enumerable
            .Range(0, Map.Problem.Subjects.Count)
            .ToDictionary(i => int.Parse(Map.Problem.Frame.SubjectName(i)[1..], null), i => likelihood.LogJoint(g)[i]);
    }

    /// <summary>Each subject's log-likelihood in the reference, which gets the reported parameters and nothing else.</summary>
    public double[] Reference(double[] theta, double tolerance)
    {
        MixedClass[] classes = Classes(theta);
        var serial = (DenseSerial)Specification.Serial;
        double Own(MixedSubject each) => DenseLikelihood.LogSumExp(DiscreteLikelihood.LogJoint(each, classes, serial, tolerance));
        return Array.ConvertAll(Subjects, each => each.Continuous.Weight / Map.Problem.MeanWeight * Own(each));
    }

    public MixedClass[] Classes(double[] theta) =>
        [.. DenseBridge.Classes(Map, theta).Zip(Map.Expand(theta), (dense, psi) => new MixedClass(dense, Laws(psi)))];

    public override string ToString() =>
        string.Join(
            "; ",
            [
                .. Specification.Formulas,
                .. Specification.Families ?? [],
                .. Specification.Link ?? [],
                .. Specification.Trials ?? [],
                .. Specification.ClassTerms ?? [],
                .. Specification.Transform ?? [],
                .. Specification.Fix ?? [],
                Specification.ToString(),
            ]
        );

    private DenseLaw[] Laws(double[] psi)
    {
        NaturalClass own = Map.Coordinates.ToNatural(psi);
        Queue<double> thresholds = new(own[Components.Thresholds.Kind].FirstOrDefault([])),
            sizes = new(own[CountSize.Kind].FirstOrDefault([])),
            inflation = new(own[Inflation.Kind].FirstOrDefault([]));
        static double[] Take(Queue<double> values, int count) => [.. Enumerable.Range(0, count).Select(_ => values.Dequeue())];
        return
        [
            .. Outcomes
                .Index()
                .Where(each => each.Item.IsDiscrete)
                .Select(each => new DenseLaw(
                    each.Item.DenseFamily,
                    each.Item.IsProbit,
                    Take(thresholds, Thresholds(each.Index)),
                    each.Item.HasSize ? sizes.Dequeue() : 0,
                    Take(inflation, each.Item.IsInflated ? InflationColumns : 0)
                )),
        ];
    }

    private double[] ValuesOf(int j) => Array.ConvertAll(rows, row => row.Y[j]);

    private string Name(int j) => !Outcomes[j].IsDiscrete && rows.Any(row => row.IsCensored) ? $"interval(lo{j}, y{j})" : $"y{j}";

    private string Formula(MixedOutcome outcome, int j)
    {
        static string Side(string[] terms) => string.Join(" + ", terms.Contains("1") ? terms : ["0", .. terms]);
        string bar = outcome.Random is [] ? "" : $" + ({Side(outcome.Random)} {(outcome.IsCorrelated ? "|" : "||")} id)";
        return $"{Name(j)} ~ {Side(outcome.Fixed)}{(outcome.HasOffset ? " + offset(0.5 * x)" : "")}{bar}";
    }

    private MixedSubject ForReference(MixedRow[] visits)
    {
        List<DenseValue> continuous = [];
        List<DiscreteValue> discrete = [];
        foreach ((int v, MixedRow row) in visits.Index())
            foreach ((int j, MixedOutcome outcome) in Outcomes.Index().Where(each => !double.IsNaN(row.Y[each.Index])))
            {
                double[] Design(Func<MixedOutcome, string[]> terms) =>
                    [.. Outcomes.SelectMany((other, l) => terms(other).Select(term => l == j ? row[term] : 0))];
                double[] x = [.. Design(o => o.Fixed), outcome.HasOffset ? 0.5 * row.X : 0],
                    z = Specification.HasMasses ? [] : Design(o => o.Random);
                double y = outcome.Family == Family.Ordinal ? Array.IndexOf(grades[j], row.Y[j]) : row.Y[j];
                int place = Outcomes.Take(j).Count(other => other.IsDiscrete == outcome.IsDiscrete);
                if (outcome.IsDiscrete)
                    discrete.Add(new(place, y, outcome.HasTrials ? row.Trials : 1, x, z, [1, row.X]));
                else
                    continuous.Add(new(v, place, y, x, z, row.IsCensored ? (y - 1, y) : null));
            }
        DenseVisit[] times = [.. visits.Select((row, v) => new DenseVisit(row.T, v, Specification.Variance is null ? [] : [row.T]))];
        var dense = new DenseSubject(times, [.. continuous], Specification.Membership is null ? [1] : [1, visits[0]["arm"]]);
        return new(additions?.Extend(dense, visits[0].Subject, continuous.Count + discrete.Count > 0) ?? dense, [.. discrete]);
    }
}
