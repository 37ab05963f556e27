using TrajMix.Frames;
using TrajMix.Parameters;
using TrajMix.Reference;
using TrajMix.Specifications;

namespace TrajMix.Tests;

/// <summary>
/// A random model with random data, described twice: as columns and a specification for TrajMix, and as hand-built design rows
/// for the dense reference. Every option is drawn independently, so pairs and triples of options all occur.
/// </summary>
internal sealed partial class RandomCase
{
    private static readonly (string Text, Func<Row, double[]> Columns)[] Terms =
    [
        ("t", row => [row.Time]),
        ("x", row => [row.X]),
        ("I(t^2)", row => [row.Time * row.Time]),
        ("arm", row => [row.Arm == 1 ? 1 : 0]),
        ("age", row => [row.Age]),
    ];

    private readonly Random random;
    private readonly List<Row> rows = [];
    private readonly Outcome[] outcomes;
    private readonly Dictionary<(Row, int), (double Lower, double Upper)> bounds = [];
    private readonly RandomAdditions? additions;

    public RandomCase(
        int seed,
        int? subjects = null,
        SerialCorrelation? serial = null,
        int mostVisits = 6,
        int mostCensored = 0,
        bool extended = false
    )
    {
        (random, constraints) = (new Random(seed), new Random(seed / 2));
        var effects = (RandomEffects)Math.Max(0, random.Next(-3, 3));
        outcomes = [.. Enumerable.Range(0, random.Next(1, 4)).Select(j => DrawOutcome(j, effects))];
        DrawRows(subjects ?? random.Next(12, 28), mostVisits);
        additions = extended ? new(seed, rows[^1].Subject + 1) : null;
        foreach (Row row in rows.Where(row => additions?.IsUnmeasured(row.Subject) == true))
            Array.Fill(row.Y, double.NaN);
        Censor(mostCensored);
        SerialCorrelation Serial(SerialCorrelation drawn) => Constrains(0.2) ? SerialCorrelation.Brownian : drawn;
        ModelSpecification plain = DrawSpecification(effects, serial ?? Serial((SerialCorrelation)random.Next(4)));
        Specification = DrawHolds(DrawClassTerms(DrawErrors(plain)));
        (string, double[])[] values = [.. outcomes.Select((_, j) => (LeftSide(j), rows.Select(row => row.Y[j]).ToArray()))];
        Specification = additions?.AddTo(Specification, values) ?? Specification;
    }

    public ModelSpecification Specification { get; }

    public Dataset Data
    {
        get
        {
            Row[] shuffled = [.. rows];
            new Random(1).Shuffle(shuffled);
            Column Numbers(string name, Func<Row, double> value) => Column.FromNumbers(name, shuffled.Select(value));
            return new Dataset([
                Column.FromText("id", shuffled.Select(row => $"s{row.Subject}")),
                Column.FromText("arm", shuffled.Select(row => row.Arm == 1 ? "treated" : "control")),
                Numbers("t", row => row.Time),
                Numbers("x", row => row.X),
                Numbers("age", row => row.Age),
                Numbers("site", row => row.Site),
                .. outcomes.Select((_, j) => Numbers($"y{j}", row => row.Y[j])),
                .. outcomes.Select((_, j) => Numbers($"lo{j}", row => BoundsOf(row, j)?.Lower ?? row.Y[j])),
                .. outcomes.Select((_, j) => Numbers($"hi{j}", row => BoundsOf(row, j)?.Upper ?? row.Y[j])),
                .. additions?.Columns(Array.ConvertAll(shuffled, row => row.Subject)) ?? [],
            ]);
        }
    }

