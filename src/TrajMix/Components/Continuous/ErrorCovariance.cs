using TrajMix.Core;
using TrajMix.Frames;
using TrajMix.Options;
using TrajMix.Parameters;

namespace TrajMix.Components;

/// <summary>Σ, the covariance of one visit's errors. In ψ it is U, where Σ⁻¹ = U′U, with a log diagonal.</summary>
internal sealed class ErrorCovariance() : ParameterKind("residual")
{
    public static ErrorCovariance Kind { get; } = new();

    public override EqualParameters SharedBy => EqualParameters.Residual;

    public override string TruthRequirement => "a continuous outcome";

    /// <summary>−log of an outcome's error scale in working coordinates, given the earlier outcomes; 0 for a discrete one's slot.</summary>
    public static double LogPrecision(Coordinates coordinates, double[] psi, int outcome) =>
        outcome < coordinates.Shape.Outcomes ? psi[coordinates.Layout.Precision(outcome, outcome)] : 0;

    /// <summary>
    /// Writes U's entries of ψ, given the Cholesky factor C of Σ: U = C⁻¹. <paramref name="column"/> is scratch of Σ's order.
    /// </summary>
    public static void WritePrecision(ReadOnlySpan<double> factor, Span<double> column, Span<double> packed)
    {
        int r = column.Length;
        for (int l = 0; l < r; l++)
        {
            column.Clear();
            column[l] = 1;
            Dense.SolveLower(factor, column);
            for (int j = l; j < r; j++)
                packed[(j * (j + 1) / 2) + l] = j == l ? Math.Log(column[j]) : column[j] * factor[(j * r) + j];
        }
    }

    public override IEnumerable<Entry> Entries(ModelFrame frame) => Triangle([.. frame.Continuous.Select(outcome => outcome.Name)]);

    public override bool IsStructuralZero(ModelFrame frame, Entry entry) => entry.Row != entry.Column && !IsLinked(frame);

    public override double Value(ModelFrame frame, NaturalClass own, Entry entry) => own.Residual[entry.Row][entry.Column];

    public override NaturalClass With(ModelFrame frame, NaturalClass own, IEnumerable<(ParameterKey Key, double Value)> values) =>
        own.WithMatrix(this, Symmetric(own.Residual, values));

    public override (double Lower, double Upper) Interval(ModelFrame frame, Entry entry, double value, double margin) =>
        entry.Row == entry.Column ? WaldIntervals.Positive(value, margin) : base.Interval(frame, entry, value, margin);

    public override Range Place(Coordinates coordinates) => coordinates.Layout.Precisions..coordinates.Layout.Serial;

    public override void AddTo(MapBuilder map)
    {
        Coordinates coordinates = map.Coordinates;
        foreach (int[] members in map.Sharers(this))
        {
            int AddEntry(int j, int l)
            {
                if (map.Held[members[0], this, j, l] is not double variance)
                    return j == l || IsLinked(coordinates.Frame) ? map.AddEntry(members, coordinates.Layout.Precision(j, l)) : -1;
                map.Hold(members, coordinates.Layout.Precision(j, j), Math.Log(coordinates.Continuous[j].Scale / Math.Sqrt(variance)));
                return -1;
            }
            int[,] places = MapBuilder.Triangle(coordinates.Shape.Outcomes, AddEntry);
            Array.ForEach(members, g => map.Places[g].Precision = places);
        }
    }

    public override double[][] ToNatural(Coordinates coordinates, double[] psi)
    {
        (ClassLayout layout, int r) = (coordinates.Layout, coordinates.Shape.Outcomes);
        double[] root = new double[r * r];
        for (int j = 0; j < r; j++)
            for (int l = 0; l <= j; l++)
                root[(j * r) + l] = Math.Exp(psi[layout.Precision(j, j)]) * (l == j ? 1 : psi[layout.Precision(j, l)]);

        // Σ = U⁻¹U⁻ᵀ, and row j of U⁻¹ solves U′x = e_j.
        double[][] rows = new double[r][];
        foreach ((int j, double scale) in Scales(coordinates, VarianceFunction.Kind.ToNatural(coordinates, psi)[0]).Index())
        {
            rows[j] = new double[r];
            rows[j][j] = scale;
            Dense.SolveUpper(root, rows[j]);
        }
        return [.. rows.Select(row => Array.ConvertAll(rows, other => Dense.Dot(row, other)))];
    }

