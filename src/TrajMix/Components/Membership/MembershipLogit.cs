using TrajMix.Core;
using TrajMix.Frames;
using TrajMix.Options;
using TrajMix.Parameters;

namespace TrajMix.Components;

/// <summary>
/// The coefficients of a class's log odds. Without covariates there is one, and only the weight that it gives is reported.
/// </summary>
internal sealed class MembershipLogit() : ParameterKind("membership")
{
    public static MembershipLogit Kind { get; } = new();

    public override bool IsLinear => true;

    public override string TruthKey => "logit";

    public override string TruthRequirement => "membership";

    /// <summary>The number of a class, with that of its mirror image if it has one.</summary>
    public static int[] Unit(ModelSpecification specification, int number) =>
        specification.Effects == RandomEffects.Symmetric ? [number - ((number + 1) % 2), number + (number % 2)] : [number];

    /// <summary>Draws the class of a subject of the frame, given what else is known of it, as a log-likelihood by class.</summary>
    public static int Draw(
        ModelFrame frame,
        IReadOnlyList<NaturalClass> classes,
        int subject,
        CounterRandom random,
        Func<int, double> known
    )
    {
        double LogOdds(double[] logit) =>
            frame.Membership.Count == 0 ? logit[0] : frame.Membership.Select((column, c) => logit[c] * column.Values[subject]).Sum();
        double[] chances = [.. classes.Select((own, g) => LogOdds(own.Logit) + known(g))];
        Softmax.Apply(chances);
        return random.NextIndex(chances);
    }

    public override IEnumerable<Entry> Entries(ModelFrame frame) => List(Terms(frame));

    public override Range Place(Coordinates coordinates) => 0..coordinates.Shape.MembershipColumns;

    public override void AddTo(MapBuilder map)
    {
        OrthogonalBasis basis = map.Coordinates.Membership.Basis;
        foreach (int unit in Enumerable.Range(0, map.Classes / map.Sides).Where(unit => unit != map.ReferenceUnit))
        {
            int[] members = map.Members(unit);
            double?[] held = [.. Enumerable.Range(0, basis.Columns).Select(c => map.Held[members[0], this, c])];
            Array.ForEach(members, g => map.Places[g].Logit = held[0] is null ? map.Columns.Count : -1);
            map.AddCoefficients(members, 0, basis, held);
        }
    }

    // The logits are free up to a common shift.
    public override void Settle(ParameterMap map, double[][] classes)
    {
        double[] reference = classes[((map.ReferenceUnit + 1) * map.Sides) - 1][Place(map.Coordinates)];
        Array.ForEach(classes, psi => Dense.AddScaled(psi, -1, reference));
    }

    public override double[][] ToNatural(Coordinates coordinates, double[] psi) =>
        [coordinates.Membership.Coefficients(psi.AsSpan(Place(coordinates)))];

    public override void FromNatural(Coordinates coordinates, NaturalClass own, double[] psi) =>
        coordinates.Membership.Combine(own.Logit).CopyTo(psi, 0);

    public override string? RefusesHold(ModelFrame frame, ParameterKey key, double value)
    {
        ModelSpecification s = frame.Specification;
        if (s.Order is not null)
            return "Log odds are held between two classes that keep their numbers, and --order would change those. Remove it.";
        return HeldClasses(s).Contains(key.Class) ? null : "Log odds are against that class, so its own are 0. Choose another --reference.";
    }

    public override IEnumerable<int> HeldClasses(ModelSpecification specification) =>
        base.HeldClasses(specification).Except(Unit(specification, specification.ReferenceAmong(specification.Components) + 1));

    public override IEnumerable<ParameterKey> HeldWith(ModelFrame frame, ParameterKey key) =>
        Unit(frame.Specification, key.Class).Select(number => key with { Class = number });

    public override LatentClass Save(LatentClass own, FittedClass fitted) =>
        fitted.Frame.Membership.Count == 0 ? own : own with { Membership = fitted.Coefficients(this, Names(fitted.Frame)) };

    public override double[][] Load(SavedClass saved)
    {
        ModelFrame frame = saved.Target.Frame;
        double[] logit =
            saved.Own.Membership is { } coefficients && frame.Membership.Count > 0
                ? SavedValues.Pick(coefficients, Names(frame))
                : [Math.Log(Math.Max(saved.Own.Weight, 1e-300)), .. new double[Math.Max(0, frame.Membership.Count - 1)]];
        return [logit];
    }

    public override bool HasSameTerms(FittedModel model, ModelFrame frame) =>
        SavedValues.HaveTerms(model.Classes[0].Membership, Terms(frame));

    public override string? Fault(FittedModel model, LatentClass own) =>
        SavedValues.Matches(own.Membership, model.Classes[0].Membership, model.Specification.Membership is not null)
            ? null
            : SavedValues.OtherCoefficients;

    public override double[][] ReadTruth(Setting setting, ModelFrame frame) => [SavedValues.ReadList(setting, [.. Terms(frame)])];

    private static IEnumerable<string> Terms(ModelFrame frame) => frame.Membership.Select(column => column.Name);

    private static IEnumerable<(string?, string)> Names(ModelFrame frame) => Terms(frame).Select(term => ((string?)null, term));
}
