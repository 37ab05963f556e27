using TrajMix.Formulas;

namespace TrajMix.Specifications;

/// <summary>Says where a formula may not mean what its writer expects, and how to write the other meaning.</summary>
internal static class FormulaNotes
{
    /// <summary>The notes that the text alone calls for.</summary>
    public static IEnumerable<string> Of(ModelSpecification specification, IReadOnlyList<Formula> formulas)
    {
        HashSet<string> reserved = new(
            ReservedColumns.Of(specification, formulas).Select(each => each.Name),
            StringComparer.OrdinalIgnoreCase
        );
        reserved.UnionWith(formulas.SelectMany(formula => formula.Outcomes).SelectMany(outcome => outcome.Variables));

        // '. - id' takes from the dot what it never held.
        bool IsReserved(Term term) => term.Variables is [Name name] && reserved.Contains(name.Value);
        IEnumerable<string> notes =
        [
            .. formulas.SelectMany(formula => formula.Outcomes).SelectMany(Sum),
            .. formulas
                .SelectMany(formula => formula.Fixed.Unremoved)
                .Where(term => !IsReserved(term))
                .Select(term => $"'- {term.Label}' removes nothing, because no such term comes before it. Check its spelling."),
            .. formulas.SelectMany(formula => formula.Random).SelectMany(bar => Split(bar, PlainlyHasSeveralColumns, IsPlainlyFactor)),
        ];
        return notes.Distinct();
    }

    /// <summary>The further notes that depend on what the columns hold, once the model's variables are evaluated.</summary>
    public static IEnumerable<string> OnData(ModelTerms terms, Evaluator evaluator) =>
        terms
            .Outcomes.SelectMany(outcome => outcome.Formula.Random)
            .Where(bar => !bar.Terms.Variables.Any(PlainlyHasSeveralColumns))
            .SelectMany(bar =>
                Split(
                    bar,
                    variable => evaluator.Evaluate(variable) is not NumericVariable { Lists: [_] },
                    variable => evaluator.Evaluate(variable) is FactorVariable
                )
            )
            .Distinct()
            .Concat(evaluator.Notes);

    /// <summary>A power of the time is left out on purpose, to shorten the curves. Any other term may have been forgotten.</summary>
    public static IEnumerable<string> OfUnkeptTerms(IEnumerable<Term> terms, IReadOnlyList<ClassTerms> classes, string? time) =>
        terms
            .Where(term => classes.Count > 0 && !classes.Any(own => own.Keeps(term.Key)))
            .Where(term => time is null || !(Polynomials.Degree(term, time) > 0))
            .Select(term => $"No --class-terms lists {term.Label}, so it is 0 in every class. To keep it, list it there or in --common.");

    private static IEnumerable<string> Sum(Expression outcome)
    {
        static IEnumerable<Expression> Addends(Expression part) =>
            part is Binary { Operator: "+" } ? part.Children.SelectMany(Addends) : [part];
        Expression[] addends = [.. Addends(outcome)];
        if (addends.Length > 1 && addends.All(addend => addend.Variables.Any()))
            yield return $"{outcome.Label} is fitted as one outcome, the sum. For separate outcomes, write "
                + $"cbind({string.Join(", ", addends.Select(addend => addend.Label))}). If the sum is meant, I({outcome.Label}) says so.";
    }

    // lme4's || splits the terms, and this one splits their columns.
    private static IEnumerable<string> Split(RandomTerm bar, Func<Expression, bool> hasSeveralColumns, Func<Expression, bool> isFactor)
    {
        if (bar.Correlated || bar.Terms.Variables.FirstOrDefault(hasSeveralColumns) is not { } variable)
            yield break;
        string subject = string.Join(':', bar.Subject.Select(name => name.Label));
        IEnumerable<string> blocks = bar.Terms.Terms.Select(term => $"0 + {term.Label}");

        // A factor's correlated levels already hold the intercept.
        if (bar.Terms.HasIntercept && !bar.Terms.Terms.Any(term => term.Variables.All(isFactor)))
            blocks = blocks.Prepend("1");
        yield return $"With ||, each column of {variable.Label} is uncorrelated with every other. "
            + "lme4 keeps one term's columns correlated, and its model is "
            + $"{string.Join(" + ", blocks.Select(block => $"({block} | {subject})"))}.";
    }

    private static bool IsPlainlyFactor(Expression variable) => variable is Call { Function: "factor" or "as.factor" or "relevel" };

    private static bool PlainlyHasSeveralColumns(Expression variable) =>
        IsPlainlyFactor(variable)
        || (
            variable is Call { Function: "poly" or "bs" or "ns", Arguments: [_, var size, ..] }
            && size is { Name: null or "degree" or "df", Value: Number { Value: > 1 } }
        );
}
