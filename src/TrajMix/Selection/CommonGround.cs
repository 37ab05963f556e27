using TrajMix.Formulas;
using TrajMix.Frames;
using TrajMix.Specifications;

namespace TrajMix.Selection;

/// <summary>
/// Makes a grid's likelihoods comparable. They must be of the same values, so a value that one model cannot use is left out of all;
/// and on the same scale, so each transformed outcome's Jacobian carries its likelihood back to the data's own.
/// </summary>
internal sealed class CommonGround
{
    private const string Lacking = "a covariate of another model in the grid";

    private readonly Dictionary<string, Requirement> further = [];

    public CommonGround(Dataset data, IReadOnlyList<ModelTerms> models)
    {
        RequireOneKindOfLikelihood(models);
        if (models.DistinctBy(terms => terms.Event?.Name).Count() > 1)
            throw new InputException("The grid's models differ in their Surv(), and no criterion compares models of different events.");
        ModelTerms[] leftSides = [.. models.DistinctBy(terms => string.Join('\n', terms.Outcomes.Select(outcome => outcome.Name).Order()))];
        HasSeveralScales = leftSides.Length > 1;
        foreach (ModelTerms terms in HasSeveralScales ? leftSides : [])
        {
            RequireSameColumns(terms, leftSides[0]);
            LogJacobian(new ModelFrame(data, terms));
        }

        ModelTerms[] needs = [.. models.DistinctBy(Needs)];
        if (needs.Length > 1 && data.Columns.Any(HasMissingCells))
            ShareUsableValues([.. needs.Select(terms => UsableValues(new ModelFrame(data, terms)))], models);
    }

    public bool HasSeveralScales { get; }

    /// <summary>How each model's frame is to be built.</summary>
    public FrameSettings Settings => new() { Further = further.Count == 0 ? null : further };

    public IEnumerable<FitWarning> Warnings()
    {
        if (further.Count > 0)
            yield return new(
                "different-data",
                "Some values lack a covariate that only some of the models need. They were left out of every model, so that the criteria "
                    + "compare. Fit the chosen model by itself to use all that it can."
            );
        if (HasSeveralScales)
            yield return new(
                "different-scales",
                "The models transform the outcome differently, so they were compared on the data's own scale, by adding each one's log "
                    + "Jacobian. Each model's own log-likelihood and criteria stay on the scale of its left side."
            );
    }

    /// <summary>Σ w log |h′(y)| over the exact values, where h is the left side. A censored value's probability has no scale.</summary>
    public static double LogJacobian(ModelFrame frame)
    {
        double sum = 0;
        foreach ((int j, OutcomeTerms outcome) in frame.Terms.Outcomes.Index().Where(each => each.Item.Discrete is null))
        {
            double[] slopes = Slopes(frame, outcome);
            int sign = 0;
            for (int subject = 0; subject < frame.Order.Count; subject++)
                for (int place = frame.Order.Starts[subject]; place < frame.Order.Starts[subject + 1]; place++)
                {
                    if (!frame.Outcomes[j].IsExact(place))
                        continue;
                    double slope = slopes[frame.Order.Rows[place]];
                    if (!double.IsFinite(slope) || slope == 0 || Math.Sign(slope) == -sign)
                        throw frame.Data.ErrorAt(
                            frame.Order.Rows[place],
                            $"{outcome.Name} does not rise or fall smoothly with {outcome.Censoring.Subject!.Label} at this value, so its "
                                + "likelihood cannot be compared with that of another left side. Take it out of the braces."
                        );
                    sign = Math.Sign(slope);
                    sum += (frame.Weights?[subject] ?? 1) * Math.Log(Math.Abs(slope));
                }
        }
        return sum;
    }

    // By central differences. A step that is halved shows a kink or a jump, and gives NaN.
    private static double[] Slopes(ModelFrame frame, OutcomeTerms outcome)
    {
        Expression source = outcome.Censoring.Subject!;
        double[] y = source is Name name
            ? frame.Evaluator.FindColumn(name).Numbers
            : frame.Evaluator.Bounds(((Call)source).Match("lo", "hi")[0]!);
        double typical = y.Where(value => Math.Abs(value) > 0).Select(Math.Abs).DefaultIfEmpty(1).Min();
        double[] Difference(double share)
        {
            double[] steps = Array.ConvertAll(y, value => share * Math.Max(Math.Abs(value), typical));
            double[] above = frame.Evaluator.Probe(outcome.Response, source, [.. y.Zip(steps, (value, step) => value + step)]),
                below = frame.Evaluator.Probe(outcome.Response, source, [.. y.Zip(steps, (value, step) => value - step)]);
            return [.. steps.Select((step, row) => (above[row] - below[row]) / (2 * step))];
        }
        return
        [
            .. Difference(1e-6)
            .Zip(Difference(5e-7), (wide, narrow) => Math.Abs(wide - narrow) <= 1e-3 * Math.Abs(wide) ? wide : double.NaN),
        ];
    }