    public DenseSubject[] DenseSubjects =>
        [
            .. rows.GroupBy(row => row.Subject)
                .Select(subject => new DenseSubject(
                    [.. subject.Select((row, v) => new DenseVisit(row.Time, VisitNumber(subject, v), VarianceCovariates(row)))],
                    [
                        .. subject
                            .SelectMany(
                                (row, v) =>
                                    outcomes.Select(
                                        (_, j) =>
                                            new DenseValue(
                                                v,
                                                j,
                                                row.Y[j],
                                                [.. Design(row, j, o => o.Fixed), outcomes[j].HasOffset ? 0.5 * row.X : 0],
                                                RandomDesign(row, j),
                                                BoundsOf(row, j)
                                            )
                                    )
                            )
                            .Where(value => !double.IsNaN(value.Y)),
                    ],
                    Specification.Membership is null ? [1] : [1, subject.First().Age]
                ))
                .Select((subject, i) => additions?.Extend(subject, i, subject.Values.Length > 0) ?? subject),
        ];

    /// <summary>Skips the checks on how much the data can determine, which a likelihood does not need.</summary>
    public ParameterMap Map() => new(Problem.Of(new ModelFrame(Data, new ModelTerms(Specification))), Specification.Components);

    /// <summary>A point with correlations of either sign, and away from the folds where the dense t density loses digits.</summary>
    public double[] Theta(ParameterMap map)
    {
        double[] theta = [.. Enumerable.Range(0, map.Count).Select(_ => Uniform(-0.8, 0.8))];
        foreach (Fold fold in map.Folds.Where(fold => fold.Period > 0))
            theta[fold.Place] = Uniform(0.2, 1.1);
        return theta;
    }

    public override string ToString() =>
        $"{string.Join("; ", Specification.Formulas)} {Specification} {Listed(Specification.ClassTerms)} {Listed(Specification.Fix)} "
        + $"{Listed(Specification.Transform)} {Listed(Specification.TransformKnots)}";

    private static string Listed(IEnumerable<string>? texts) => string.Join(" | ", texts ?? []);

    private static int VisitNumber(IEnumerable<Row> subject, int v) => subject.Take(v + 1).DistinctBy(row => row.Time).Count() - 1;

    // A term is its place in Terms, or −1 for the intercept.
    private Outcome DrawOutcome(int j, RandomEffects effects)
    {
        int[] fixedTerms = [-1, 0, .. Enumerable.Range(1, Terms.Length - 1).Where(_ => Chance(0.4))];
        int[][] choices =
            effects == RandomEffects.Normal
                ?
                [
                    [],
                    [-1],
                    [-1, 0],
                    [0],
                    [-1, 0, 1],
                ]
                :
                [
                    [-1],
                    [-1, 0],
                    [0],
                ];
        int[] randomTerms = choices[random.Next(choices.Length)];
        return new Outcome($"y{j}", fixedTerms, randomTerms, effects != RandomEffects.Normal || Chance(0.7), HasOffset: Constrains(0.25));
    }

    private void DrawRows(int subjects, int mostVisits)
    {
        double missing = Chance(0.5) ? 0 : 0.25;
        for (int i = 0; i < subjects; i++)
        {
            double time = Uniform(0, 1),
                age = Uniform(30, 70),
                level = Uniform(-2, 2);
            // The first subjects are long and complete, so that every term can be estimated.
            for (int v = 0, visits = i < 3 ? mostVisits : random.Next(1, mostVisits + 1); v < visits; v++, time += Uniform(0.3, 1.5))
            {
                double[] y =
                [
                    .. outcomes.Select(
                        (_, j) => i >= 3 && Chance(missing) ? double.NaN : ((j + 1) * (level + Uniform(-1, 1))) + (0.3 * time) + 10
                    ),
                ];
                rows.Add(new Row(i, time, Uniform(0.5, 3), age, (i + v) % 3, y));
            }
        }
    }

    // Left, right and interval censoring of a few values in some subjects; the first stays exact.
    private void Censor(int most)
    {
        foreach (IGrouping<int, Row> subject in rows.GroupBy(row => row.Subject).Skip(1).Where(_ => most > 0 && Chance(0.5)))
        {
            (Row Row, int J)[] cells =
            [
                .. subject.SelectMany(row => outcomes.Select((_, j) => (row, j))).Where(cell => !double.IsNaN(cell.row.Y[cell.j])),
            ];
            random.Shuffle(cells);
            foreach ((Row row, int j) in cells.Take(random.Next(1, most + 1)))
                bounds[(row, j)] = random.Next(3) is int kind
                    ? (
                        kind == 0 ? double.NegativeInfinity : row.Y[j] - Uniform(0, 1),
                        kind == 1 ? double.PositiveInfinity : row.Y[j] + Uniform(0, 1)
                    )
                    : default;
        }
    }

