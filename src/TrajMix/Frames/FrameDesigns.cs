using TrajMix.Core;
using TrajMix.Formulas;

namespace TrajMix.Frames;

/// <summary>Builds a frame's model matrices, once its rows are chosen and ordered.</summary>
internal sealed class FrameDesigns(OrderedRows frame)
{
    private readonly int[] rows = frame.Order.Rows;
    private readonly DesignBuilder builder = new(frame.Evaluator, frame.Order.Rows);
    private int nextOwnGroup = -1;

    public OutcomeDesign[] Outcomes(double[]? weights) =>
        [
            .. frame.Terms.Outcomes.Select(
                (outcome, j) =>
                {
                    Response y = frame.Responses[j];
                    bool[] usable = frame.Selection.Usable[j];
                    bool IsCensored(int row) => usable[row] && y.IsCensored(row);
                    bool isPlain = frame.Selection.IsComplete && !y.MayBeCensored;
                    var values = new LazyColumn(rows.Length, (start, own) =>
                    {
                        if (isPlain)
                            Dense.Gather(y.Lower, rows.AsSpan(start, own.Length), own);
                        for (int i = 0; i < own.Length && !isPlain; i++)
                            own[i] = usable[rows[start + i]] ? y.Fill(rows[start + i]) : double.NaN;
                    });
                    return new OutcomeDesign(outcome.Name, values, builder.Build(outcome.Formula.Fixed), Blocks(outcome.Formula))
                    {
                        Slot =
                            frame.Terms.Outcomes.OrderBy(other => other.Discrete is not null).TakeWhile(other => other != outcome).Count(),
                        Observed = isPlain ? rows.Length : rows.Count(row => usable[row] && double.IsFinite(y.Fill(row))),
                        Discrete = outcome.Discrete,
                        Transform = TransformDesign.Of(frame, j, weights),
                        Grades = y.Grades,
                        Trials = y.Trials is null ? null : Dense.Gather(y.Trials, rows),
                        Offset = builder.Offset(outcome.Formula.Fixed),
                        Reach =
                            !y.MayBeCensored || !Array.Exists(rows, IsCensored)
                                ? null
                                : Array.ConvertAll(rows, row =>
                                    IsCensored(row) ? (y.Fill(row) - y.Lower[row], y.Upper[row] - y.Fill(row)) : default
                                ),
                    };
                }
            ),
        ];

    // All three functions are log-linear: ident in level indicators, power in log|x|, and exp in x.
    public List<DesignColumn> Variance()
    {
        if (frame.Terms is not { Variance: { } function, VarianceCovariate: { } covariate })
            return [];
        Expression argument = function.Arguments[0].Value;
        if (function.Function == "ident")
            return
            [
                .. builder
                    .Build(new TermList(covariate))
                    .Skip(1)
                    .Select(column => column with { Name = argument.Label + column.Name[covariate.Label.Length..] }),
            ];

        double[] x = frame.Evaluator.Numbers(argument);
        int[] kept = frame.Selection.Kept;
        if (function.Function == "power" && Array.FindIndex(kept, row => x[row] == 0) is >= 0 and int zero)
            throw frame.Data.ErrorAt(
                kept[zero],
                $"{argument.Label} is 0, where --variance '{function.Label}' leaves no error variance. "
                    + $"Use exp({argument.Label}), or shift it, as in power({argument.Label} + 1)."
            );
        return
        [
            new(
                function.Label,
                function.Label,
                Array.ConvertAll(rows, row => double.IsNaN(x[row]) ? 0 : function.Function == "power" ? Math.Log(Math.Abs(x[row])) : x[row])
            ),
        ];
    }

    public List<DesignColumn> Inflation() => frame.Terms.Inflation is { } terms ? builder.Build(terms) : [];

    public List<DesignColumn> Membership()
    {
        if (frame.Terms.Membership is not { } terms)
            return [];
        foreach (Expression variable in terms.Variables)
            SubjectValues.ValueRows(
                frame,
                frame.Evaluator.Evaluate(variable),
                variable.Label,
                "--membership",
                "Use its baseline value, or move it to the formula."
            );

        // A subject that was kept without its covariates borrows another's, which nothing reads.
        Variable[] values = [.. terms.Variables.Select(frame.Evaluator.Evaluate)];
        bool IsComplete(int row) => !Array.Exists(values, own => own.IsMissing(row));
        int[] firstRows = Array.ConvertAll(frame.Order.Starts[..^1], start => rows[start]);
        int any = Array.Find(firstRows, IsComplete);
        return new DesignBuilder(frame.Evaluator, Array.ConvertAll(firstRows, row => IsComplete(row) ? row : any)).Build(terms);
    }

    // The n-th correlated term of each outcome forms one group; every other effect is a group of its own.
    private List<RandomBlock> Blocks(Formula formula)
    {
        List<RandomBlock> blocks = [];
        int nextSharedGroup = 0;
        foreach (RandomTerm term in formula.Random)
        {
            List<DesignColumn> columns = builder.Build(term.Terms);
            if (term.Correlated)
                blocks.Add(new(columns, frame.Specification.Outcomes == OutcomeLink.Correlated ? nextSharedGroup++ : nextOwnGroup--));
            else
                blocks.AddRange(columns.Select(column => new RandomBlock([column], nextOwnGroup--)));
        }
        return blocks;
    }
}
