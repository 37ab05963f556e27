using TrajMix.Core;
using TrajMix.Formulas;
using TrajMix.Frames;
using TrajMix.Options;
using TrajMix.Parameters;

namespace TrajMix.Components;

/// <summary>
/// The log hazard ratios, cause by cause. Their entries of ψ also hold each baseline's level, which is the intercept of the same linear
/// predictor.
/// </summary>
internal sealed class EventEffects() : ParameterKind("event")
{
    // The longest linear predictor that a start keeps, as a root mean square.
    private const double Longest = 3;

    public static EventEffects Kind { get; } = new();

    public override bool IsLinear => true;

    public override bool HasClosedStep => false;

    public override string TruthRequirement => "covariates in a Surv() formula";

    public static IEnumerable<(string? Outcome, string Term)> Names(ModelFrame frame) =>
        from cause in frame.Event?.Causes ?? []
        from column in frame.Event!.Covariates
        select ((string?)cause, column.Name);

    /// <summary>Whether all classes share the column's coefficient. Masses differ only in the hazard's level.</summary>
    public static bool IsCommon(ModelFrame frame, DesignColumn column) =>
        column.TermKey == Term.Intercept
            ? frame.Specification.Equal.HasFlag(EqualParameters.Hazard)
            : frame.Specification.HasMasses || frame.Terms.CommonKeys.Contains(column.TermKey);

    /// <summary>One cause's part of a class's natural form.</summary>
    public static double[] Of(ModelFrame frame, NaturalClass own, int cause)
    {
        int count = frame.Event!.Covariates.Count();
        return count == 0 ? [] : own[Kind][0][(cause * count)..((cause + 1) * count)];
    }

    public override bool AppliesTo(ModelSpecification specification) => specification.HasEvent;

    public override IEnumerable<Entry> Entries(ModelFrame frame) => BaselineHazard.ByCause(frame, Names(frame));

    public override Range Place(Coordinates coordinates) => coordinates.Layout.Events;

    public override void AddTo(MapBuilder map)
    {
        (ModelFrame frame, EventCoordinates own) = (map.Coordinates.Frame, map.Coordinates.Event!);
        int[] order = [.. Enumerable.Range(0, own.Columns.Length).OrderBy(c => IsCommon(frame, own.Columns[c]))];
        OrthogonalBasis basis = own.Space.Subspace(Array.ConvertAll(order, c => own.Columns[c]), null);
        for (int k = 0; k < own.Shape.Causes; k++)
        {
            int firstRow = k * (order.Length - 1);
            var predictor = new LinearPredictor(
                basis,
                map.Coordinates.Layout.Event(k),
                own.Columns.Count(column => !IsCommon(frame, column))
            )
            {
                Held = (g, c) => order[c] == 0 ? null : map.Held[g, this, firstRow + order[c] - 1],
                Origin = new double[own.Space.Rank],
            };
            var space = new MeanSpace(map, predictor);
            space.AddShared();
            for (int unit = 0; unit < map.Classes / map.Sides; unit++)
                space.AddOwn(unit);
        }
    }

    public override double[][] ToNatural(Coordinates coordinates, double[] psi) =>
        [
            [.. Parts(coordinates).SelectMany(part => coordinates.Event!.Coefficients(psi.AsSpan(part)).Skip(1))],
        ];

    public override void FromNatural(Coordinates coordinates, NaturalClass own, double[] psi)
    {
        foreach ((int k, Range part) in Parts(coordinates).Index().Where(_ => coordinates.Event!.Columns.Length > 0))
        {
            double intercept = coordinates.Event!.FromBaseline(k, BaselineHazard.Of(coordinates.Frame, own, k)).Intercept;
            coordinates.Event.Space.Combine([intercept, .. Of(coordinates.Frame, own, k)]).CopyTo(psi.AsSpan(part));
        }
    }

    public override string? RefusesHold(ModelFrame frame, ParameterKey key, double value) => null;

    public override IEnumerable<ParameterKey> HeldWith(ModelFrame frame, ParameterKey key) =>
        IsCommon(frame, ColumnOf(frame, key.Row)) ? InEveryClass(frame, key) : [key];

    // A steep Weibull hazard is rightly far from the pooled level at the unit of time, so its shape is loosened with it.
    public override void Loosen(Coordinates coordinates, double[] psi, CounterRandom random)
    {
        foreach ((int k, Range part) in Parts(coordinates).Index())
        {
            double length = Math.Sqrt(Dense.Dot(psi.AsSpan(part), psi.AsSpan(part)));
            if (length <= Longest)
                continue;
            Dense.Scale(psi.AsSpan(part), Longest / length);
            if (coordinates.Shape.Event.Splines[k] == 0)
                psi[coordinates.Layout.HazardShape(k)] = Math.Min(
                    psi[coordinates.Layout.HazardShape(k)],
                    -Math.Log(coordinates.Event!.LogTimeSpread)
                );
        }
    }

    public override void Perturb(Coordinates coordinates, double[] psi, double size, CounterRandom random)
    {
        foreach (Range part in Parts(coordinates))
            psi[part.Start] += 0.5 * size * random.NextNormal();
    }

    // A ratio beyond e^12 between a column's two values is one on its way to infinity, since one of them has no events.
    public override void FindBounds(Boundaries bounds)
    {
        ModelFrame frame = bounds.Coordinates.Frame;
        foreach (Entry entry in Entries(frame))
        {
            DesignColumn column = ColumnOf(frame, entry.Row);
            double reach = (column.Values.Max() - column.Values.Min()) / (column.Values.Distinct().Take(3).Count() == 2 ? 12 : 60);
            int[] numbers = bounds.Where(number =>
                !bounds.IsHeld(new(number, this, entry.Row))
                && !bounds.Parameters.Contains(new(number, this, entry.Row))
                && Math.Abs(ToNatural(bounds.Coordinates, bounds.Psi(number))[0][entry.Row]) * reach > 1
            );
            bounds.Parameters.UnionWith(numbers.Select(number => new ParameterKey(number, this, entry.Row)));
            bounds.Warn(
                numbers,
                $"the hazard ratio of {entry.Labels[0]} heads for 0 or infinity, since it separates the subjects with events from others. "
                    + (IsCommon(frame, column) || bounds.AreAll(numbers) ? "Merge levels, or remove it" : "Try it in --common")
            );
        }
    }

    public override LatentClass Save(LatentClass own, FittedClass fitted) =>
        own with
        {
            Event = fitted.Coefficients(this, Names(fitted.Frame)),
        };

    public override double[][] Load(SavedClass saved) => [SavedValues.Pick(saved.Own.Event ?? [], Names(saved.Target.Frame))];

    public override bool HasSameTerms(FittedModel model, ModelFrame frame) =>
        frame.Event!.Columns.Count == 0 || OutcomeLists.AreSame(model.Classes[0].Event, Names(frame));

    public override string? Fault(FittedModel model, LatentClass own) =>
        SavedValues.Matches(own.Event, model.Classes[0].Event, model.Event is not null) ? null : SavedValues.OtherCoefficients;

    public override double[][] ReadTruth(Setting setting, ModelFrame frame) =>
        [SavedValues.ReadList(setting, [.. Entries(frame).Select(entry => entry.Labels[0])])];

    private static DesignColumn ColumnOf(ModelFrame frame, int row) => frame.Event!.Columns[1 + (row % (frame.Event.Columns.Count - 1))];

    private static IEnumerable<Range> Parts(Coordinates coordinates) =>
        Enumerable.Range(0, coordinates.Shape.Event.Causes).Select(k => coordinates.Layout.Event(k)..coordinates.Layout.Event(k + 1));
}
