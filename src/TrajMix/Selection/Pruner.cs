using TrajMix.Components;
using TrajMix.Formulas;
using TrajMix.Options;
using TrajMix.Parameters;
using TrajMix.Specifications;

namespace TrajMix.Selection;

/// <summary>
/// Takes from one of a grid's models the options that apply only to others. What applies to no model at all is left in, to be refused
/// with its reason.
/// </summary>
internal sealed class Pruner
{
    private readonly ModelSpecification[] all;
    private readonly Dictionary<string, string?> subjects;
    private readonly EqualParameters shareable;
    private readonly HashSet<string> kinds;
    private readonly bool offersMasses,
        offersNormal;
    private readonly int mostClasses;

    public Pruner(ModelSpecification[] all)
    {
        this.all = all;
        subjects = all.SelectMany(own => own.Formulas)
            .Distinct()
            .ToDictionary(text => text, text => Formula.Parse(text).Random.Select(term => term.SubjectOption).FirstOrDefault());
        (offersMasses, offersNormal) = (all.Any(own => own.HasMasses), all.Any(own => !own.HasMasses));
        shareable = all.Aggregate(EqualParameters.None, (union, own) => union | Shareable(own));
        kinds = [.. all.SelectMany(KindsOf).Select(kind => kind.Name)];
        mostClasses = all.Max(own => WithOneKindOfEffects(own).Components);
    }

    public ModelSpecification Prune(ModelSpecification own)
    {
        own = WithoutSpareKnots(WithOneKindOfEffects(own));
        foreach (
            OptionEntry<ModelSpecification> option in SpecificationOptions.Unmet(own).Where(option => all.Any(option.Needs!.Value.IsMet))
        )
            own = option.Switch(own, on: false);
        bool single = own.Group is null && own.Components <= (own.Effects == RandomEffects.Symmetric ? 2 : 1),
            isSmaller = own.Group is null && own.Components < mostClasses;
        own = own with
        {
            // An alternative without random effects still has the others' subject.
            Subject = own.Subject ?? (HasBars(own) ? null : subjects.Values.FirstOrDefault(name => name is not null)),
            Equal = own.Equal & ((single && !own.HasMasses ? 0 : Shareable(own)) | ~shareable),
            Inflation = kinds.Contains(Inflation.Kind.Name) && !Inflation.Kind.AppliesTo(own) ? null : own.Inflation,
            Membership = single && isSmaller ? null : own.Membership,
            ClassTerms = isSmaller && own.ClassTerms?.Count == mostClasses ? [.. own.ClassTerms.Take(own.Components)] : own.ClassTerms,
        };
        string[] holds = [.. own.Fix?.Where(text => Applies(Hold.Parse(text), own, isSmaller)) ?? []];
        return own with
        {
            Fix = holds is [] ? null : holds,
            Reference = isSmaller && own.Reference > own.Components && own.Reference <= mostClasses ? null : own.Reference,
        };
    }

    // The model with masses or with classes, where the grid has both.
    private ModelSpecification WithOneKindOfEffects(ModelSpecification own)
    {
        if (own.HasMasses && offersNormal)
            return own with { Classes = 1, Common = null, Equal = 0 };
        return !own.HasMasses && offersMasses ? own with { Masses = null } : own;
    }

    private ModelSpecification WithoutSpareKnots(ModelSpecification own)
    {
        static bool HasSplines(ModelSpecification s, string? outcome)
        {
            string[] texts = [.. s.Transform ?? []],
                named = Array.FindAll(texts, text => OutcomeValues.Split(text).Outcome == outcome);
            IEnumerable<string> deciding = outcome is null ? texts : named is [] ? texts.Where(text => !text.Contains('=')) : named;
            return deciding.Any(text => TransformTerms.MethodIn(text) == TransformMethod.Splines);
        }
        bool Keeps(string knots) =>
            OutcomeValues.Split(knots).Outcome is var outcome
            && (HasSplines(own, outcome) || !all.Any(other => HasSplines(other, outcome)));
        static bool HasKnots(ModelSpecification s) => s.Hazard is not (null or HazardForm.Weibull);
        return own with
        {
            Transform = own.HasTransform ? own.Transform : null,
            TransformKnots = own.TransformKnots?.Where(Keeps).ToArray() is [_, ..] kept ? kept : null,
            HazardKnots = HasKnots(own) || !all.Any(HasKnots) ? own.HazardKnots : null,
        };
    }

    private bool Applies(Hold hold, ModelSpecification own, bool isSmaller)
    {
        if (kinds.Contains(hold.Kind) && KindsOf(own).All(kind => kind.Name != hold.Kind))
            return false;
        if (!isSmaller || hold.Class > mostClasses)
            return true;
        bool lacksOtherClass = own.Reference > own.Components || hold.Class == own.ReferenceAmong(own.Components) + 1;
        return !(hold.Class > own.Components) && !(hold.Kind == MembershipLogit.Kind.Name && lacksOtherClass);
    }

    private bool HasBars(ModelSpecification own) => own.Formulas.Any(text => subjects[text] is not null);

    private IEnumerable<ParameterKind> KindsOf(ModelSpecification own) =>
        ParameterKinds
            .Of(own)
            .Where(kind => (kind != EffectCovariance.Kind || HasBars(own)) && (kind != MembershipLogit.Kind || own.Membership is not null));

    private EqualParameters Shareable(ModelSpecification own) =>
        KindsOf(own).Aggregate(EqualParameters.None, (union, kind) => union | kind.SharedBy);
}
