using TrajMix.Core;
using TrajMix.Formulas;
using TrajMix.Frames;
using TrajMix.Options;
using TrajMix.Parameters;

namespace TrajMix.Components;

/// <summary>
/// D, the covariance of the random effects. In ψ and in its natural form it is a factor L, with a diagonal of either sign.
/// </summary>
internal sealed class EffectCovariance() : ParameterKind("random")
{
    public static EffectCovariance Kind { get; } = new();

    public override EqualParameters SharedBy => EqualParameters.Random | EqualParameters.RandomShape;

    public override bool IsLinear => true;

    public override bool IsInOutcomeUnits => true;

    public override string TruthRequirement => "a bar in the formula";

    public override IEnumerable<Entry> Entries(ModelFrame frame) =>
        Triangle([.. frame.RandomTerms.Select(effect => ParameterNames.Label(effect.Outcome, effect.Term, frame.Outcomes.Count > 1))]);

    public override bool IsStructuralZero(ModelFrame frame, Entry entry) =>
        !frame.Specification.HasMasses && frame.EffectGroups[entry.Row] != frame.EffectGroups[entry.Column];

    public override double Value(ModelFrame frame, NaturalClass own, Entry entry) => own.Random[entry.Row][entry.Column];

    public override NaturalClass With(ModelFrame frame, NaturalClass own, IEnumerable<(ParameterKey Key, double Value)> values) =>
        own.WithMatrix(this, EffectFactor.Of(Symmetric(own.Random, values)));

    public override (double Lower, double Upper) Interval(ModelFrame frame, Entry entry, double value, double margin) =>
        entry.Row == entry.Column ? WaldIntervals.Positive(value, margin) : base.Interval(frame, entry, value, margin);

    public override string[] LabelsWithOutcome(FittedModel model, Parameter parameter) =>
        [
            .. new[] { model.RandomTerms[parameter.Column], model.RandomTerms[parameter.Row] }.Select(effect =>
                ParameterNames.Label(effect.Outcome, effect.Term, severalOutcomes: true)
            ),
        ];

    public override Range Place(Coordinates coordinates) => coordinates.Layout.Factors..coordinates.Layout.Precisions;

    public override void AddTo(MapBuilder map)
    {
        ClassLayout layout = map.Coordinates.Layout;
        int firstPlace = map.Columns.Count;
        foreach (int[] members in map.Sharers(this))
        {
            bool IsFree(int a) => map.Held[members[0], this, a, a] is null;
            IReadOnlyList<WorkingEffect> effects = FreeEffects(map.Coordinates, IsFree);
            int[,] places = MapBuilder.Triangle(effects.Count, (a, m) =>
                effects[a].Group == effects[m].Group && IsFree(a) && IsFree(m)
                    ? map.Add(members.SelectMany(g => map.Along(g, layout.Factor(m, effects[a].Slot), effects[a].Direction)))
                    : -1
            );
            Array.ForEach(members, g => (map.Places[g].Effects, map.Places[g].Factor) = (effects, places));
            map.Folds.AddRange(Enumerable.Range(0, effects.Count).Where(IsFree).Select(m => new Fold(places[m, m], 0, 0)));
        }

        bool hasMultipliers = map.Coordinates.Frame.Specification.Equal.HasFlag(EqualParameters.RandomShape);
        if (!hasMultipliers || map.Classes == 1 || map.Columns.Count == firstPlace)
            return;
        for (int g = 0; g < map.Classes; g++)
        {
            map.Places[g].FactorScale = map.AddEntry([g], layout.FactorScale);
            map.Folds.Add(new Fold(map.Places[g].FactorScale, -1, 0));
        }
    }

    // A factor's size may lie in L or in its multiplier. Under random-shape every class takes the longest L.
    public override void Settle(ParameterMap map, double[][] classes)
    {
        ClassLayout layout = map.Problem.Layout;
        Range factor = layout.Factors..layout.FactorScale;
        foreach ((int g, double[] psi) in classes.Index())
        {
            TakeInMultiplier(layout, psi);
            if (map.Places[g].Effects != map.Coordinates.Effects)
                EffectFactor.Restate(map.Coordinates, map.Places[g].Effects, psi);
        }
        double[] lengths = Array.ConvertAll(classes, psi => Math.Sqrt(Dense.Dot(psi.AsSpan(factor), psi.AsSpan(factor))));
        if (map.Places[0].FactorScale < 0 || lengths.Max() == 0)
            return;
        double[] longest = classes[Array.IndexOf(lengths, lengths.Max())][factor];
        foreach ((int g, double[] psi) in classes.Index())
        {
            longest.CopyTo(psi.AsSpan(factor));
            psi[layout.FactorScale] = (lengths[g] / lengths.Max()) - 1;
        }
    }

