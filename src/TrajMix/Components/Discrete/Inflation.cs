using TrajMix.Core;
using TrajMix.Formulas;
using TrajMix.Frames;
using TrajMix.Options;
using TrajMix.Parameters;

namespace TrajMix.Components;

/// <summary>The coefficients of the logit of an extra zero, for each outcome that has those.</summary>
internal sealed class Inflation() : ParameterKind("inflation")
{
    // The longest logit that a start keeps, as a root mean square.
    private const double Longest = 3;

    public static Inflation Kind { get; } = new();

    public override EqualParameters SharedBy => EqualParameters.Inflation;

    public override bool IsLinear => true;

    public override bool HasClosedStep => false;

    public override string TruthRequirement => "family = \"zip\" or \"zinb\"";

    public static OutcomeDesign[] Owners(ModelFrame frame) => [.. frame.Discrete.Where(outcome => outcome.Discrete!.Inflation is not null)];

    public override bool AppliesTo(ModelSpecification specification) => specification.Uses(Family.Zip, Family.Zinb);

    public override IEnumerable<Entry> Entries(ModelFrame frame) => OutcomeLists.Entries(frame, Names(frame));

    public override string[] LabelsWithOutcome(FittedModel model, Parameter parameter) =>
        OutcomeLists.LabelsWithOutcome(model.Classes[0].Inflation!, parameter);

    public override Range Place(Coordinates coordinates) => coordinates.Layout.Inflations;

    public override void AddTo(MapBuilder map)
    {
        OrthogonalBasis basis = map.Coordinates.Inflation.Basis;
        foreach (int[] members in map.Sharers(this))
            foreach ((int k, Range part) in Parts(map.Coordinates).Index())
            {
                double?[] held = [.. Enumerable.Range(k * basis.Columns, basis.Columns).Select(row => map.Held[members[0], this, row])];
                map.AddCoefficients(members, part.Start.Value, basis, held);
            }
    }

    public override double[][] ToNatural(Coordinates coordinates, double[] psi) =>
        [
            [.. Parts(coordinates).SelectMany(part => coordinates.Inflation.Coefficients(psi.AsSpan(part)))],
        ];

    public override void FromNatural(Coordinates coordinates, NaturalClass own, double[] psi)
    {
        foreach ((Range part, double[] coefficients) in Parts(coordinates).Zip(own[this][0].Chunk(coordinates.Inflation.Basis.Columns)))
            coordinates.Inflation.Combine(coefficients).CopyTo(psi.AsSpan(part));
    }

    public override string? RefusesHold(ModelFrame frame, ParameterKey key, double value) => null;

    public override void Start(Coordinates coordinates, double[] psi, StartPlan plan)
    {
        double logit = plan.EffectShare < 0.5 ? 0 : -1.5;
        foreach (Range part in Parts(coordinates))
            coordinates.Inflation.Project([.. coordinates.Frame.Order.Rows.Select(_ => logit)]).CopyTo(psi.AsSpan(part));
    }

    public override void Loosen(Coordinates coordinates, double[] psi, CounterRandom random)
    {
        foreach (Range part in Parts(coordinates))
            Dense.Scale(psi.AsSpan(part), Longest / Math.Max(Longest, Math.Sqrt(Dense.Dot(psi.AsSpan(part), psi.AsSpan(part)))));
    }

    public override void Perturb(Coordinates coordinates, double[] psi, double size, CounterRandom random)
    {
        foreach (ref double value in psi.AsSpan(Place(coordinates)))
            value += 0.5 * size * random.NextNormal();
    }

    public override LatentClass Save(LatentClass own, FittedClass fitted) =>
        own with { Inflation = fitted.Coefficients(this, Names(fitted.Frame)) };

    // A model without extra zeros starts one that has few.
    public override double[][] Load(SavedClass saved) =>
        [
            saved.Own.Inflation is { } known
                ? SavedValues.Pick(known, Names(saved.Target.Frame))
                : [.. Names(saved.Target.Frame).Select(name => name.Term == Term.Intercept ? -Longest : 0)],
        ];

    public override bool HasSameTerms(FittedModel model, ModelFrame frame) =>
        OutcomeLists.AreSame(model.Classes[0].Inflation, Names(frame));

    public override string? Fault(FittedModel model, LatentClass own) =>
        SavedValues.Matches(own.Inflation, model.Classes[0].Inflation, AppliesTo(model.Specification))
            ? null
            : SavedValues.OtherCoefficients;

    public override double[][] ReadTruth(Setting setting, ModelFrame frame) =>
        [SavedValues.ReadList(setting, [.. Names(frame).Select(name => name.Term)])];

    /// <summary>Each owner's entries of ψ.</summary>
    public static IEnumerable<Range> Parts(Coordinates coordinates) =>
        from each in coordinates.Shape.Discrete.Outcomes.Index()
        where each.Item.InflationColumns > 0
        select coordinates.Layout.Inflation(each.Index)..coordinates.Layout.Inflation(each.Index + 1);

    private static IEnumerable<(string? Outcome, string Term)> Names(ModelFrame frame) =>
        from outcome in Owners(frame)
        from column in frame.Inflation
        select ((string?)outcome.Name, column.Name);
}
