using System.CommandLine;

namespace TrajMix.Cli;

internal sealed class SimulateCommand : ExampleCommand
{
    public SimulateCommand(Terminal terminal)
        : base("simulate", "Print data drawn from a model, as CSV", "trajmix simulate model.json --like pbcseq.csv --seed 7")
    {
        Argument<string> model = CommonOptions.Model();
        Option<string> like = new("--like") { HelpName = "DATA", Description = "The data whose visits, covariates, gaps and limits to use", Required = true };
        Option<string> seed = new("--seed") { HelpName = "S", Description = "The seed [1]" };
        Add(model);
        AddAll([like, seed]);
        SetAction(parsed =>
        {
            long number = parsed.GetValue(seed) is { } text ? Values.Whole<long>(text, seed.Name) : FitOptions.DefaultSeed;
            SimulatedData drawn = terminal.Work("", _ =>
                Mixture.Simulate(FittedModel.Load(parsed.GetRequiredValue(model)), Dataset.Read(parsed.GetRequiredValue(like), terminal.Cancellation), number));
            drawn.Data.WriteCsv(terminal.Out);
            terminal.Warn(drawn.Warnings);
        });
    }
}
