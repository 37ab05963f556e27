using TrajMix.Core;
using TrajMix.Frames;
using TrajMix.Options;
using TrajMix.Parameters;

namespace TrajMix.Components;

/// <summary>The coefficients of the outcomes' transformations, which all classes share. Each curve says how they stand in ψ.</summary>
internal sealed class TransformKind() : ParameterKind("transformation")
{
    // A slope or shape below this is 0.
    private const double Negligible = 1e-7;

    public static TransformKind Kind { get; } = new();

    public override bool HasClosedStep => false;

    public override string TruthRequirement => "transform";

    public static IEnumerable<OutcomeDesign> Owners(ModelFrame frame) => frame.Continuous.Where(outcome => outcome.Transform is not null);

    /// <summary>One outcome's part of a class's natural form.</summary>
    public static double[] Of(ModelFrame frame, NaturalClass own, OutcomeDesign outcome) =>
        [.. own[Kind][0].AsSpan(FirstRow(frame, outcome), outcome.Transform!.Curve.Coefficients)];

    public override bool AppliesTo(ModelSpecification specification) => specification.HasTransform;

    public override bool IsSharedIn(ModelSpecification specification) => true;

    public override IEnumerable<Entry> Entries(ModelFrame frame) => OutcomeLists.Entries(frame, Names(frame));

    public override string[] LabelsWithOutcome(FittedModel model, Parameter parameter) =>
        OutcomeLists.LabelsWithOutcome(model.Classes[0].Transformation!, parameter);

    public override (double Lower, double Upper) Interval(ModelFrame frame, Entry entry, double value, double margin) =>
        MethodAt(frame, entry.Row) == TransformMethod.Boxcox
            ? base.Interval(frame, entry, value, margin)
            : WaldIntervals.Positive(value, margin);

    public override Range Place(Coordinates coordinates) => coordinates.Layout.Transforms;

    public override void AddTo(MapBuilder map)
    {
        int[] everyone = map.Sharers(this)[0];
        foreach ((OutcomeDesign outcome, TransformCurve curve, Range part) in Parts(map.Coordinates))
            for (int p = 0, entry = part.Start.Value; p < curve.Parameters; p++, entry++)
            {
                if (map.Held[0, this, FirstRow(map.Coordinates.Frame, outcome) + p] is double held)
                    map.Hold(everyone, entry, curve.Contract([held, held])[p]);
                else if (curve is BoxCoxCurve)
                    map.AddEntry(everyone, entry);
                else
                    map.Folds.Add(new Fold(map.AddEntry(everyone, entry), 0, curve.IsLinear ? Transforms.SinePeriod : 0));
            }
    }

    public override void Settle(ParameterMap map, double[][] classes) =>
        Array.ForEach(classes, psi => Write(map.Coordinates, ToNatural(map.Coordinates, psi)[0], psi));

    public override double Distance(Coordinates coordinates, double[] psi, double[] other) =>
        ToNatural(coordinates, psi)[0].Zip(ToNatural(coordinates, other)[0], (a, b) => Math.Abs(a - b)).DefaultIfEmpty().Max();

    public override double[][] ToNatural(Coordinates coordinates, double[] psi) =>
        [
            [.. Parts(coordinates).SelectMany(each => each.Curve.Expand(psi.AsSpan(each.Part)))],
        ];

    public override void FromNatural(Coordinates coordinates, NaturalClass own, double[] psi) => Write(coordinates, own[this][0], psi);

    public override string? RefusesHold(ModelFrame frame, ParameterKey key, double value) =>
        MethodAt(frame, key.Row) switch
        {
            TransformMethod.Splines => "A spline's slopes are estimated through their shares, so none can be held by itself.",
            TransformMethod.Beta when value < 0 => "It must be 0 or more.",
            _ => null,
        };

    public override void Start(Coordinates coordinates, double[] psi, StartPlan plan) =>
        Write(coordinates, [.. Parts(coordinates).SelectMany(each => each.Curve.Identity)], psi);

    public override void Loosen(Coordinates coordinates, double[] psi, CounterRandom random)
    {
        foreach ((_, TransformCurve curve, Range part) in Parts(coordinates).Where(each => each.Curve is not BoxCoxCurve))
            curve.Contract(Array.ConvertAll(curve.Expand(psi.AsSpan(part)), value => Math.Max(value, 0.002))).CopyTo(psi.AsSpan(part));
    }