    private (double Lower, double Upper)? BoundsOf(Row row, int j) =>
        bounds.TryGetValue((row, j), out (double, double) found) ? found : null;

    private ModelSpecification DrawSpecification(RandomEffects effects, SerialCorrelation serial)
    {
        bool masses = effects != RandomEffects.Normal;
        var s = new ModelSpecification(outcomes.Select(Formula))
        {
            Subject = "id",
            Time = "t",
            Serial = serial,
            Family = (Family)random.Next(2),
            Variance = random.Next(6) switch
            {
                0 => "ident(site)",
                1 => "power(x)",
                2 => "exp(t)",
                _ => null,
            },
            Outcomes = Chance(0.3) ? OutcomeLink.Independent : OutcomeLink.Correlated,
            Effects = effects,
            Classes = masses ? 1 : random.Next(1, 4),
            Masses =
                !masses ? null
                : effects == RandomEffects.Symmetric ? 2 * random.Next(1, 3)
                : random.Next(1, 4),
            Common = !masses && Chance(0.3) ? "t" : null,
        };
        EqualParameters[] shareable =
        [
            outcomes.Any(o => o.Random.Length > 0) ? (Chance(0.5) ? EqualParameters.Random : EqualParameters.RandomShape) : 0,
            EqualParameters.Residual,
            serial == SerialCorrelation.None ? 0 : EqualParameters.Serial,
            s.Variance is null ? 0 : EqualParameters.Variance,
            s.Family == Family.T ? EqualParameters.Df : 0,
        ];
        return s with
        {
            Equal = masses ? 0 : shareable.Where(_ => Chance(0.35)).Aggregate(EqualParameters.None, (all, one) => all | one),
            Membership = s.Components > (effects == RandomEffects.Symmetric ? 2 : 1) && Chance(0.3) ? "age" : null,
        };
    }

    private string Formula(Outcome outcome, int j)
    {
        static string Side(int[] terms) =>
            string.Join(" + ", terms.Where(term => term >= 0).Select(term => Terms[term].Text).Prepend(terms.Contains(-1) ? "1" : "0"));
        string bar = outcome.Random.Length == 0 ? "" : $" + ({Side(outcome.Random)} {(outcome.Correlated ? "|" : "||")} id)";
        return $"{LeftSide(j)} ~ {Side(outcome.Fixed)}{(outcome.HasOffset ? " + offset(0.5 * x)" : "")}{bar}";
    }

    private string LeftSide(int j) => bounds.Count > 0 ? $"interval(lo{j}, hi{j})" : outcomes[j].Name;

    private double[] RandomDesign(Row row, int j) => Specification.Masses is null ? Design(row, j, o => o.Random) : [];

    private double[] Design(Row row, int j, Func<Outcome, int[]> terms) =>
        [
            .. outcomes.SelectMany(
                (outcome, l) =>
                    terms(outcome).SelectMany(term => term < 0 ? [1] : Terms[term].Columns(row)).Select(value => l == j ? value : 0)
            ),
        ];

    private double[] VarianceCovariates(Row row) =>
        Specification.Variance switch
        {
            "ident(site)" => [row.Site == 1 ? 1 : 0, row.Site == 2 ? 1 : 0],
            "power(x)" => [Math.Log(row.X)],
            "exp(t)" => [row.Time],
            _ => [],
        };

    private double Uniform(double low, double high) => low + ((high - low) * random.NextDouble());

    private bool Chance(double probability) => random.NextDouble() < probability;

    private sealed class Row(int subject, double time, double x, double age, int site, double[] y)
    {
        public int Subject => subject;

        public double Time { get; set; } = time;

        public double X => x;

        public int Arm => subject % 2;

        public double Age => age;

        public int Site => site;

        public double[] Y => y;
    }

    private sealed record Outcome(string Name, int[] Fixed, int[] Random, bool Correlated, bool HasOffset);
}
