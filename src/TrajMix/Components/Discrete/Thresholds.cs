using TrajMix.Core;
using TrajMix.Formulas;
using TrajMix.Frames;
using TrajMix.Options;
using TrajMix.Parameters;

namespace TrajMix.Components;

/// <summary>
/// An ordinal outcome's θ, which all classes share. In ψ the first stands as it is, and each other as the root of its distance from the one
/// before, so that an empty grade is a stationary point.
/// </summary>
internal sealed class Thresholds() : ParameterKind("thresholds")
{
    public static Thresholds Kind { get; } = new();

    public override bool HasClosedStep => false;

    public override string TruthRequirement => "family = \"ordinal\"";

    /// <summary>Where an outcome's thresholds begin in the natural form.</summary>
    public static int FirstOf(ModelFrame frame, OutcomeDesign outcome) =>
        frame.Discrete.TakeWhile(other => other.Slot != outcome.Slot).Sum(other => other.Thresholds);

    /// <summary>
    /// The first thresholds that every class's intercept could make up for, and that are therefore held at 0.
    /// <paramref name="isHeld"/> says whether some class holds the fixed effect at a place in β.
    /// </summary>
    public static int[] Redundant(ModelFrame frame, Func<int, bool> isHeld) =>
        [
            .. from each in frame.Outcomes.Index()
            where each.Item.Thresholds > 0
            && ConstantsColumns(each.Item) is [_, ..] columns
            && !columns.Any(c => isHeld(frame.FirstFixed(each.Index) + c))
            select FirstOf(frame, each.Item),
        ];

    public override bool AppliesTo(ModelSpecification specification) => specification.Uses(Family.Ordinal);

    public override bool IsSharedIn(ModelSpecification specification) => true;

    public override IEnumerable<Entry> Entries(ModelFrame frame) => OutcomeLists.Entries(frame, Names(frame));

    public override string[] LabelsWithOutcome(FittedModel model, Parameter parameter) =>
        OutcomeLists.LabelsWithOutcome(model.Classes[0].Thresholds!, parameter);

    public override Range Place(Coordinates coordinates) => coordinates.Layout.Thresholds;

    public override void AddTo(MapBuilder map)
    {
        int[] everyone = map.Sharers(this)[0];
        foreach ((int row, int entry, bool isFirst) in Places(map.Coordinates))
        {
            if (!isFirst)
                map.Folds.Add(new Fold(map.AddEntry(everyone, entry), 0, 0));
            else if (map.Held[0, this, row] is double held)
                map.Hold(everyone, entry, held);
            else
                map.AddEntry(everyone, entry);
        }
    }

    public override void Settle(ParameterMap map, double[][] classes)
    {
        foreach ((_, int entry, _) in Places(map.Coordinates).Where(place => !place.IsFirst))
            Array.ForEach(classes, psi => psi[entry] = Math.Abs(psi[entry]));
    }

    public override double Distance(Coordinates coordinates, double[] psi, double[] other) =>
        ToNatural(coordinates, psi)[0].Zip(ToNatural(coordinates, other)[0], (a, b) => Math.Abs(a - b)).DefaultIfEmpty().Max();

    public override double[][] ToNatural(Coordinates coordinates, double[] psi)
    {
        double[] values = psi[Place(coordinates)];
        foreach ((int row, _, _) in Places(coordinates).Where(place => !place.IsFirst))
            values[row] = values[row - 1] + (values[row] * values[row]);
        return [values];
    }

    public override void FromNatural(Coordinates coordinates, NaturalClass own, double[] psi) => Write(coordinates, own[this][0], psi);

    public override string? RefusesHold(ModelFrame frame, ParameterKey key, double value) =>
        frame.Discrete.Any(outcome => outcome.Thresholds > 0 && FirstOf(frame, outcome) == key.Row)
            ? null
            : "The later thresholds are estimated through their distances, so only an outcome's first can be held.";

    public override void Start(Coordinates coordinates, double[] psi, StartPlan plan) => Write(coordinates, Pooled(coordinates), psi);

    public override void Loosen(Coordinates coordinates, double[] psi, CounterRandom random)
    {
        foreach ((_, int entry, _) in Places(coordinates).Where(place => !place.IsFirst))
            psi[entry] = Math.Max(Math.Abs(psi[entry]), 0.05);
    }

    public override void FindBounds(Boundaries bounds)
    {
        ModelFrame frame = bounds.Coordinates.Frame;
        foreach (OutcomeDesign outcome in frame.Discrete.Where(outcome => outcome.Thresholds > 0))
        {
            int[] empty = [.. PooledLevel.GradeCounts(outcome).Index().Where(grade => grade.Item == 0).Select(grade => grade.Index)];
            if (empty is [])
                continue;
            foreach (int number in bounds.Where(_ => true))
                bounds.Parameters.UnionWith(
                    empty.SelectMany(grade => Unsettled(bounds, number, outcome, grade)).Where(key => !bounds.IsHeld(key))
                );
            bounds.WarnOfAll(
                $"no value of {outcome.Name} has the grade {Wording.List(empty.Select(k => Wording.Quote(outcome.Grades![k])), conjunction: "or")}, "
                    + "so the thresholds around it meet, or at an end head for infinity. Leave it out of the grades"
            );
        }
    }

