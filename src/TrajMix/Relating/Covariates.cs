using TrajMix.Formulas;
using TrajMix.Parameters;

namespace TrajMix.Relating;

/// <summary>The terms of --adjust or --predictors, on the first step's subjects.</summary>
internal sealed class Covariates
{
    public Covariates(FirstStep first, string text, string option)
    {
        (Text, Option) = (text, option);
        Terms = Parse(text, option);
        Values = new SubjectVariables(first, Terms.Variables, option);
    }

    public string Text { get; }

    public string Option { get; }

    public TermList Terms { get; }

    public SubjectVariables Values { get; }

    public static TermList Parse(string text, string option)
    {
        Expression expression = Parser.Parse(text, option);
        var terms = new TermList(expression, allowsBars: true);
        string? fault = terms switch
        {
            _ when terms.Bars.Any() => "there are no random effects here. For subjects within schools or centres, use --cluster.",
            { Dots: [_, ..] } => "a dot does not stand for the other columns here. Name the covariates.",
            { HasIntercept: false } => "each class always has an intercept. Remove the 0 or -1.",
            { Variables: [] } => "there is no covariate. Name some, as in 'age + sex'.",
            _ => null,
        };
        return fault is null ? terms : throw expression.Source.Error(0, fault);
    }

    /// <summary>The columns for these subjects, from the intercept on, with an orthonormal basis for them and any offset.</summary>
    public (List<DesignColumn> Columns, ColumnSpace Basis, double[]? Offset) Design(IEnumerable<int> subjects)
    {
        // Each set of subjects has the levels that occur in it.
        int[] rows = [.. subjects.Select(subject => Values.Rows[subject])];
        var builder = new DesignBuilder(new Evaluator(Values.Evaluator.Data), rows);
        List<DesignColumn> columns = builder.Build(Terms);
        var space = new ColumnSpace(columns, rows.Length);
        space.Subspace(columns, (column, others) =>
            throw new InputException(
                $"The terms of {Option} are collinear in the {Wording.Count(rows.Length, "usable subject")}: "
                    + OutcomeBasis.Collinearity(column, others)
            )
        );
        return (columns, space, builder.Offset(Terms)?.Values);
    }

    /// <summary>Refuses, in this option's name, what a membership logit of these subjects could not take.</summary>
    public void CheckForMembership(IEnumerable<int> subjects)
    {
        if (Terms.Offsets.FirstOrDefault() is { } offset)
            throw offset.Error("an offset has a meaning only for a later outcome of --distal. Remove it here.");
        Design(subjects);
    }
}
