using System.CommandLine;
using System.CommandLine.Parsing;

namespace TrajMix.Cli;

/// <summary>A command's data file, with the options that say how to read it.</summary>
internal sealed class DataInput(Terminal terminal, Option<string>? option = null)
{
    private const int ManyRows = 2_000_000;

    private readonly Argument<string> argument = new("DATA")
    {
        Description = "A CSV, TSV or xlsx file, perhaps gzipped or zipped, with one row for each visit; - is standard input",
    };
    private readonly OptionSet<ReadOptions> options = new(DataOptions.Table());

    /// <summary>Call this after the command's other options are added, so that the help lists these last.</summary>
    public void AddTo(Command command, bool isOptional = false)
    {
        argument.Arity = isOptional ? ArgumentArity.ZeroOrOne : ArgumentArity.ExactlyOne;
        if (option is null)
            command.Add(argument);
        foreach (Option each in options)
            command.Add(each);
    }

    public bool IsGiven(ParseResult parsed) => parsed.GetValue(argument) is not null;

    public string Path(ParseResult parsed) => option is null ? parsed.GetRequiredValue(argument) : parsed.GetValue(option)!;

    public Dataset Read(ParseResult parsed, FittedModel? saved = null)
    {
        ReadOptions read = options.Read(parsed, DataOptions.KeptBy(saved)) with { Threads = Threads(parsed) };
        using Stream? input = Path(parsed) == "-" ? terminal.OpenInput() : null;
        Dataset data = input is null
            ? Dataset.Read(Path(parsed), read, terminal.Cancellation)
            : Dataset.ReadStream(input, "standard input", read, terminal.Cancellation);
        terminal.Warn(DataOptions.Assumed(read, data.Options));

        // The reader's buffers are as large as the table, and too scattered for the collector to reuse.
        if (data.RowCount >= ManyRows)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        return data;
    }

    // The option belongs to the command, which reports a wrong value.
    private static int? Threads(ParseResult parsed) =>
        parsed.CommandResult.Children.OfType<OptionResult>().FirstOrDefault(given => given.Option.Name == "--threads")
            is { Tokens: [.., var last] }
        && int.TryParse(last.Value, out int threads)
            ? threads
            : null;
}
