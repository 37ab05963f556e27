using TrajMix.Formulas;

namespace TrajMix.Models;

/// <summary>The usable data of one model, ordered by subject, as model matrices in the user's own units.</summary>
internal sealed class ModelFrame
{
    private readonly Evaluator evaluator;
    private readonly Column subjectColumn;
    private readonly List<int> firstRows;

    public ModelFrame(Dataset data, ModelTerms terms, IReadOnlyDictionary<string, TermEncoding>? savedEncodings = null)
    {
        (Data, Terms) = (data, terms);
        evaluator = new Evaluator(data, savedEncodings);
        subjectColumn = terms.SubjectInFormula is { } name ? evaluator.FindColumn(name) : data.FindForOption(Specification.Subject!, "--subject");
        (int[] subjectCodes, firstRows) = subjectColumn.Distinct();
        double[]? times = Specification.Time is { } time ? data.RequireFinite(data.Numbers(data.FindForOption(time, "--time")), time) : null;
        Variable? timeValues = times is null ? null : new NumericVariable([times]);
        bool serial = Specification.Serial != SerialCorrelation.None;

        Responses = [.. terms.Outcomes.Select(outcome => new ResponseReader(evaluator, outcome).Read())];
        Requirement[][] own = [.. terms.Outcomes.Select(Requirement[] (outcome, j) =>
            [new(outcome.Name, Responses[j]), .. outcome.Formula.Covariates.Select(Require)])];
        Requirement[] covariates = [.. VarianceRequirement(), .. terms.Membership?.Variables.Select(Require) ?? []];
        Requirement[] visit = [new(subjectColumn.Name, new FactorVariable(subjectCodes, [])), .. serial ? [new(Specification.Time!, timeValues!)] : (Requirement[])[]];
        Selection = new RowSelection(data, [.. visit, .. covariates], own);

        IEnumerable<Requirement> keys = [.. own.Select(needs => needs[0]), .. own.SelectMany(needs => needs[1..]), .. covariates];
        Order = new SubjectOrder(Selection.Kept, subjectCodes, firstRows.Count, Difficulty, timeValues, [.. keys.DistinctBy(key => key.Name).Select(key => key.Values)]);
        Times = serial ? VisitTimes.For(this, times!, subjectCodes, firstRows.Count) : VisitTimes.None;

        var builder = new DesignBuilder(evaluator, Order.Rows);
        Outcomes = BuildOutcomes(builder);
        Variance = terms.Variance is null ? [] : BuildVariance(terms.Variance, builder);
        Membership = terms.Membership is null ? [] : BuildMembership(terms.Membership);
    }

    public Dataset Data { get; }

    public ModelTerms Terms { get; }

    public ModelSpecification Specification => Terms.Specification;

    public IReadOnlyList<Response> Responses { get; }

    public RowSelection Selection { get; }

    public SubjectOrder Order { get; }

    public VisitTimes Times { get; }

    public IReadOnlyList<OutcomeDesign> Outcomes { get; }

    /// <summary>The covariates of the errors' log standard deviation, by row.</summary>
    public IReadOnlyList<DesignColumn> Variance { get; }

    /// <summary>The membership model's columns, by subject; empty without one.</summary>
    public IReadOnlyList<DesignColumn> Membership { get; }

    public IReadOnlyDictionary<string, TermEncoding> Encodings => evaluator.Encodings;

    public int Observations => Outcomes.Sum(outcome => outcome.Observed);

    public IEnumerable<EffectName> RandomTerms => Outcomes.SelectMany(outcome => outcome.RandomColumns.Select(column => new EffectName(outcome.Name, column.Name)));

    public string SubjectName(int subject) => subjectColumn.Text(firstRows[Order.Codes[subject]])!;

    /// <summary>The subjects that lost all their rows, in the data's order.</summary>
    public IEnumerable<string> DroppedSubjects() =>
        Order.Count == firstRows.Count ? [] : Enumerable.Range(0, firstRows.Count).Except(Order.Codes).Select(code => subjectColumn.Text(firstRows[code])!);

