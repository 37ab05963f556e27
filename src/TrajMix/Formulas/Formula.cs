namespace TrajMix.Formulas;

/// <summary>One random-effect term: (terms | subject), or (terms || subject) for uncorrelated effects.</summary>
internal sealed record RandomTerm(TermList Terms, bool Correlated, IReadOnlyList<Name> Subject)
{
    /// <summary>The subject as --subject would name it.</summary>
    public string SubjectOption => string.Join(':', Subject.Select(name => name.Value));
}

/// <summary>A parsed lme4 formula, whose outcomes share its right side.</summary>
internal sealed record Formula(IReadOnlyList<Expression> Outcomes, TermList Fixed, IReadOnlyList<RandomTerm> Random)
{
    public IEnumerable<Expression> Covariates => Fixed.Variables.Concat(Random.SelectMany(term => term.Terms.Variables));

    public bool IsEvent => Outcomes is [Call { Function: "Surv" }];

    /// <summary>Whether a text is an event's formula. One that cannot be read is not, and is refused where it is parsed.</summary>
    public static bool IsOfEvent(string? text)
    {
        try
        {
            return text?.Contains("Surv", StringComparison.Ordinal) == true && Parse(text).IsEvent;
        }
        catch (InputException)
        {
            return false;
        }
    }

    public static Formula Parse(string text)
    {
        Expression whole = Parser.Parse(text, "the formula");
        if (whole is not Binary { Operator: "~" } sides)
            throw whole.Source.Error(0, "there is no ~ between the outcome and its terms. Write it like y ~ time + (time | id).");
        if (sides.Left is Binary { Operator: "~" })
            throw sides.Error("there is one ~ too many. Remove it.");

        Expression[] outcomes = sides.Left is Call { Function: "cbind" } several ? [.. several.Children] : [sides.Left];
        if (outcomes.Length == 0)
            throw sides.Left.Error("cbind() needs the outcomes between its parentheses.");
        var terms = new TermList(sides.Right, allowsBars: true);
        return new Formula(outcomes, terms, [.. terms.Bars.Select(ParseBar)]);
    }

    private static RandomTerm ParseBar(Binary bar)
    {
        var terms = new TermList(bar.Left);
        if (terms.Terms.Count == 0 && !terms.HasIntercept)
            throw bar.Left.Error("this leaves no random effect. Write 1 for a random intercept.");
        return new RandomTerm(terms, bar.Operator == "|", [.. SubjectOf(bar.Right).DistinctBy(name => name.Value)]);
    }

    private static IEnumerable<Name> SubjectOf(Expression subject) =>
        subject switch
        {
            Name name => [name],
            Group or Binary { Operator: ":" } or Call { Function: "factor" or "as.factor", Arguments: [_] } => subject.Children.SelectMany(
                SubjectOf
            ),
            Binary { Operator: "/" } nested => throw nested.Error(
                $"{nested.Label} gives random effects to {nested.Left.Label} and also to each {nested.Right.Label} within it, "
                    + "and a model has only one level of grouping. Nested and crossed groups are not supported."
            ),
            _ => throw subject.Error(
                "the bar must be followed by the subject: a column, or several that name it together, as in site:id. "
                    + "Nested and crossed groups are not supported."
            ),
        };
}