    // The difference of two covariances, over the sum of the standard deviations, is about that of the standard deviations.
    public override double Distance(Coordinates coordinates, double[] psi, double[] other)
    {
        double[] Covariance(double[] own)
        {
            double[][] rows = EffectFactor.Loadings(coordinates, coordinates.Effects, own);
            return
            [
                .. rows.SelectMany(
                    row => rows.Select(second => Dense.Dot(row, second) * Math.Pow(coordinates.Layout.FactorMultiplier(own), 2))
                ),
            ];
        }
        (double[] first, double[] second) = (Covariance(psi), Covariance(other));
        double spread = Math.Sqrt(first.DefaultIfEmpty().Max()) + Math.Sqrt(second.DefaultIfEmpty().Max());
        return spread == 0 ? 0 : first.Zip(second, (a, b) => Math.Abs(a - b)).Max() / spread;
    }

    public override double[][] ToNatural(Coordinates coordinates, double[] psi) => EffectFactor.ToNatural(coordinates, psi);

    public override void FromNatural(Coordinates coordinates, NaturalClass own, double[] psi) =>
        EffectFactor.FromNatural(coordinates, own.RandomFactor, psi);

    public override string? RefusesHold(ModelFrame frame, ParameterKey key, double value)
    {
        if (frame.Specification.HasMasses)
            return "Under masses the covariance follows from their places and weights. Hold a mass's own coefficient.";
        if (key.Row != key.Column)
            return "A covariance is no parameter of its own, since D is estimated through a factor. For one of 0, write || or separate bars.";
        return value == 0 ? null : "D is estimated through a factor, so a variance can be held only at 0, which removes that effect.";
    }

    public override IEnumerable<ParameterKey> HeldWith(ModelFrame frame, ParameterKey key) =>
        Entries(frame)
            .Where(entry => entry.Row == key.Row || entry.Column == key.Row)
            .SelectMany(entry => base.HeldWith(frame, key with { Row = entry.Row, Column = entry.Column }));

    public override void Pin(ModelFrame frame, double[][] natural, ParameterKey key, double value)
    {
        if (key.Row == key.Column)
            Array.Clear(natural[key.Row]);
    }

    public override void Start(Coordinates coordinates, double[] psi, StartPlan plan)
    {
        double spread = Math.Sqrt(plan.EffectShare * coordinates.Shape.AllOutcomes / coordinates.Shape.RandomEffects);
        foreach ((int m, WorkingEffect effect) in coordinates.Effects.Index())
            Dense.AddScaled(EffectFactor.Column(coordinates, psi, m, effect.Slot), spread, effect.Direction);
    }

    public override void Loosen(Coordinates coordinates, double[] psi, CounterRandom random)
    {
        TakeInMultiplier(coordinates.Layout, psi);
        foreach ((int m, WorkingEffect effect) in coordinates.Effects.Index())
        {
            Span<double> column = EffectFactor.Column(coordinates, psi, m, effect.Slot);
            double diagonal = Dense.Dot(column, effect.Direction),
                least = 0.1 * Math.Exp(-ErrorCovariance.LogPrecision(coordinates, psi, effect.Slot));
            if (Math.Abs(diagonal) < least)
                Dense.AddScaled(column, Math.CopySign(least, diagonal) - diagonal, effect.Direction);
        }
    }

    public override void Perturb(Coordinates coordinates, double[] psi, double size, CounterRandom random) =>
        Dense.Scale(psi.AsSpan(coordinates.Layout.Factors..coordinates.Layout.FactorScale), Math.Exp(0.4 * size * random.NextNormal()));

    public override void FindBounds(Boundaries bounds) => EffectBounds.Find(bounds);

