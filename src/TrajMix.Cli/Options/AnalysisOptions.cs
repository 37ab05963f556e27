using System.CommandLine;

namespace TrajMix.Cli;

/// <summary>The options that set a model's classes against other columns of the data.</summary>
internal sealed class AnalysisOptions
{
    private readonly Option<string> compare = new("--compare") { HelpName = "COL", Description = "Score the classes against known labels" };
    private readonly Option<string> baseline = new("--baseline")
    {
        HelpName = "COL,COL",
        Description = "Test whether these covariates differ between classes at the first visit",
    };

    public void AddTo(Command command)
    {
        command.Add(compare);
        command.Add(baseline);
    }

    /// <summary>Fails now, before a long fit, if a column is not in the data.</summary>
    public void Check(ParseResult parsed, Dataset data)
    {
        if (parsed.GetValue(compare) is { } labels)
            data.FindForOption(labels, compare.Name);
        foreach (string column in Covariates(parsed))
            data.FindForOption(column, baseline.Name);
    }

    /// <summary>The model with the analyses that were asked for.</summary>
    public FittedModel Apply(ParseResult parsed, FittedModel model, Lazy<Predictions> predictions) =>
        model with
        {
            Comparison = (
                parsed.GetValue(compare)
                ?? (model.Comparison is null && model.CrossValidation is not null ? KnownGroup(model, predictions) : null)
            )
                is { } labels
                ? predictions.Value.Compare(labels)
                : model.Comparison,
            Baseline = Covariates(parsed) is [_, ..] columns ? [.. columns.Select(predictions.Value.CompareBaseline)] : model.Baseline,
        };

    private static string? KnownGroup(FittedModel model, Lazy<Predictions> predictions) =>
        predictions.Value.Data.Has(model.Specification.Group) ? model.Specification.Group : null;

    private string[] Covariates(ParseResult parsed) => parsed.GetValue(baseline)?.Split(',', StringSplitOptions.TrimEntries) ?? [];
}
