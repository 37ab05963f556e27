using TrajMix.Formulas;
using TrajMix.Options;

namespace TrajMix.Specifications;

/// <summary>Refuses options that have no meaning together. Every other combination is a model.</summary>
internal static class SpecificationRules
{
    private const EqualParameters AllEqual = (EqualParameters)(2 * (int)EqualParameters.HazardShape) - 1;

    public static void Check(ModelTerms terms)
    {
        ModelSpecification s = terms.Specification;
        Refuse(
            !Enum.IsDefined(s.Family)
                || !Enum.IsDefined(s.Serial)
                || !Enum.IsDefined(s.Outcomes)
                || !Enum.IsDefined(s.Effects)
                || !Enum.IsDefined(s.WeightType ?? default)
                || !Enum.IsDefined(s.Order ?? default)
                || !Enum.IsDefined(s.Hazard ?? default)
                || (s.Equal & ~AllEqual) != 0,
            "The specification holds a number that is not a member of its enumeration. Use the named members."
        );
        Refuse(s.Classes < 1, $"--classes is {s.Classes}. Ask for 1 or more.");
        Refuse(
            s.Serial != SerialCorrelation.None && s.Time is null,
            $"--serial {s.Serial.ToString().ToLowerInvariant()} needs the visit times. Name their column with --time."
        );
        CheckFamilies(terms, s);
        CheckMasses(terms, s);
        CheckEqualities(terms, s);
        CheckClassTerms(terms, s);
        Refuse(s.Reference < 1 || s.Reference > s.Components, $"--reference is {s.Reference}. Name a class from 1 to {s.Components}.");
        if (SpecificationOptions.Unmet(s).FirstOrDefault() is { } option)
            throw new InputException(option.Needs!.Value.Message);
        Refuse(
            s.Group is not null && s.HasMasses,
            "--group gives the classes, and under masses each mass is a class. Remove one of the two."
        );
        Refuse(s.WeightType is not null && s.Weights is null, "--weight-type says what the weights are. Add --weights, or remove it.");
        Refuse(s.Priors is not null && s.Group is null, "--priors applies to known classes. Add --group, or remove it.");
        Refuse(
            s.Priors is not null && s.Membership is not null,
            "--priors and --membership would both set the class probabilities. Remove one."
        );
        Refuse(
            s.Membership is not null && s.Components == 1,
            "--membership has nothing to explain with one class. Ask for --classes 2 or more."
        );
        Refuse(
            s.Membership is not null && s is { Effects: RandomEffects.Symmetric, Masses: 2 },
            "--membership has nothing to explain with one symmetric pair, whose weights are both ½. Ask for --masses 4 or more."
        );
    }

    private static void CheckFamilies(ModelTerms terms, ModelSpecification s)
    {
        const string NoErrors = "the errors of a continuous outcome, and the model has none.";
        Refuse(
            !terms.HasContinuous && s.Serial != SerialCorrelation.None,
            $"--serial correlates {NoErrors} Remove it; a random slope makes near visits more alike."
        );
        Refuse(!terms.HasContinuous && s.Variance is not null, $"--variance scales {NoErrors} Remove it; for counts, try --family negbin.");
        Refuse(!terms.HasContinuous && s.Equal.HasFlag(EqualParameters.Residual), $"--equal residual shares {NoErrors} Remove the word.");
        Refuse(
            s.Equal.HasFlag(EqualParameters.Dispersion) && !s.Uses(Family.Negbin, Family.Zinb),
            "--equal dispersion needs a negative binomial outcome. Add --family negbin or zinb, or remove the word."
        );
        Refuse(
            s.Equal.HasFlag(EqualParameters.Inflation) && terms.Inflation is null,
            "--equal inflation needs extra zeros. Add --family zip or zinb, or remove the word."
        );
    }