    private static string Source(OutcomeTerms outcome) => outcome.Censoring.Subject?.Label ?? outcome.Name;

    private static void RequireSameColumns(ModelTerms terms, ModelTerms first)
    {
        string[] sources = [.. terms.Outcomes.Select(Source).Order()];
        bool mixesOutcomes = terms.Outcomes.Any(outcome =>
            outcome.Censoring.Subject is null
            || outcome.Response.Parts.Any(part => part.Label != Source(outcome) && sources.Contains(part.Label))
        );
        if (mixesOutcomes || sources.Distinct().Count() < sources.Length || !sources.SequenceEqual(first.Outcomes.Select(Source).Order()))
            throw new InputException(
                $"A model of {Wording.List(terms.Outcomes.Select(outcome => outcome.Name))} cannot be compared with the grid's others, since "
                    + "no criterion compares models of different outcomes. Braces on the left side may only hold transforms of one column."
            );
    }

    // A probability and a density have no common scale, and a function of a discrete outcome is another outcome.
    private static void RequireOneKindOfLikelihood(IReadOnlyList<ModelTerms> models)
    {
        static string Discrete(ModelTerms terms) =>
            Wording.List(terms.Outcomes.Where(outcome => outcome.Discrete is not null).Select(outcome => outcome.Name).Order(), most: 100);
        if (models.Select(Discrete).Distinct().Count() > 1)
            throw new InputException(
                "The grid's models differ in which outcomes are discrete. No criterion compares a probability with a density, or with that "
                    + "of other values. Keep each outcome's families all continuous or all discrete, and fit the others separately."
            );
    }

    // Equal for models whose values need the same columns.
    private static string Needs(ModelTerms terms)
    {
        ModelSpecification s = terms.Specification;
        IEnumerable<string> outcomes = terms.Outcomes.Select(outcome =>
            string.Join(',', outcome.Covariates.Append(outcome.Response).SelectMany(part => part.Names).Distinct().Order())
        );
        IEnumerable<string> ofEvent = terms.Event?.Terms.Variables.SelectMany(part => part.Names).Distinct().Order()
            ?? Enumerable.Empty<string>();
        return string.Join('\n', [.. outcomes, s.Serial == SerialCorrelation.None ? "" : s.Time, s.Variance, s.Membership, .. ofEvent]);
    }

    private static bool HasMissingCells(Column column) =>
        Enumerable.Range(0, column.Length).Any(row => SubjectValues.IsMissing(column, row));

    private static Dictionary<string, bool[]> UsableValues(ModelFrame frame)
    {
        Dictionary<string, bool[]> usable =
            frame.Terms.Outcomes.Select((outcome, j) => (Key(outcome, frame.Terms), frame.Selection.Usable[j])).ToDictionary();
        if (frame.Terms.Event is { } own)
            usable[own.Name] = Array.ConvertAll(frame.SubjectCodes, code => code >= 0 && frame.FollowUps![code].Enters);
        return usable;
    }

    // Left sides that never vary may share a column, and then only their names tell them apart.
    private static string Key(OutcomeTerms outcome, ModelTerms terms) =>
        terms.Outcomes.Count(other => Source(other) == Source(outcome)) == 1 ? Source(outcome) : outcome.Name;

    private void ShareUsableValues(Dictionary<string, bool[]>[] usable, IReadOnlyList<ModelTerms> models)
    {
        if (usable.All(own => own.All(outcome => outcome.Value.SequenceEqual(usable[0][outcome.Key]))))
            return;
        Dictionary<string, Requirement> bySource = [];
        foreach ((string source, bool[] first) in usable[0])
        {
            bool IsDisputed(int row) => usable.Any(own => own[source][row] != first[row]);
            bySource[source] = new(Lacking, new FactorVariable([.. first.Select((_, row) => IsDisputed(row) ? -1 : 0)], []));
        }
        foreach (ModelTerms terms in models)
            foreach (OutcomeTerms outcome in terms.Outcomes)
                further[outcome.Name] = bySource[Key(outcome, terms)];
        if (models[0].Event is { } shared)
            further[shared.Name] = bySource[shared.Name];
    }
}
