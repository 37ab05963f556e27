using TrajMix.Components;
using TrajMix.Parameters;
using static TrajMix.Reports.Format;

namespace TrajMix.Reports;

/// <summary>Every table but the estimates'.</summary>
internal static class ResultTables
{
    private static readonly string[] StatusWarnings = ["boundary", "higher-degenerate", "min-class", "unseen-maxima"];
    private static readonly Criterion[] Criteria = [Criterion.Aic, Criterion.Bic, Criterion.Sabic, Criterion.Caic, Criterion.Icl];
    private static readonly (ParameterKind Kind, string Text)[] KindNotes =
    [
        (TransformKind.Kind, "All classes share a transformation, and its outcome's other estimates are on the transformed scale."),
        (BaselineHazard.Kind, "hazard[] is a baseline, at covariates 0."),
        (EventEffects.Kind, "event[] is a log hazard ratio."),
    ];

    public static Table Parameters(IReadOnlyList<Parameter> parameters, double level, string error = "SE")
    {
        string[] notes = [.. KindNotes.Where(note => parameters.Any(p => p.Kind == note.Kind.Name)).Select(note => note.Text)];
        var table = new Table("Parameter", "estimate", error, $"{Percent(level)} from", "to")
        {
            Note = notes is [] ? null : string.Join(' ', notes),
        };
        void Add(string name, Parameter p) =>
            table.Add(name, Number(p.Estimate), Number(p.StandardError, 3), Number(p.Lower), Number(p.Upper));
        foreach (Parameter p in parameters.Where(p => p.Kind != TransformKind.Kind.Name))
            Add(p.Name, p);
        foreach (Parameter p in parameters.Where(p => p.Kind == TransformKind.Kind.Name).DistinctBy(p => p.Row))
            Add(p.Name[p.Name.IndexOf(p.Kind, StringComparison.Ordinal)..], p);
        return table;
    }

    public static IEnumerable<Table> WaldTests(FittedModel fit)
    {
        if (fit.Tests is not [_, ..] tests)
            yield break;
        bool compares = tests.Any(test => test.Hypothesis == Hypothesis.Equal);
        var table = new Table([
            "Wald tests",
            "zero: chi-square",
            "df",
            "p",
            .. compares ? (string[])["equal in all classes", "df", "p"] : [],
        ])
        {
            Note =
                compares && fit.Specification.Group is null
                    ? "These tests assume that the classes exist. In data with one class, \"equal in all classes\" often rejects, so it is no "
                        + "evidence for classes: use trajmix test for that."
                    : null,
        };
        static string[] Cells(WaldTest? test) =>
            test is null ? ["", "", ""] : [Fixed(test.Statistic, 2), Count(test.Df), PValue(test.PValue)];
        string Owner(string? outcome) =>
            outcome is null ? "membership "
            : !fit.Outcomes.Contains(outcome) ? $"{outcome}: "
            : fit.Outcomes.Count > 1 ? $"{outcome} "
            : "";
        foreach (IGrouping<(string? Outcome, string Term), WaldTest> term in tests.GroupBy(test => (test.Outcome, test.Term)))
            table.Add([
                $"  {Owner(term.Key.Outcome)}{term.Key.Term}",
                .. Cells(term.FirstOrDefault(test => test.Hypothesis == Hypothesis.Zero)),
                .. compares ? Cells(term.FirstOrDefault(test => test.Hypothesis == Hypothesis.Equal)) : [],
            ]);
        yield return table;
    }