    public override LatentClass Save(LatentClass own, FittedClass fitted) =>
        fitted.Natural.Has(this) ? own with { Random = fitted.Natural.Random, RandomFactor = fitted.Natural.RandomFactor } : own;

    // A new effect gets a latent variable of its own, with a small share of the outcome's spread.
    public override double[][] Load(SavedClass saved)
    {
        double[][] factor = SavedFactor(saved.Own);
        int q = saved.Target.Shape.RandomEffects;
        List<EffectName> names = [.. saved.Model.RandomTerms.Take(factor.Length)];
        List<double[]> rows = [];
        if (q == 0)
            return [];
        foreach ((int j, OutcomeDesign outcome) in saved.Target.Frame.Outcomes.Index())
            foreach (DesignColumn column in outcome.RandomColumns)
            {
                double[] row = new double[factor.Length + q];
                if (names.IndexOf(new(outcome.Name, column.Name)) is >= 0 and int place)
                    factor[place].CopyTo(row, 0);
                else
                    row[factor.Length + rows.Count] = 0.1 * saved.Target.Outcomes[j].Scale / saved.Target.Design.SizeOf(column);
                rows.Add(row);
            }
        return [.. rows];
    }

    public override bool HasSameTerms(FittedModel model, ModelFrame frame) => model.RandomTerms.ToHashSet().SetEquals(frame.RandomTerms);

    public override string? Fault(FittedModel model, LatentClass own)
    {
        bool masses = model.Specification.HasMasses;
        int q = masses ? 0 : model.RandomTerms.Count;
        if (own.Mass?.Count != (masses ? model.RandomTerms.Count : null))
            return "the mass does not match the random terms";
        if (q > 0 ? !SavedValues.IsCovariance(own.Random, q, definite: false) : own.Random is not null)
            return $"random is not a covariance matrix of order {q}";
        return own.RandomFactor is null || SavedValues.IsSquare(own.RandomFactor, q) ? null : $"randomFactor is not a matrix of order {q}";
    }

    public override double[][] ReadTruth(Setting setting, ModelFrame frame) =>
        EffectFactor.Of(SavedValues.ReadCovariance(setting, frame.RandomTerms.Count(), definite: false));

    private static void TakeInMultiplier(ClassLayout layout, double[] psi)
    {
        Dense.Scale(psi.AsSpan(layout.Factors..layout.FactorScale), layout.FactorMultiplier(psi));
        psi[layout.FactorScale] = 0;
    }

    // A held effect keeps its place, with no direction, and the others of its block span only their own columns.
    private static IReadOnlyList<WorkingEffect> FreeEffects(Coordinates coordinates, Func<int, bool> isFree)
    {
        if (Enumerable.Range(0, coordinates.Effects.Count).All(isFree))
            return coordinates.Effects;
        List<WorkingEffect> effects = [];
        foreach (OutcomeBasis outcome in coordinates.Outcomes)
            foreach ((OrthogonalBasis basis, int group) in outcome.Random)
            {
                int first = effects.Count;
                Queue<double[]> free = new(Directions.Spanning(basis, Enumerable.Range(0, basis.Columns).Where(c => isFree(first + c))));
                for (int c = 0; c < basis.Columns; c++)
                {
                    double[] direction = new double[coordinates.Shape.RandomColumns];
                    if (isFree(first + c))
                        basis.AddPoint(direction, free.Dequeue());
                    effects.Add(new(outcome.Slot, group, direction));
                }
            }
        return effects;
    }

    // The factor is the more accurate, but D is the documented field: if someone edited D, D counts.
    private static double[][] SavedFactor(LatentClass own)
    {
        IReadOnlyList<IReadOnlyList<double>> d = own.Random ?? [];
        double[][]? factor = own.RandomFactor?.Select(row => row.ToArray()).ToArray();
        bool Agrees(int a, int b) => Math.Abs(Dense.Dot(factor![a], factor[b]) - d[a][b]) <= 1e-13 * Math.Sqrt(d[a][a] * d[b][b]);
        bool isIntact = factor is not null && Enumerable.Range(0, d.Count * d.Count).All(entry => Agrees(entry / d.Count, entry % d.Count));
        return isIntact ? factor! : EffectFactor.Of(d);
    }
}