    public override void FindBounds(Boundaries bounds)
    {
        ModelFrame frame = bounds.Coordinates.Frame;
        double[] values = ToNatural(bounds.Coordinates, bounds.Psi(1))[0];
        Entry[] zeros =
        [
            .. Entries(frame)
                .Where(entry =>
                    MethodAt(frame, entry.Row) != TransformMethod.Boxcox
                    && values[entry.Row] < Negligible
                    && !bounds.IsHeld(new(1, this, entry.Row))
                ),
        ];
        if (zeros is [])
            return;
        bounds.Parameters.UnionWith(
            bounds.Where(_ => true).SelectMany(number => zeros.Select(entry => new ParameterKey(number, this, entry.Row)))
        );
        bounds.WarnOfAll(
            $"the transformation has {Wording.List(zeros.Select(entry => entry.Labels[0]))} at 0. It still rises, and the fit stands"
        );
    }

    public override LatentClass Save(LatentClass own, FittedClass fitted) =>
        own with { Transformation = fitted.Coefficients(this, Names(fitted.Frame)) };

    public override double[][] Load(SavedClass saved) =>
        [
            [
                .. Owners(saved.Target.Frame).SelectMany(outcome =>
                    IsSaved(saved.Model, outcome)
                        ? saved.Own.Transformation!.Where(c => c.Outcome == outcome.Name).Select(c => c.Estimate)
                        : outcome.Transform!.Curve.Identity
                ),
            ],
        ];

    public override bool HasSameTerms(FittedModel model, ModelFrame frame) =>
        OutcomeLists.AreSame(model.Classes[0].Transformation, Names(frame)) && Owners(frame).All(outcome => IsSaved(model, outcome));

    public override string? Fault(FittedModel model, LatentClass own)
    {
        IReadOnlyList<Coefficient>? first = model.Classes[0].Transformation;
        if (!SavedValues.Matches(own.Transformation, first, model.Transformations is not null))
            return SavedValues.OtherCoefficients;
        bool IsSound((Coefficient Own, Coefficient First) pair) =>
            pair.Own.Estimate == pair.First.Estimate && (pair.Own.Estimate >= 0 || pair.Own.Term == "lambda");
        return (own.Transformation ?? []).Zip(first ?? []).All(IsSound)
            ? null
            : "the transformation falls, or is not that of the other classes";
    }

    public override double[][] ReadTruth(Setting setting, ModelFrame frame)
    {
        double[] values = SavedValues.ReadList(setting, [.. Names(frame).Select(name => name.Term)]);
        if (values.Where((value, row) => value <= 0 && MethodAt(frame, row) != TransformMethod.Boxcox).Any())
            throw setting.Error("a transformation's slopes and shapes must be above 0.");
        NaturalClass given = NaturalClass.Empty.With(this, values);
        double[] Anchored(OutcomeDesign outcome) =>
            outcome.Transform!.Curve.Expand(outcome.Transform.Curve.Contract(Of(frame, given, outcome)));
        return [[.. Owners(frame).SelectMany(Anchored)]];
    }

    private static bool IsSaved(FittedModel model, OutcomeDesign outcome) =>
        model.TransformationOf(outcome.Name) is { } saved
        && outcome.Transform!.Describe(outcome.Name) is var own
        && saved.Method == own.Method
        && saved.Knots.Concat(saved.Anchors).SequenceEqual(own.Knots.Concat(own.Anchors))
        && model.Classes[0].Transformation!.Count(c => c.Outcome == outcome.Name) == outcome.Transform.Curve.Coefficients;

    private static int FirstRow(ModelFrame frame, OutcomeDesign outcome) =>
        Owners(frame).TakeWhile(other => other.Slot != outcome.Slot).Sum(other => other.Transform!.Curve.Coefficients);

    private static TransformMethod MethodAt(ModelFrame frame, int row) =>
        Owners(frame).Last(outcome => FirstRow(frame, outcome) <= row).Transform!.Terms.Method;

    private static IEnumerable<(string? Outcome, string Term)> Names(ModelFrame frame) =>
        from outcome in Owners(frame)
        from name in outcome.Transform!.Names
        select ((string?)outcome.Name, name);

    private static IEnumerable<(OutcomeDesign Outcome, TransformCurve Curve, Range Part)> Parts(Coordinates coordinates) =>
        Owners(coordinates.Frame)
            .Select(
                (outcome, i) => (outcome, outcome.Transform!.Curve, coordinates.Layout.Transform(i)..coordinates.Layout.Transform(i + 1))
            );

    private static void Write(Coordinates coordinates, double[] values, double[] psi)
    {
        foreach ((OutcomeDesign outcome, TransformCurve curve, Range part) in Parts(coordinates))
            curve.Contract(values.AsSpan(FirstRow(coordinates.Frame, outcome), curve.Coefficients)).CopyTo(psi.AsSpan(part));
    }
}
