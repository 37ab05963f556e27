using System.Text.RegularExpressions;
using TrajMix.Cli;

namespace TrajMix.Tests;

internal sealed record CommandResult(int Status, string Out, string Error);

/// <summary>A scratch folder, and the command line run in this process.</summary>
internal sealed partial class Sandbox : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("trajmix-test").FullName;

    public string PathOf(string name) => Path.Combine(Folder, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    /// <summary>Splits a command at spaces outside single quotes. A word that names an example data set, or starts with @, becomes a path.</summary>
    public string[] Arguments(string command) =>
        [
            .. Words()
                .Matches(command)
                .Select(match => match.Value)
                .Select(word =>
                    word[0] == '\'' ? word[1..^1]
                    : word[0] == '@' ? PathOf(word[1..])
                    : File.Exists(Examples.PathOf(word)) ? Examples.PathOf(word)
                    : word
                ),
        ];

    public CommandResult Run(string command, byte[]? input = null, CancellationToken cancellation = default)
    {
        using StringWriter output = new(),
            error = new();
        int status = App.Run(
            Arguments(command),
            new Terminal(output, error, ErrorIsInteractive: false, cancellation) { OpenInput = () => new MemoryStream(input ?? []) }
        );
        return new CommandResult(status, output.ToString(), error.ToString());
    }

    /// <summary>Runs a fit that must converge, and reads its model file.</summary>
    public FittedModel Fit(string arguments)
    {
        CommandResult result = Run($"fit {arguments} --json -");
        Assert.True(result.Status == 0, $"exit status {result.Status}: {result.Error}");
        return FittedModel.FromJson(result.Out);
    }

    /// <summary>Runs a command that must be refused with one message that holds all these words.</summary>
    public void AssertRefused(string command, params string[] words)
    {
        CommandResult result = Run(command);
        Assert.Equal((2, ""), (result.Status, result.Out));
        Assert.Single(result.Error.Split('\n'), line => line.StartsWith("trajmix: ", StringComparison.Ordinal));
        Assert.All(words, word => Assert.Contains(word, result.Error, StringComparison.Ordinal));
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    [GeneratedRegex("'[^']*'|\\S+")]
    private static partial Regex Words();
}
