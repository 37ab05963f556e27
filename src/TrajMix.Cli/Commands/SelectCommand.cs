using System.CommandLine;
using TrajMix.Reports;
using static TrajMix.Cli.Values;

namespace TrajMix.Cli;

internal sealed class SelectCommand : ExampleCommand
{
    private const string ExampleText = """
        trajmix select pbcseq.csv -f 'log(bili) ~ years + (years | id)' --classes 1..4 --family normal,t

        # Braces hold a range or alternatives, and --equal is repeated for alternatives
        trajmix select pbcseq.csv -f 'log(bili) ~ bs(years, df = {1..3}) + {(1 | id); (years | id)}' \
            --classes 1..3 --equal none --equal random,residual --out results
        """;

    private readonly Terminal terminal;
    private readonly Destinations destinations;
    private readonly Argument<string> data = CommonOptions.Data();
    private readonly Option<string[]> formulas = CommonOptions.Formulas();
    private readonly OptionSet<ModelSpecification> columns = CommonOptions.Columns();
    private readonly OptionSet<FitOptions> search = CommonOptions.Search();
    private readonly AnalysisOptions analyses = new();
    private readonly Option<bool> twoStage = new("--two-stage") { Description = "Choose all else with nothing shared, and only then try each --equal" };

    private readonly OptionSet<ModelGrid> alternatives = new()
    {
        { "--classes", "LIST", "Numbers of classes, such as 1..4 or 2,5 [1]", (grid, text, name) => grid with { Classes = Wholes(text, name) } },
        { "--family", "LIST", "From normal and t [normal]", (grid, text, name) => grid with { Families = Choices<Family>(text, name) } },
        { "--serial", "LIST", "From none, ar1, car1 and dec [none]", (grid, text, name) => grid with { Serials = Choices<SerialCorrelation>(text, name) } },
        { "--variance", "LIST", "Variance functions, or none [none]", (grid, texts) => grid with { Variances = [.. texts.SelectMany(SplitOutsideParentheses).Select(Variance)] } },
        { "--equal", "LIST", "What all classes share; repeat it for alternatives [none]", (grid, texts) => grid with { Equalities = [.. texts.Select(text => Equalities(text, "--equal"))] } },
        { "--outcomes", "LIST", "From correlated and independent [correlated]", (grid, text, name) => grid with { Outcomes = Choices<OutcomeLink>(text, name) } },
        { "--effects", "LIST", "From normal, npml and symmetric [normal]", (grid, text, name) => grid with { Effects = Choices<RandomEffects>(text, name) } },
        { "--masses", "LIST", "Numbers of masses; symmetric takes the even ones", (grid, text, name) => grid with { Masses = Wholes(text, name) } },
        { "--criterion", Words<Criterion>(), "What chooses the best model [bic]", (grid, text, name) => grid with { Criterion = Choice<Criterion>(text, name) } },
    };

    public SelectCommand(Terminal terminal)
        : base("select", "Fit a grid of models and compare them", ExampleText)
    {
        (this.terminal, destinations) = (terminal, new(terminal, "all the models", "selection.json, and the best model's files and report,"));
        Add(data);
        AddAll([formulas, .. alternatives, twoStage, .. columns, .. search]);
        analyses.AddTo(this);
        destinations.AddTo(this);
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        string dataPath = parsed.GetRequiredValue(data);
        ModelGrid grid = alternatives.Read(parsed, new ModelGrid(columns.Read(parsed, new ModelSpecification(parsed.GetValue(formulas) ?? []))) { TwoStage = parsed.GetValue(twoStage) });
        FitOptions options = search.Read(parsed, new FitOptions());
        destinations.Check(parsed, dataPath);

        (ModelSelection selection, Lazy<Predictions> predictions) = terminal.Work("Model", progress =>
        {
            var table = Dataset.Read(dataPath, terminal.Cancellation);
            analyses.Check(parsed, table);
            ModelSelection found = Mixture.Select(table, grid, options, progress, terminal.Cancellation);
            var applied = new Lazy<Predictions>(() => new Predictions(found.Models[found.Best], table, terminal.Cancellation));
            return (found with { Models = [.. found.Models.Select((model, m) => m == found.Best ? analyses.Apply(parsed, model, applied) : model)] }, applied);
        });
        FittedModel best = selection.Models[selection.Best];
        destinations.Write(parsed, () => Printer.Selection(selection), selection.ToJson);
        destinations.WriteFolder(parsed, () => new Report(predictions.Value) { Model = best, DataName = dataPath, Selection = selection }, ("selection.json", selection.ToJson));
        return ExitStatus.Of(best.Converged);
    }
}