    /// <summary>The comparison with known labels, and the cross-validation, where the model has them.</summary>
    public static IEnumerable<Table> Labels(FittedModel fit)
    {
        string[] classes = [.. fit.Classes.Select((_, g) => Class(fit, g))];
        if (fit.Comparison is { } comparison)
        {
            var table = new Table([
                $"Against {comparison.Column}: CCR {Fixed(comparison.Ccr, 3)}, ARI {Fixed(comparison.Ari, 3)}",
                .. classes,
                "matched to",
                "sensitivity",
                "specificity",
                "AUC",
            ])
            {
                Note = comparison.Labels[0].WeightedCounts is null ? null : "The counts are of subjects, and the rates use their weights.",
            };
            foreach (LabelScore label in comparison.Labels)
                table.Add([
                    $"  {label.Label}",
                    .. label.Counts.Select(Count),
                    Fixed(label.Class, 0),
                    Fixed(label.Sensitivity, 3),
                    Fixed(label.Specificity, 3),
                    Fixed(label.Auc, 3),
                ]);
            yield return table;
        }
        if (fit.CrossValidation is { } validation)
        {
            var table = new Table([$"{validation.Folds}-fold cross-validated error {Fixed(validation.Error, 3)}", .. classes]);
            foreach ((int g, IReadOnlyList<int> counts) in validation.Confusion.Index())
                table.Add([$"  truly {fit.Classes[g].Group}", .. counts.Select(Count)]);
            yield return table;
        }
    }

    public static IEnumerable<Table> Baseline(FittedModel fit)
    {
        if (fit.Baseline is not [_, ..] tests)
            yield break;
        var table = new Table("At baseline", "subjects", "median", "quartiles", "p");
        foreach (BaselineTest test in tests)
        {
            table.Add($"{test.Column}: Kruskal-Wallis {Fixed(test.Statistic, 2)} on {test.Df} df", "", "", "", PValue(test.PValue));
            foreach (ClassQuartiles own in test.Classes)
                table.Add(
                    $"  {Class(fit, own.Class - 1)}",
                    Count(own.Count),
                    Number(own.Quartiles[2]),
                    $"{Number(own.Quartiles[1])} to {Number(own.Quartiles[3])}",
                    ""
                );
            foreach (PairTest pair in test.Pairs)
                table.Add($"  {pair.First} against {pair.Second}, Wilcoxon-Holm", "", "", "", PValue(pair.PValue));
        }
        yield return table;
    }

    public static Table Selection(ModelSelection selection)
    {
        var table = new Table(
            $"Model (* lowest {Wording.Word(selection.Criterion).ToUpperInvariant()})",
            "log-lik",
            "params",
            "AIC",
            "BIC",
            "SABIC",
            "CAIC",
            "ICL",
            "entropy",
            "smallest",
            "at best",
            "status"
        )
        {
            Note =
                selection.LogJacobians is null && selection.Models.All(fit => fit.Transformations is null)
                    ? null
                    : "The log-likelihoods and criteria are on the data's own scale.",
        };
        foreach ((int m, FittedModel fit) in selection.Models.Index())
            table.Add([
                $"{(m == selection.Best ? '*' : ' ')} {selection.Labels[m]}",
                Fixed(fit.LogLikelihood + (selection.LogJacobians?[m] ?? 0), 3),
                Count(fit.ParameterCount),
                .. Criteria.Select(criterion => Fixed(selection.ComparableValue(m, criterion), 2)),
                Fixed(fit.RelativeEntropy, 3),
                Fixed(fit.Classes.Min(own => own.Weight), 3),
                ModelText.IndependentAtBest(fit, "/"),
                string.Join(", ", [Status(fit.Status), .. fit.Warnings.Select(warning => warning.Code).Intersect(StatusWarnings)]),
            ]);
        return table;
    }

    public static string Describe(BootstrapResult result) =>
        $"{Count(result.Replicates)} replicates, {(result.Method == BootstrapMethod.Parametric ? "drawn from the model" : "resampling subjects")}; {Count(result.Failed)} failed"
        + (
            result.MeanAri is null
                ? ""
                : $"; the refits classify the original subjects with mean ARI {Fixed(result.MeanAri, 3)} (lowest {Fixed(result.Refits.Min(refit => refit.Ari), 3)})"
        );
}
