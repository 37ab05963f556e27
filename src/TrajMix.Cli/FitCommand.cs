using System.CommandLine;
using System.Globalization;

namespace TrajMix.Cli;

internal sealed class FitCommand : ExampleCommand
{
    private const string ExampleText = """
        trajmix fit orthodont.csv -f 'distance ~ age * sex + (age | subject)'

        # Two classes, two outcomes, heavy tails and damped exponential errors
        trajmix fit pbcseq.csv -f 'cbind(log(bili), log(albumin)) ~ years + sex + drug + age + (years | id)' \
            --time years --classes 2 --family t --serial dec --json model.json

        # Evaluate a saved model on other data
        trajmix fit other.csv --start-from model.json --max-iterations 0

        Exit status: 0 converged, 1 not converged (the result is still written), 2 bad input.
        """;

    private readonly Terminal terminal;
    private readonly Argument<string> data = CommonOptions.Data();
    private readonly Option<string[]> formulas = CommonOptions.Formulas();
    private readonly OptionSet<ModelSpecification> model = CommonOptions.Model();
    private readonly OptionSet<FitOptions> search = CommonOptions.Search();
    private readonly Option<string> startFrom = new("--start-from") { HelpName = "MODEL", Description = "Start at a saved model. Without -f it also supplies the specification" };
    private readonly Option<string> json = new("--json") { HelpName = "PATH|-", Description = "Write the model file; with -, print it and nothing else" };
    private readonly Option<string> trace = new("--trace") { HelpName = "PATH", Description = "Write every start's log-likelihood at each iteration, as CSV" };

    public FitCommand(Terminal terminal)
        : base("fit", "Fit a mixture of linear mixed models", ExampleText)
    {
        this.terminal = terminal;
        Add(data);
        Add(formulas);
        model.AddTo(this);
        search.AddTo(this);
        Add(startFrom);
        Add(json);
        Add(trace);
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        string dataPath = parsed.GetRequiredValue(data);
        string? jsonPath = parsed.GetValue(json), tracePath = parsed.GetValue(trace);
        FittedModel? saved = parsed.GetValue(startFrom) is { } path ? FittedModel.Load(path) : null;
        string[] given = parsed.GetValue(formulas) ?? [];
        ModelSpecification specification = model.Read(parsed, given is [] && saved is not null ? saved.Specification : new ModelSpecification(given));
        FitOptions options = search.Read(parsed, new FitOptions { StartFrom = saved, KeepTrace = tracePath is not null });
        if (jsonPath is not (null or "-"))
            OutputFile.Check(jsonPath, dataPath);
        if (tracePath is not null)
            OutputFile.Check(tracePath, dataPath);

        FittedModel fit;
        using (var progress = new ProgressLine(terminal, "Reading the data"))
            fit = Mixture.Fit(Dataset.Read(dataPath, terminal.Cancellation), specification, options, progress, terminal.Cancellation);
        terminal.Cancellation.ThrowIfCancellationRequested();

        // The table comes first, so that a long fit is not lost if its file then cannot be written.
        terminal.Out.Write(jsonPath == "-" ? fit.ToJson() : FitPrinter.Format(fit));
        if (jsonPath is not (null or "-"))
            fit.Save(jsonPath);
        if (tracePath is not null)
            OutputFile.Write(tracePath, writer => WriteTrace(fit, writer));
        return ExitStatus.Of(fit);
    }

    private static void WriteTrace(FittedModel fit, TextWriter writer)
    {
        writer.Write("start,iteration,logLikelihood\n");
        foreach ((int start, StartSummary summary) in fit.Starts.Index())
            foreach ((int iteration, double value) in summary.Trace!.Index())
                writer.Write(string.Create(CultureInfo.InvariantCulture, $"{start + 1},{iteration},{value}\n"));
    }
}
