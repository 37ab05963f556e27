using TrajMix.Core;
using TrajMix.Formulas;
using TrajMix.Frames;
using TrajMix.Options;
using TrajMix.Parameters;

namespace TrajMix.Components;

/// <summary>β, outcome by outcome. In ψ it is the distance of the class's mean from the pooled fit.</summary>
internal sealed class FixedEffects() : ParameterKind("fixed")
{
    public static FixedEffects Kind { get; } = new();

    public override bool IsLinear => true;

    public override bool IsInOutcomeUnits => true;

    public static IEnumerable<(string? Outcome, string Term)> Names(ModelFrame frame) =>
        frame.FixedColumns.Select(each => ((string?)each.Outcome.Name, each.Column.Name));

    public override IEnumerable<Entry> Entries(ModelFrame frame) =>
        List(frame.FixedColumns.Select(each => ParameterNames.Label(each.Outcome.Name, each.Column.Name, frame.Outcomes.Count > 1)));

    public override string[] LabelsWithOutcome(FittedModel model, Parameter parameter)
    {
        Coefficient coefficient = model.Classes[0].Fixed[parameter.Row];
        return [ParameterNames.Label(coefficient.Outcome!, coefficient.Term, severalOutcomes: true)];
    }

    public override Range Place(Coordinates coordinates) => coordinates.Layout.Means..coordinates.Layout.Factors;

    public override void AddTo(MapBuilder map)
    {
        LinearPredictor MeanOf(OutcomeBasis outcome, int firstRow) =>
            new(outcome.Fixed, map.Coordinates.Layout.Mean(outcome.Slot), outcome.ClassSpecificCount)
            {
                Held = (g, column) => map.Held[g, this, firstRow + outcome.FixedOrder[column]],
                Origin = outcome.PooledFit,
                Scale = outcome.Scale,
            };
        MeanSpace[] outcomes =
        [
            .. map.Coordinates.Outcomes.Select((own, j) => new MeanSpace(map, MeanOf(own, map.Coordinates.Frame.FirstFixed(j)))),
        ];
        Array.ForEach(outcomes, outcome => outcome.AddShared());
        map.FirstOwnMean = map.Columns.Count;
        for (int unit = 0; unit < map.Classes / map.Sides; unit++)
            foreach (MeanSpace outcome in outcomes)
                outcome.AddOwn(unit);
    }

    public override double[][] ToNatural(Coordinates coordinates, double[] psi)
    {
        List<double> beta = [];
        foreach (OutcomeBasis outcome in coordinates.Outcomes)
        {
            double[] mean = [.. outcome.PooledFit];
            Dense.AddScaled(mean, outcome.Scale, psi.AsSpan(coordinates.Layout.Mean(outcome.Slot), mean.Length));
            double[] coefficients = outcome.Fixed.Coefficients(outcome.Fixed.Project(mean));
            Array.Sort([.. outcome.FixedOrder], coefficients);
            beta.AddRange(coefficients);
        }
        return [[.. beta]];
    }

    public override void FromNatural(Coordinates coordinates, NaturalClass own, double[] psi)
    {
        foreach ((int j, OutcomeBasis outcome) in coordinates.Outcomes.Index())
        {
            int first = coordinates.Frame.FirstFixed(j);
            Span<double> mean = psi.AsSpan(coordinates.Layout.Mean(outcome.Slot), coordinates.Shape.DesignColumns);
            outcome.Fixed.AddPoint(mean, outcome.Fixed.Combine(Array.ConvertAll(outcome.FixedOrder, c => own.Fixed[first + c])));
            Dense.AddScaled(mean, -1, outcome.PooledFit);
            Dense.Scale(mean, 1 / outcome.Scale);
        }
    }

    public override string? RefusesHold(ModelFrame frame, ParameterKey key, double value) =>
        (IsCommon(frame, key), frame.Specification.Effects, key.Class) switch
        {
            (false, RandomEffects.Npml, 0) =>
                "That is the weighted mean of the masses, which no single parameter sets. Hold a mass's own coefficient.",
            (false, RandomEffects.Symmetric, > 0) =>
                "A mirrored mass moves with its partner and with the centre. Hold the centre, whose name begins with 'overall'.",
            _ => null,
        };

    // Under mirrored masses a held value is the centre's, which every class shares.
    public override IEnumerable<ParameterKey> HeldWith(ModelFrame frame, ParameterKey key) =>
        key.Class == 0 || IsCommon(frame, key) ? InEveryClass(frame, key) : [key];

    public override IEnumerable<int> HeldClasses(ModelSpecification specification) =>
        specification.Effects == RandomEffects.Symmetric ? [0] : base.HeldClasses(specification);

    public override bool ShowsHold(ModelFrame frame, ParameterKey key) =>
        IsCommon(frame, key) || (frame.Specification.Effects == RandomEffects.Symmetric) == (key.Class == 0);

    public override void Perturb(Coordinates coordinates, double[] psi, double size, CounterRandom random)
    {
        foreach (ref double mean in psi.AsSpan(Place(coordinates)))
            mean += size * random.NextNormal() * 0.5 / Math.Sqrt(coordinates.Shape.DesignColumns);
    }

    public override void FindBounds(Boundaries bounds) => Separation.Find(bounds);

    public override LatentClass Save(LatentClass own, FittedClass fitted) =>
        own with { Fixed = fitted.Coefficients(this, Names(fitted.Frame)) };

    public override double[][] Load(SavedClass saved) => [SavedValues.Pick(saved.Own.Fixed, Names(saved.Target.Frame))];

    public override bool HasSameTerms(FittedModel model, ModelFrame frame) =>
        SavedValues.HaveTerms(model.Classes[0].Fixed, Names(frame).Select(name => name.Term));

    public override string? Fault(FittedModel model, LatentClass own) =>
        SavedValues.Matches(own.Fixed, model.Classes[0].Fixed, expected: true) ? null : SavedValues.OtherCoefficients;

    public override double[][] ReadTruth(Setting setting, ModelFrame frame) =>
        [SavedValues.ReadList(setting, [.. Names(frame).Select(name => name.Term)])];

    private static bool IsCommon(ModelFrame frame, ParameterKey key)
    {
        (OutcomeDesign outcome, DesignColumn column) = frame.FixedColumns[key.Row];
        return frame.IsCommon(outcome, column);
    }
}