    // 2 for a row with a censored value, 1 for one with a missing value, and 0 for a complete one.
    private int Difficulty(int row)
    {
        int difficulty = 0;
        for (int j = 0; j < Responses.Count; j++)
            difficulty = Math.Max(difficulty, !Selection.Usable[j][row] ? 1 : Responses[j].IsCensored(row) ? 2 : 0);
        return difficulty;
    }

    private Requirement Require(Expression variable) => new(variable.Label, evaluator.Evaluate(variable));

    private IEnumerable<Requirement> VarianceRequirement() => Terms.Variance is null ? [] : [Require(VarianceCovariate(Terms.Variance))];

    private static Expression VarianceCovariate(Call function) =>
        function.Function == "ident" ? function with { Function = "factor" } : function.Arguments[0].Value;

    private OutcomeDesign[] BuildOutcomes(DesignBuilder builder)
    {
        // The n-th correlated term of each outcome forms one group; every other effect is a group of its own.
        int nextOwnGroup = -1;
        return [.. Terms.Outcomes.Select((outcome, j) =>
        {
            List<RandomBlock> blocks = [];
            int nextSharedGroup = 0;
            foreach (RandomTerm term in outcome.Formula.Random)
            {
                List<DesignColumn> columns = builder.Build(term.Terms);
                if (term.Correlated)
                    blocks.Add(new(columns, Specification.Outcomes == OutcomeLink.Correlated ? nextSharedGroup++ : nextOwnGroup--));
                else
                    blocks.AddRange(columns.Select(column => new RandomBlock([column], nextOwnGroup--)));
            }
            Response y = Responses[j];
            bool IsCensored(int row) => Selection.Usable[j][row] && y.IsCensored(row);
            double[] values = Array.ConvertAll(Order.Rows, row => Selection.Usable[j][row] ? y.Fill(row) : double.NaN);
            return new OutcomeDesign(outcome.Name, values, builder.Build(outcome.Formula.Fixed), blocks)
            {
                Reach = !Array.Exists(Order.Rows, IsCensored) ? null
                    : Array.ConvertAll(Order.Rows, row => IsCensored(row) ? (y.Fill(row) - y.Lower[row], y.Upper[row] - y.Fill(row)) : default),
            };
        })];
    }

    // All three functions are log-linear: ident in level indicators, power in log|x|, and exp in x.
    private List<DesignColumn> BuildVariance(Call function, DesignBuilder builder)
    {
        Expression argument = function.Arguments[0].Value, covariate = VarianceCovariate(function);
        if (function.Function == "ident")
            return [.. builder.Build(new TermList(covariate)).Skip(1).Select(column => column with { Name = argument.Label + column.Name[covariate.Label.Length..] })];

        double[] x = evaluator.Numbers(argument);
        if (function.Function == "power" && Array.FindIndex(Selection.Kept, row => x[row] == 0) is >= 0 and int zero)
            throw Data.ErrorAt(Selection.Kept[zero], $"{argument.Label} is 0, where --variance '{function.Label}' leaves no error variance. "
                + $"Use exp({argument.Label}), or shift it, as in power({argument.Label} + 1).");
        return [new(function.Label, function.Label, Array.ConvertAll(Order.Rows, row => function.Function == "power" ? Math.Log(Math.Abs(x[row])) : x[row]))];
    }

    private List<DesignColumn> BuildMembership(TermList terms)
    {
        foreach (Expression variable in terms.Variables)
        {
            Variable values = evaluator.Evaluate(variable);
            for (int subject = 0; subject < Order.Count; subject++)
            {
                ReadOnlySpan<int> rows = Order.RowsOf(subject);
                foreach (int row in rows)
                    if (values.Compare(row, rows[0]) != 0)
                        throw Data.ErrorAt(row, $"{variable.Label} varies within subject {Wording.Quote(SubjectName(subject))} (compare {Data.Place(rows[0])}), "
                            + "but --membership needs one value for each subject. Use its baseline value, or move it to the formula.");
            }
        }
        return new DesignBuilder(evaluator, Array.ConvertAll(Order.Starts[..^1], start => Order.Rows[start])).Build(terms);
    }
}
