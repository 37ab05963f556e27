using System.CommandLine;

namespace TrajMix.Cli;

internal sealed class RiskCommand : ApplyCommand
{
    private const string ExampleText = """
        # From each subject's first two years, the chance of each cause in the next three and five
        trajmix risk model.json visits.csv --landmark 2 --horizon 3,5
        """;

    public RiskCommand(Terminal terminal)
        : base(terminal, "risk", "Print each subject's chance of the event after a landmark, with intervals, as CSV", ExampleText)
    {
        Option<string> landmark = new("--landmark")
        {
            HelpName = "LIST",
            Description = "Times on the event's scale, up to which visits are used",
            Required = true,
        };
        Option<string> horizon = new("--horizon")
        {
            HelpName = "LIST",
            Description = "Lengths of time after the landmark",
            Required = true,
        };
        Option<string> clock =
                new("--event-clock") { HelpName = "COL", Description = "The visits' times on the event's scale [the model's]" },
            level = new("--level") { HelpName = "P", Description = "The coverage of the intervals [the model's]" };
        AddAll([landmark, horizon, clock, level]);
        SetAction(parsed =>
        {
            double[] Times(Option<string> option) =>
                [.. parsed.GetRequiredValue(option).Split(',').Select(text => Values.Real(text, option.Name))];
            RiskPredictions risks = terminal.Work("", _ =>
            {
                Plan(parsed);
                (FittedModel saved, Dataset data) = Read(parsed);
                saved = saved with { Level = parsed.GetValue(level) is { } text ? Values.Real(text, level.Name) : saved.Level };
                return Mixture.PredictRisks(saved, data, Times(landmark), Times(horizon), parsed.GetValue(clock), terminal.Cancellation);
            });
            risks.WriteCsv(terminal.Out);
            terminal.Warn(risks.Warnings);
        });
    }
}
