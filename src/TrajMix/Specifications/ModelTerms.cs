using TrajMix.Formulas;

namespace TrajMix.Specifications;

/// <summary>One outcome with the formula that it came from.</summary>
internal sealed record OutcomeTerms(Expression Response, Formula Formula, CensoringOptions Censoring, DiscreteTerms? Discrete)
{
    /// <summary>Null unless it has an estimated transformation.</summary>
    public TransformTerms? Transform { get; init; }

    public bool HasLinearMean => Discrete is null && Transform is null;

    public string Name => Response is Name column ? column.Value : Response.Label;

    /// <summary>The variables of its formula's right side, and of its extra zeros.</summary>
    public IEnumerable<Expression> Covariates => Formula.Covariates.Concat(Discrete?.Inflation?.Variables ?? []);
}

/// <summary>A specification with all its text parsed, and checked as far as is possible without data.</summary>
internal sealed class ModelTerms
{
    public ModelTerms(ModelSpecification specification)
    {
        Specification = specification;
        if (specification.Formulas is not [_, ..])
            throw new InputException("There is no formula. Give one, such as -f 'y ~ time + (time | id)'.");
        Formula[] all = [.. specification.Formulas.Select(Formula.Parse)],
            formulas = Array.FindAll(all, formula => !formula.IsEvent);
        Event = EventTerms.For(specification, all);
        Expression[] responses = [.. formulas.SelectMany(formula => formula.Outcomes)];
        DiscreteTerms?[] discrete = DiscreteTerms.For(specification, responses);
        CensoringOptions[] censoring = CensoringOptions.For(specification, responses, discrete);
        TransformTerms?[] transforms = TransformTerms.For(specification, responses, discrete);
        Outcomes =
        [
            .. formulas
                .SelectMany(formula => formula.Outcomes.Select(response => (response, formula)))
                .Select((own, j) => new OutcomeTerms(own.response, own.formula, censoring[j], discrete[j]) { Transform = transforms[j] }),
        ];
        CheckOutcomes();

        SubjectInFormula = FindSubject(formulas);
        SubjectColumns = SubjectInFormula is null ? specification.Subject!.Split(':') : [.. SubjectInFormula.Select(name => name.Value)];
        Variance = specification.Variance is null ? null : ParseVariance(specification.Variance);
        Membership = specification.Membership is null ? null : ParseMembership(specification.Membership);
        CommonKeys = specification.Common is null ? [] : ParseCommon(specification.Common, all);
        ClassTerms = [.. specification.ClassTerms?.Select(text => new ClassTerms(text, formulas)) ?? []];
        Holds = [.. specification.Fix?.Select(Hold.Parse) ?? []];
        Notes =
        [
            .. FormulaNotes.Of(specification, all),
            .. FormulaNotes.OfUnkeptTerms(FixedTerms.Where(term => !IsCommon(term)), ClassTerms, specification.Time),
        ];
        SpecificationRules.Check(this);
        Limits.CheckModel(this);
    }

    public ModelSpecification Specification { get; }

    public IReadOnlyList<OutcomeTerms> Outcomes { get; }

    /// <summary>Null without a Surv() formula.</summary>
    public EventTerms? Event { get; }

    /// <summary>The subject as a bar names it; null when the model has no random effects.</summary>
    public IReadOnlyList<Name>? SubjectInFormula { get; }

    /// <summary>The columns that together name the subject, from the bar or --subject.</summary>
    public IReadOnlyList<string> SubjectColumns { get; }

    /// <summary>A call of ident, power or exp with one argument.</summary>
    public Call? Variance { get; }

    /// <summary>The variable that it reads.</summary>
    public Expression? VarianceCovariate =>
        Variance?.Function == "ident" ? Variance with { Function = "factor" } : Variance?.Arguments[0].Value;

    public TermList? Membership { get; }

    /// <summary>The keys of the fixed terms that all classes share.</summary>
    public HashSet<string> CommonKeys { get; }

    /// <summary>One for each class, or none.</summary>
    public IReadOnlyList<ClassTerms> ClassTerms { get; }

    public IReadOnlyList<Hold> Holds { get; }

    /// <summary>The fixed terms of all the formulas, each once, without the intercept.</summary>
    public IEnumerable<Term> FixedTerms => Outcomes.SelectMany(outcome => outcome.Formula.Fixed.Terms).DistinctBy(term => term.Key);

