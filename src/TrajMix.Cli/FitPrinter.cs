using System.Text;
using static TrajMix.Cli.TextTable;

namespace TrajMix.Cli;

/// <summary>Lays a fitted model out for reading: what was fitted to what, how well, the estimates, the starts and the warnings.</summary>
internal static class FitPrinter
{
    private const int LineWidth = 100, MostMaximaShown = 6;

    public static string Format(FittedModel fit)
    {
        string[] sections = [Heading(fit), EstimateTables.Format(fit), Starts(fit), Warnings(fit.Warnings)];
        return string.Join("\n", sections.Where(section => section.Length > 0));
    }

    public static string Warnings(IEnumerable<FitWarning> warnings) => string.Concat(warnings.Select(warning => Wrap("Warning: ", warning.Message)));

    private static string Heading(FittedModel fit)
    {
        DataSummary data = fit.Data;
        int dropped = data.Rows - data.RowsUsed;
        string visits = data.FewestVisits == data.MostVisits ? $"{data.MostVisits}" : $"{data.FewestVisits} to {data.MostVisits} (median {data.MedianVisits})";
        return Wrap("Model   ", string.Join(", ", Describe(fit.Specification)))
            + string.Concat(fit.Specification.Formulas.Select(formula => $"        {Terminal.Printable(formula.ReplaceLineEndings(" "))}\n"))
            + Wrap("Data    ", $"{fit.Subjects:N0} subjects with {visits} visits; {data.RowsUsed:N0} rows{(dropped > 0 ? $" ({dropped:N0} more dropped)" : "")}; "
                + $"{fit.Observations:N0} values{(data.MissingValues > 0 ? $" ({data.MissingValues:N0} more missing)" : "")}")
            + string.Concat(fit.Censoring?.Counts.Select(own =>
                Wrap("        ", $"{own.Outcome}: {own.Left:N0} left-, {own.Right:N0} right- and {own.Interval:N0} interval-censored")) ?? [])
            + $"Fit     log-likelihood {fit.LogLikelihood:F3}, {fit.ParameterCount} parameters, AIC {fit.Aic:F2}, BIC {fit.Bic:F2}\n"
            + $"Search  {(fit.Converged ? "converged" : Values.Word(fit.Status).Replace('-', ' ').ToUpperInvariant())}; "
            + $"{fit.StartsAtBest} of {fit.Starts.Count} starts reached the best; {Number(fit.Run.Seconds, 2)} s\n";
    }

    private static IEnumerable<string> Describe(ModelSpecification s)
    {
        yield return s.Masses is int masses ? $"{masses} {(s.Effects == RandomEffects.Symmetric ? "symmetric" : "free")} {(masses == 1 ? "mass" : "masses")}"
            : s.Classes == 1 ? "1 class" : $"{s.Classes} classes";
        yield return $"{Values.Word(s.Family)} family";
        yield return s.Serial == SerialCorrelation.None ? "no serial correlation" : $"{Values.Word(s.Serial)} errors over {s.Time}";
        if (s.Variance is not null)
            yield return $"error SD by {s.Variance}";
        if (s.Outcomes == OutcomeLink.Independent)
            yield return "independent outcomes";
        if (s.Common is not null)
            yield return $"common {s.Common}";
        if (s.Equal != EqualParameters.None)
            yield return $"equal {string.Join(" and ", Enum.GetValues<EqualParameters>().Where(kind => (s.Equal & kind) != 0).Select(Values.Word))}";
        if (s.Membership is not null)
            yield return $"membership by {s.Membership}";
    }

    // Starts that ended at the same place share a row; the model file lists each one.
    private static string Starts(FittedModel fit)
    {
        if (fit.StartsAtBest == fit.Starts.Count)
            return "";
        List<List<StartSummary>> rows = [];
        foreach (StartSummary start in fit.Starts.OrderBy(start => start.Status).ThenByDescending(start => start.LogLikelihood))
        {
            if (rows is [.., [var first, ..] last] && first.Status == start.Status && !(first.LogLikelihood - start.LogLikelihood >= 0.01))
                last.Add(start);
            else
                rows.Add([start]);
        }

        var table = new TextTable("Starts ended", "log-likelihood", "starts");
        foreach (IGrouping<FitStatus, List<StartSummary>> status in rows.GroupBy(row => row[0].Status))
        {
            string word = "  " + Values.Word(status.Key).Replace('-', ' ');
            int shown = status.Key == FitStatus.Converged ? MostMaximaShown : 1;
            foreach (List<StartSummary> row in status.Take(shown))
                table.Add(word, $"{row[0].LogLikelihood:F3}", $"{row.Count}");
            if (status.Skip(shown).SelectMany(row => row).ToList() is [var highest, ..] rest)
                table.Add(word, $"{highest.LogLikelihood:F3} or less", $"{rest.Count}");
        }
        return table.ToString();
    }

    private static string Wrap(string label, string text)
    {
        var lines = new StringBuilder(label);
        int width = label.Length;
        foreach (string word in Terminal.Printable(text).Split(' '))
        {
            if (width > label.Length)
                (_, width) = width + 1 + word.Length > LineWidth ? (lines.Append('\n').Append(' ', label.Length), label.Length) : (lines.Append(' '), width + 1);
            lines.Append(word);
            width += word.Length;
        }
        return lines.Append('\n').ToString();
    }
}