    private static void CheckMasses(ModelTerms terms, ModelSpecification s)
    {
        if (!s.HasMasses)
        {
            Refuse(s.Masses is not null, "--masses applies to nonparametric random effects. Add --effects npml or --effects symmetric.");
            return;
        }
        string effects = $"--effects {s.Effects.ToString().ToLowerInvariant()}";
        Refuse(s.Masses is null or < 1, $"{effects} needs the number of points. Give 1 or more with --masses.");
        Refuse(
            s.Effects == RandomEffects.Symmetric && s.Masses % 2 != 0,
            $"{effects} puts the masses in pairs. Give an even number with --masses."
        );
        Refuse(
            s.Classes > 1,
            $"Under {effects} each mass is already a class, so classes of masses cannot be told apart. Remove --classes."
        );
        Refuse(!terms.HasRandomTerms, $"{effects} needs random effects. Add a term such as (1 | id) to the formula.");
        Refuse(
            terms.Outcomes.Any(outcome => outcome.Formula.Random.Any(term => !term.Correlated)),
            $"Under {effects} the masses are free points, with no covariance to make diagonal. Write | in place of ||."
        );
        Refuse(s.Common is not null, $"Under {effects} every term that is not random is already common. Remove --common.");
        Refuse(s.Equal != EqualParameters.None, $"Under {effects} the masses already share everything but their place. Remove --equal.");
    }

    private static void CheckClassTerms(ModelTerms terms, ModelSpecification s)
    {
        if (terms.ClassTerms.Count == 0)
            return;
        Refuse(
            terms.ClassTerms.Count != s.Components,
            $"--class-terms is given {Wording.Count(terms.ClassTerms.Count, "time")}, for {Wording.Count(s.Components, "class", "classes")}. "
                + "Give it once for each class."
        );
        Refuse(
            s.Effects == RandomEffects.Symmetric,
            "Mirrored masses come in pairs about one curve, so they cannot have terms of their own. Remove --class-terms, or use --effects npml."
        );
        foreach (Term term in terms.FixedTerms.Where(terms.IsCommon))
            Refuse(
                terms.ClassTerms.DistinctBy(own => own.Columns(term.Key)).Count() > 1 || terms.ClassTerms[0].CutsShort(term),
                $"{term.Label} is common to all classes, and --class-terms keeps it in only some, or only in part. List it in all of them or in none."
            );
        Refuse(
            terms.CommonKeys.Contains(Term.Intercept) && !terms.ClassTerms.All(own => own.Keeps(Term.Intercept)),
            "The intercept is common to all classes, and --class-terms removes it from one. Remove the 0."
        );
    }

    private static void CheckEqualities(ModelTerms terms, ModelSpecification s)
    {
        Refuse(
            s.Equal.HasFlag(EqualParameters.Random | EqualParameters.RandomShape),
            "--equal has both random (one D) and random-shape (one D up to a factor). Keep one of them."
        );
        Refuse(
            (s.Equal & (EqualParameters.Random | EqualParameters.RandomShape)) != 0 && !terms.HasRandomTerms,
            "--equal random and random-shape need random effects. Add a term such as (1 | id), or remove the word."
        );
        Refuse(
            s.Equal.HasFlag(EqualParameters.Hazard | EqualParameters.HazardShape),
            "--equal has both hazard (one baseline) and hazard-shape (one baseline up to a factor). Keep one of them."
        );
        Refuse(
            (s.Equal & (EqualParameters.Hazard | EqualParameters.HazardShape)) != 0 && terms.Event is null,
            "--equal hazard and hazard-shape need an event. Add a formula such as 'Surv(time, status) ~ 1', or remove the word."
        );
        Refuse(
            s.Equal.HasFlag(EqualParameters.Serial) && s.Serial == SerialCorrelation.None,
            "--equal serial needs a serial correlation. Add --serial, or remove the word."
        );
        Refuse(
            s.Equal.HasFlag(EqualParameters.Variance) && s.Variance is null,
            "--equal variance needs a variance function. Add --variance, or use --equal residual for one error variance in all classes."
        );
        Refuse(
            s.Equal.HasFlag(EqualParameters.Df) && !s.HasHeavyTails,
            "--equal df needs degrees of freedom. Add --family t, or remove the word."
        );
    }

    private static void Refuse(bool condition, string message)
    {
        if (condition)
            throw new InputException(message);
    }
}
