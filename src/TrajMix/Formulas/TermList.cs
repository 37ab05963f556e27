namespace TrajMix.Formulas;

/// <summary>A main effect or an interaction. Its variables come in the order in which the formula first names them.</summary>
internal sealed record Term(IReadOnlyList<Expression> Variables)
{
    public const string Intercept = "(Intercept)";

    public string Label => string.Join(':', Variables.Select(variable => variable.Label));

    /// <summary>The same for a:b and b:a.</summary>
    public string Key { get; } = string.Join(':', Variables.Select(variable => variable.Label).Order(StringComparer.Ordinal));
}

/// <summary>The right side of a formula, expanded by R's rules and ordered by degree.</summary>
internal sealed class TermList
{
    private const int MostTerms = 1000;

    private readonly List<Expression> variables = [];
    private readonly List<Group> bars = [];
    private bool? intercept;

    public TermList(Expression expression, bool allowsBars = false)
    {
        Terms = [.. Expand(expression, adds: true, allowsBars).OrderBy(term => term.Variables.Count)];
        Variables = [.. Terms.SelectMany(term => term.Variables).DistinctBy(variable => variable.Label)];
    }

    public IReadOnlyList<Term> Terms { get; }

    /// <summary>The variables of the remaining terms.</summary>
    public IReadOnlyList<Expression> Variables { get; }

    public bool HasIntercept => intercept ?? true;

    /// <summary>Whether a 1 was written out.</summary>
    public bool NamesIntercept => intercept ?? false;

    /// <summary>The random-effect terms, (terms | subject).</summary>
    public IEnumerable<Binary> Bars => bars.Select(bar => (Binary)bar.Inner);

    private List<Term> Expand(Expression expression, bool adds, bool allowsBars = false)
    {
        switch (expression)
        {
            case Group { Inner: Binary { Operator: "|" or "||" } } bar:
                bars.Add(
                    allowsBars
                        ? bar
                        : throw bar.Error("random effects cannot stand here. Add them to the formula with +, as in y ~ x + (x | id).")
                );
                return [];
            case Group { Inner: Name { Value: "Intercept" } }:
                intercept = adds;
                return [];
            case Group group:
                return Expand(group.Inner, adds, allowsBars);
            case Number { Value: 0 or 1 } number:
                intercept = number.Value == 1 == adds;
                return [];
            case Unary unary:
                List<Term> operand = Expand(unary.Operand, adds == (unary.Operator == "+"));
                return unary.Operator == "+" ? operand : [];
            case Binary binary:
                return Distinct(ExpandOperation(binary, adds, allowsBars), binary);
            case Name or Call:
                if (!variables.Exists(variable => variable.Label == expression.Label))
                    variables.Add(expression);
                return [new Term([expression])];
            default:
                throw expression.Error(
                    $"{expression.Label} is not a term. Use 0 or 1 for the intercept, put arithmetic inside I(), "
                        + "and put an unusual column name in backticks."
                );
        }
    }

    private IEnumerable<Term> ExpandOperation(Binary operation, bool adds, bool allowsBars)
    {
        switch (operation.Operator)
        {
            case "+":
                return [.. Expand(operation.Left, adds, allowsBars), .. Expand(operation.Right, adds, allowsBars)];
            case "-":
                List<Term> kept = Expand(operation.Left, adds, allowsBars);
                return kept.ExceptBy([.. Expand(operation.Right, !adds).Select(term => term.Key)], term => term.Key);
            case ":":
                return Interact(Expand(operation.Left, adds), Expand(operation.Right, adds));
            case "*":
                List<Term> left = Expand(operation.Left, adds),
                    right = Expand(operation.Right, adds);
                return left.Concat(right).Concat(Interact(left, right));
            case "^":
                if (operation.Right is not Number { Value: >= 1 } power || !double.IsInteger(power.Value))
                    throw operation.Right.Error(
                        "^ takes a whole number here, the highest order of interaction. For a power of a column use I(x^0.5)."
                    );
                List<Term> factors = Expand(operation.Left, adds),
                    product = factors;
                // R would quietly read age^2 as age, which is never what its writer meant.
                if (factors.Count == 1 && power.Value > 1)
                    throw operation.Error(
                        $"outside I(), ^ forms interactions, so this would be just {factors[0].Label}. Write I({operation.Label})."
                    );
                for (int order = 1; order < Math.Min(power.Value, factors.Count); order++)
                    product = Distinct(Interact(factors, product), operation);
                return product;
            case "|" or "||":
                throw operation.Error("random effects need their own parentheses, as in y ~ x + (x | id).");
            case "~":
                throw operation.Error("there is one ~ too many. Remove it.");
            default:
                throw operation.Error(
                    $"'{operation.Operator}' does not combine terms. For arithmetic or a comparison, write I({operation.Label})."
                );
        }
    }

    private IEnumerable<Term> Interact(List<Term> left, List<Term> right) =>
        left.SelectMany(a =>
            right.Select(b => new Term([
                .. variables.IntersectBy(a.Variables.Concat(b.Variables).Select(variable => variable.Label), variable => variable.Label),
            ]))
        );

    private static List<Term> Distinct(IEnumerable<Term> terms, Expression place)
    {
        List<Term> distinct = [.. terms.DistinctBy(term => term.Key).Take(MostTerms + 1)];
        return distinct.Count <= MostTerms
            ? distinct
            : throw place.Error($"this expands to more than {MostTerms} terms. Use fewer interactions.");
    }
}
