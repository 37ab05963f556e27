using TrajMix.Formulas;
using TrajMix.Specifications;

namespace TrajMix.Frames;

/// <summary>The data's columns that a model names, by what it does with them.</summary>
internal sealed class UsedColumns
{
    private readonly Dataset data;

    public UsedColumns(Dataset data, ModelTerms terms)
    {
        this.data = data;
        Expression[] responses = [.. terms.Outcomes.Select(outcome => outcome.Response)],
            subjectLevel = [.. terms.Membership?.Variables ?? [], .. terms.Event?.Variables.Except([terms.Event.Status]) ?? []],
            covariates =
            [
                .. terms.Outcomes.SelectMany(outcome => outcome.Covariates),
                .. terms.VarianceCovariate is { } covariate ? [covariate] : (Expression[])[],
            ];
        Column[] time = Find([terms.Specification.Time]);
        Time = time.FirstOrDefault();
        Variables = [.. covariates.Select(variable => Find(NumericNames(variable)))];
        Covariates = [.. time.Union(Variables.SelectMany(columns => columns))];
        Outcomes = Find(responses.SelectMany(NumericNames));
        Numbers = [.. Covariates.Union(Outcomes).Union(Find(subjectLevel.SelectMany(NumericNames)))];
        All =
        [
            .. time.Union(
                Find(responses.Concat(covariates).Concat(subjectLevel).Concat(terms.Event?.Variables ?? []).SelectMany(part => part.Names))
            ),
        ];
    }

    public Column? Time { get; }

    /// <summary>For each variable of the formulas' right sides and of the variance function, the columns that it computes with.</summary>
    public IReadOnlyList<Column[]> Variables { get; }

    /// <summary>Those columns, and the time.</summary>
    public IReadOnlyList<Column> Covariates { get; }

    public IReadOnlyList<Column> Outcomes { get; }

    /// <summary>Every column that is not plainly used as categories.</summary>
    public IReadOnlyList<Column> Numbers { get; }

    public IReadOnlyList<Column> All { get; }

    private IEnumerable<string> NumericNames(Expression part) =>
        part switch
        {
            Name name => name.Constant is null || data.Columns.Any(column => column.Name == name.Value) ? [name.Value] : [],
            Call { Function: "factor" or "as.factor" or "as.character" or "relevel" } => [],
            Binary { Right: Text } or Binary { Left: Text } => [],
            Binary { Operator: "%in%" } test when test.Right.Parts.Any(item => item is Text) => [],
            _ => part.Children.SelectMany(NumericNames),
        };

    private Column[] Find(IEnumerable<string?> names) =>
        [.. names.Where(data.Has).Select(name => data.FindText(name!, message => new InputException(message))).Distinct()];
}
