using TrajMix.Data;
using static TrajMix.Data.CsvWriter;

namespace TrajMix.Prediction;

/// <summary>The CSV forms of <see cref="Predictions"/>.</summary>
internal static class PredictionFiles
{
    private static readonly string[] RowHeader = ["subject", "row", "time", "outcome", "kind", "observed"];

    public static void WriteSubjects(Predictions predictions, TextWriter target)
    {
        FittedModel model = predictions.Model;
        bool heavy = model.Specification.Family == Family.T,
            named = model.Specification.Group is not null;
        using var csv = new CsvWriter(
            target,
            [
                "subject",
                "class",
                .. model.Classes.Select((_, g) => $"p{g + 1}"),
                .. Optional(named, "group"),
                .. model.RandomTerms.Select(effect =>
                    model.Outcomes.Count == 1 ? $"b[{effect.Term}]" : $"b[{effect.Outcome} ~ {effect.Term}]"
                ),
                .. Optional(heavy, "t_weight"),
            ]
        );
        foreach (SubjectPrediction subject in predictions.Posterior.SubjectsInDataOrder().Select(predictions.Posterior.Subject))
            csv.Write([
                subject.Subject,
                Number(subject.Class),
                .. subject.Posterior.Select(p => Number(p)),
                .. Optional(named, model.Classes[subject.Class - 1].Group ?? ""),
                .. subject.Effects.Select(effect => Number(effect)),
                .. Optional(heavy, Number(subject.TWeight)),
            ]);
    }

    public static void WriteFitted(Predictions predictions, TextWriter target)
    {
        using var csv = new CsvWriter(
            target,
            [.. RowHeader, "class", "fitted", "fitted_hard", "residual", "standardized_residual", "imputed"]
        );
        foreach (RowPrediction row in predictions.Rows)
            csv.Write([
                .. RowCells(row),
                Number(row.Class),
                Number(row.Fitted),
                Number(row.FittedHard),
                Number(row.Residual),
                Number(row.StandardizedResidual),
                Number(row.Imputed),
            ]);
    }

    public static void WriteForecasts(Predictions predictions, TextWriter target)
    {
        static IEnumerable<string> Names(string name) => [name, $"{name}_lower", $"{name}_upper"];
        static IEnumerable<string> Cells(Estimate estimate) => [Number(estimate.Value), Number(estimate.Lower), Number(estimate.Upper)];
        using var csv = new CsvWriter(
            target,
            [.. RowHeader, "fitted", .. Names("forecast"), .. predictions.Model.Classes.SelectMany((_, g) => Names($"mean{g + 1}"))]
        );
        foreach (RowPrediction row in predictions.Rows)
            csv.Write([
                .. RowCells(row),
                Number(row.Fitted),
                .. Cells(predictions.Forecast(row)),
                .. predictions.ClassMeans(row).SelectMany(Cells),
            ]);
    }

    private static string[] RowCells(RowPrediction row) =>
        [row.Subject, Number(row.Row + 1), Number(row.Time), row.Outcome, row.Kind.ToString().ToLowerInvariant(), Number(row.Observed)];

    private static string[] Optional(bool present, string cell) => present ? [cell] : [];
}