    public override void FromNatural(Coordinates coordinates, NaturalClass own, double[] psi)
    {
        bool linked = IsLinked(coordinates.Frame);
        double[] scales = Scales(coordinates, VarianceFunction.Of(own));
        double[] factor =
        [
            .. own.Residual.SelectMany((row, j) => row.Select((value, l) => linked || j == l ? value / scales[j] / scales[l] : 0)),
        ];
        Dense.Cholesky(factor, scales.Length);
        WritePrecision(factor, new double[scales.Length], psi.AsSpan(Place(coordinates)));
    }

    public override string? RefusesHold(ModelFrame frame, ParameterKey key, double value)
    {
        if (frame.Continuous.Count > 1 && IsLinked(frame))
            return "With correlated outcomes Σ is estimated through a factor, so its entries are no parameters of their own. "
                + "A residual variance can be held with a single outcome, or with --outcomes independent.";
        return value > 0 ? null : "A residual variance must be above 0.";
    }

    public override void Pin(ModelFrame frame, double[][] natural, ParameterKey key, double value) => natural[key.Row][key.Column] = value;

    public override void Start(Coordinates coordinates, double[] psi, StartPlan plan)
    {
        if (coordinates.Shape.RandomEffects == 0)
            return;
        for (int j = 0; j < coordinates.Shape.Outcomes; j++)
            psi[coordinates.Layout.Precision(j, j)] = -0.5 * Math.Log(1 - plan.EffectShare);
    }

    public override void Perturb(Coordinates coordinates, double[] psi, double size, CounterRandom random)
    {
        for (int j = 0; j < coordinates.Shape.Outcomes; j++)
            psi[coordinates.Layout.Precision(j, j)] += 0.4 * size * random.NextNormal();
    }

    public override void FindBounds(Boundaries bounds)
    {
        bool Vanishes(int number, int j) =>
            !bounds.IsHeld(new(number, this, j, j)) && LogPrecision(bounds.Coordinates, bounds.Psi(number), j) > 7;
        bounds.Warn(
            bounds.Where(number => Enumerable.Range(0, bounds.Coordinates.Shape.Outcomes).Any(j => Vanishes(number, j))),
            "a residual variance is near 0, so the random effects or the other outcomes account for nearly all the variation"
        );
    }

    public override LatentClass Save(LatentClass own, FittedClass fitted) => own with { Residual = fitted.Natural.Residual };

    public override double[][] Load(SavedClass saved) => [.. saved.Own.Residual.Select(row => row.ToArray())];

    public override string? Fault(FittedModel model, LatentClass own) =>
        SavedValues.IsCovariance(own.Residual, model.ContinuousOutcomes.Count, definite: true)
            ? null
            : $"residual is not a positive definite matrix of order {model.ContinuousOutcomes.Count}";

    public override double[][] ReadTruth(Setting setting, ModelFrame frame) =>
        SavedValues.ReadCovariance(setting, frame.Continuous.Count, definite: true);

    private static bool IsLinked(ModelFrame frame) => frame.Specification.Outcomes == OutcomeLink.Correlated;

    // Natural Σ is the covariance where the variance covariates are 0; the working one is that at their centre.
    private static double[] Scales(Coordinates coordinates, double[] variance)
    {
        double atCenter = Math.Exp(variance.Zip(coordinates.VarianceScales, (coefficient, scale) => coefficient * scale.Center).Sum());
        return [.. coordinates.Continuous.Select(outcome => outcome.Scale / atCenter)];
    }
}
