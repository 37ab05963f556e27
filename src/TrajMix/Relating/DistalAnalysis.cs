using TrajMix.Formulas;
using TrajMix.Options;
using TrajMix.Parameters;

namespace TrajMix.Relating;

/// <summary>One later outcome by class, from the subjects who have it.</summary>
internal sealed class DistalAnalysis
{
    private readonly FirstStep first;
    private readonly DistalColumn column;
    private readonly int[] subjects;
    private readonly int classes;

    // The levels that occur among those subjects; none for numbers.
    private readonly int[] levels;
    private readonly List<DesignColumn> covariates = [];
    private readonly ColumnSpace? basis;
    private readonly double[]? offsets;

    public DistalAnalysis(FirstStep first, DistalColumn column, Covariates? adjust)
    {
        (this.first, this.column, classes) = (first, column, first.Classes.Length);
        subjects = [.. Enumerable.Range(0, first.Count).Where(i => column.Variables.Has(i) && adjust?.Values.Has(i) != false)];
        double[] values = [.. subjects.Select(i => column.Values[i]).Distinct()];
        if (values.Length < 2)
            throw new InputException($"{column.Name} does not vary among the subjects who have every term of {RelationOptions.Adjust}.");
        levels = column.Levels is null ? [] : [.. values.Select(code => (int)code).Order()];
        if (adjust is not null)
            (covariates, basis, offsets) = adjust.Design(subjects);
        if (offsets is not null && column.Type != DistalType.Count)
            throw new InputException(
                $"{RelationOptions.Adjust} has an offset, which is the log exposure of a count, and {column.Name} is "
                    + $"{Wording.Word(column.Type)}. Add {RelationOptions.DistalType} count, or remove the offset."
            );
    }

    public List<FitWarning> Warnings { get; } = [];

    private DistalLink UsualLink =>
        column.Type switch
        {
            DistalType.Continuous => DistalLink.Identity,
            DistalType.Count => DistalLink.Log,
            _ => DistalLink.Logit,
        };

    public DistalOutcome Run(Misclassification mixing)
    {
        // An impossible share has no logit, but can still be reported as it came out.
        BchFit fit =
            BchFit.Solve(first, mixing, subjects, Regression(UsualLink))
            ?? (offsets is null ? BchFit.Solve(first, mixing, subjects, Regression(DistalLink.Identity)) : null)
            ?? throw new InputException(
                $"The {Wording.Count(subjects.Length, "subject")} with a usable {column.Name} cannot give each class a mean: "
                    + "the weights leave a class with no subjects, or no events. Fit fewer classes, or adjust for fewer terms."
            );
        DistalOutcome outcome = Describe(fit.Estimates(), fit.Regression);
        var checks = new DistalWarnings(first, column, subjects, outcome);
        Warnings.AddRange([.. checks.Impossible(), .. checks.Sparse(levels)]);
        if (fit.Regression.Link != UsualLink && basis is not null)
            Warnings.Add(checks.Linear());
        if (outcome.Missing > 0 && !first.IsNaive)
            Warnings.AddRange(checks.Selective(BchFit.Solve(first, new(first, subjects), subjects, fit.Regression)?.Means));
        return outcome;
    }

    private DistalRegression Regression(DistalLink link)
    {
        double[] Response(int i) =>
            levels is [] ? [column.Values[i]] : [.. levels.Skip(1).Select(level => column.Values[i] == level ? 1.0 : 0)];
        double[] Row(int place) => [.. basis?.Vectors.Whole.Skip(1).Select(vector => vector[place]) ?? []];
        return new(link, Array.ConvertAll(subjects, Response), [.. subjects.Select((_, place) => Row(place))], offsets, classes);
    }

    private DistalOutcome Describe(JointEstimates estimates, DistalRegression regression)
    {
        int firstCoefficient = regression.Responses * classes;
        bool isLogarithm = regression.Link != DistalLink.Identity,
            isCategorical = column.Type == DistalType.Categorical;
        int[] numbers = [.. Enumerable.Range(0, classes)];
        Combination[][] means = Array.ConvertAll(numbers, g =>
            Enumerable.Range(0, regression.Responses).Select(k => Combination.Of((k * classes) + g)).ToArray()
        );
        Combination[]? intercepts = isLogarithm && !isCategorical ? [.. numbers.Select(g => Combination.Of(firstCoefficient + g))] : null;

        double least = column.Type == DistalType.Continuous ? double.NegativeInfinity : 0,
            most = levels is [] ? double.PositiveInfinity : 1;
        ClassEstimate[] ByClass(Func<Combination[], Combination> pick) =>
            Array.ConvertAll(numbers, g => estimates.Describe(new ClassEstimate(g + 1), pick(means[g]), least, most));
        DistalLevel Level(int level, int place) =>
            new(
                column.Levels![level],
                ByClass(own => place > 0 ? own[place - 1] : own.Aggregate(new Combination([], 1), (a, b) => a.Less(b)))
            );

        var outcome = new DistalOutcome
        {
            Column = column.Name,
            Type = column.Type,
            Level = column.Type == DistalType.Binary ? column.Levels![levels[1]] : null,
            Subjects = subjects.Length,
            Missing = first.Count - subjects.Length,
            Classes = isCategorical ? null : ByClass(own => own[0]),
            Levels = isCategorical ? [.. levels.Select(Level)] : null,
            Coefficients = covariates.Count > 1 ? [.. Coefficients(estimates, regression, firstCoefficient)] : null,
            Pairs = estimates.Pairs(means, intercepts),
        };
        return estimates.TestEqual(outcome, means);
    }

    // The regression's slopes are those of the basis, and each covariate's is a sum of them.
    private IEnumerable<RelatedCoefficient> Coefficients(JointEstimates estimates, DistalRegression regression, int firstCoefficient)
    {
        int[] vectors = [.. Enumerable.Range(1, basis!.Rank - 1)];
        double[] Unit(int v) => [.. Enumerable.Range(0, basis.Rank).Select(other => other == v ? 1.0 : 0)];
        double[][] weights = Array.ConvertAll(vectors, v => basis.Coefficients(Unit(v)));
        for (int k = 0; k < regression.Responses; k++)
            for (int c = 1; c < covariates.Count; c++)
            {
                int firstSlope = firstCoefficient + (k * regression.Width) + classes;
                var sum = new Combination([.. weights.Select((own, v) => (firstSlope + v, own[c]))]);
                yield return estimates.Coefficient(covariates[c].Name, sum, regression.Link != DistalLink.Identity) with
                {
                    Level = column.Type == DistalType.Categorical ? column.Levels![levels[k + 1]] : null,
                };
            }
    }
}