    /// <summary>Where a formula may not mean what its writer expects.</summary>
    public IReadOnlyList<string> Notes { get; }

    public bool HasRandomTerms => SubjectInFormula is not null;

    public bool HasContinuous => Outcomes.Any(outcome => outcome.Discrete is null);

    public bool HasDiscrete => Outcomes.Any(outcome => outcome.Discrete is not null);

    /// <summary>The terms of the logit of an extra zero; null if no outcome has those.</summary>
    public TermList? Inflation => Outcomes.Select(outcome => outcome.Discrete?.Inflation).FirstOrDefault(terms => terms is not null);

    public bool HasOffset => Outcomes.Any(outcome => outcome.Formula.Fixed.Offsets.Any());

    public bool HoldsAny(string kind) => Holds.Any(hold => hold.Kind == kind);

    /// <summary>Whether no class has a coefficient of its own for a fixed term.</summary>
    public bool IsCommon(Term term) =>
        Specification.HasMasses
            ? !Outcomes.SelectMany(outcome => outcome.Formula.Random).SelectMany(bar => bar.Terms.Terms).Any(other => other.Key == term.Key)
            : CommonKeys.Contains(term.Key);

    private void CheckOutcomes()
    {
        HashSet<string> seen = [];
        foreach (OutcomeTerms outcome in Outcomes)
        {
            if (!seen.Add(outcome.Name))
                throw outcome.Response.Error($"{outcome.Name} is an outcome twice. Give each outcome once.");
            if (outcome.Covariates.FirstOrDefault(covariate => covariate.Label == outcome.Response.Label) is { } itself)
                throw itself.Error($"{outcome.Name} cannot explain itself. Remove it from the right side.");
        }
    }

    private IReadOnlyList<Name>? FindSubject(Formula[] formulas)
    {
        RandomTerm[] bars = [.. formulas.SelectMany(formula => formula.Random)];
        string subject = Specification.Subject
            ?? bars.FirstOrDefault()?.SubjectOption
            ?? throw new InputException(
                "Nothing says which rows belong to one subject. Add random effects such as (1 | id) to the formula, or name the column with --subject."
            );
        bool Agrees(RandomTerm bar) => bar.SubjectOption.Split(':').ToHashSet().SetEquals(subject.Split(':'));
        return Array.Find(bars, bar => !Agrees(bar)) is { } other
            ? throw other.Subject[0].Error(
                $"the subject is already {Wording.Quote(subject)}, and a model has only one level of grouping. Use the same column throughout."
            )
            : bars.FirstOrDefault()?.Subject;
    }

    private static Call ParseVariance(string text)
    {
        Expression expression = Parser.Parse(text, "--variance");
        return expression is Call { Function: "ident" or "power" or "exp", Arguments: [{ Name: null }] } call
            ? call
            : throw expression.Source.Error(0, "this is not a variance function. Write ident(COL), power(COL) or exp(COL).");
    }

    private static TermList ParseMembership(string text)
    {
        Expression expression = Parser.Parse(text, "--membership");
        var terms = new TermList(expression);
        return terms.HasIntercept
            ? terms
            : throw expression.Source.Error(0, "the membership model always has an intercept. Remove the 0 or -1.");
    }

    private static HashSet<string> ParseCommon(string text, Formula[] formulas)
    {
        Expression expression = Parser.Parse(text, "--common");
        var common = new TermList(expression);
        Term[] available = [.. formulas.SelectMany(formula => formula.Fixed.Terms).DistinctBy(term => term.Key)];
        if (common.Terms.ExceptBy(available.Select(term => term.Key), term => term.Key).FirstOrDefault() is { } unknown)
            throw unknown
                .Variables[0]
                .Error(
                    $"{unknown.Label} is not a fixed term of any formula. "
                        + $"{Wording.Suggestion(unknown.Label, available.Select(term => term.Label))}Add it to a formula, or remove it here."
                );
        if (common.NamesIntercept && !formulas.Any(formula => formula is { IsEvent: false, Fixed.HasIntercept: true }))
            throw expression.Source.Error(0, "no formula has an intercept to share. Remove the 1.");
        return [.. common.Terms.Select(term => term.Key), .. common.NamesIntercept ? (string[])[Term.Intercept] : []];
    }
}