    public override LatentClass Save(LatentClass own, FittedClass fitted) =>
        own with { Thresholds = fitted.Coefficients(this, Names(fitted.Frame)) };

    public override double[][] Load(SavedClass saved) =>
        [HasSameTerms(saved.Model, saved.Target.Frame) ? [.. saved.Own.Thresholds!.Select(c => c.Estimate)] : Pooled(saved.Target)];

    public override bool HasSameTerms(FittedModel model, ModelFrame frame) =>
        OutcomeLists.AreSame(model.Classes[0].Thresholds, Names(frame));

    public override string? Fault(FittedModel model, LatentClass own)
    {
        if (!SavedValues.Matches(own.Thresholds, model.Classes[0].Thresholds, AppliesTo(model.Specification)))
            return SavedValues.OtherCoefficients;
        IReadOnlyList<Coefficient> list = own.Thresholds ?? [];
        return list.Zip(list.Skip(1)).Any(pair => pair.First.Outcome == pair.Second.Outcome && pair.First.Estimate > pair.Second.Estimate)
            ? "the thresholds are out of order"
            : null;
    }

    public override double[][] ReadTruth(Setting setting, ModelFrame frame)
    {
        (string? Outcome, string Term)[] names = [.. Names(frame)];
        double[] values = SavedValues.ReadList(setting, Array.ConvertAll(names, name => name.Term));
        if (Enumerable.Range(1, values.Length - 1).Any(k => names[k].Outcome == names[k - 1].Outcome && values[k] <= values[k - 1]))
            throw setting.Error("an outcome's thresholds must rise.");
        return Redundant(frame, _ => false).Any(row => values[row] != 0)
            ? throw setting.Error(
                "beside an intercept the first threshold is 0, as in a fit. Subtract it from the thresholds and the intercepts."
            )
            : [values];
    }

    // Under an empty lowest grade, a first threshold that is held sends all that is measured from it to infinity.
    private IEnumerable<ParameterKey> Unsettled(Boundaries bounds, int number, OutcomeDesign outcome, int emptyGrade)
    {
        ModelFrame frame = bounds.Coordinates.Frame;
        ParameterKey Key(int k) => new(number, this, FirstOf(frame, outcome) + k);
        if (emptyGrade > 0 || !bounds.IsHeld(Key(0)))
            return [Key(Math.Min(emptyGrade, outcome.Thresholds - 1))];
        int first = frame.FirstFixed(frame.Outcomes.TakeWhile(other => other.Slot != outcome.Slot).Count());
        return Enumerable
            .Range(1, outcome.Thresholds - 1)
            .Select(Key)
            .Concat(ConstantsColumns(outcome).Select(c => new ParameterKey(number, FixedEffects.Kind, first + c)));
    }

    private static IEnumerable<(string? Outcome, string Term)> Names(ModelFrame frame) =>
        from outcome in frame.Discrete
        from k in Enumerable.Range(0, outcome.Thresholds)
        select ((string?)outcome.Name, $"{outcome.Grades![k]}|{outcome.Grades[k + 1]}");

    private static IEnumerable<(int Row, int Entry, bool IsFirst)> Places(Coordinates coordinates) =>
        coordinates
            .Shape.Discrete.Outcomes.SelectMany(outcome => Enumerable.Range(0, outcome.Thresholds))
            .Select((k, row) => (row, coordinates.Layout.Thresholds.Start.Value + row, k == 0));

    private static void Write(Coordinates coordinates, double[] values, double[] psi)
    {
        foreach ((int row, int entry, bool isFirst) in Places(coordinates))
            psi[entry] = isFirst ? values[row] : Math.Sqrt(Math.Max(0, values[row] - values[row - 1]));
    }

    private static double[] Pooled(Coordinates coordinates) =>
        [
            .. from pair in coordinates.Frame.Outcomes.Zip(coordinates.Outcomes)
            where pair.First.Thresholds > 0
            let level = pair.Second.Origin.Average() + (pair.First.Offset?.Values.Average() ?? 0)
            from cut in PooledLevel.Cuts(pair.First)
            select cut + level,
        ];

    /// <summary>The columns that add up to a constant: an intercept, or all the levels of a factor. None if there are no such.</summary>
    public static int[] ConstantsColumns(OutcomeDesign outcome)
    {
        if (outcome.Fixed is [{ Name: Term.Intercept }, ..])
            return [0];
        var basis = new OrthogonalBasis(outcome.Values.Length);
        foreach (DesignColumn column in outcome.Fixed)
            basis.Add(column.Values, 0);
        if (basis.Add([.. outcome.Values.Select(_ => 1.0)], 1e-7))
            return [];
        double[] weights = basis.Coefficients(basis.Coordinates(outcome.Fixed.Count, basis.Rank));
        return
        [
            .. Enumerable.Range(0, outcome.Fixed.Count)
            .Where(c => Math.Abs(weights[c]) * Scatter.Of(outcome.Fixed[c].Values).Size > 1e-6),
        ];
    }
}
