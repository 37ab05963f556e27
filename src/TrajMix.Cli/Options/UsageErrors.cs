using System.CommandLine;
using Quickenshtein;

namespace TrajMix.Cli;

/// <summary>Words a command line that did not parse as one message.</summary>
internal static class UsageErrors
{
    public static string Describe(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string help = $"See {FullName(command)} --help.";

        // An unknown option may have been taken for an argument, so look at every token.
        IEnumerable<string> tokens = parsed
            .CommandResult.Tokens.Select(token => token.Value)
            .Where(IsOptionLike)
            .Concat(parsed.UnmatchedTokens);
        if (tokens.OrderBy(token => !IsOptionLike(token)).FirstOrDefault() is not { } stray)
            return $"{parsed.Errors[0].Message} {help}";
        if (!IsOptionLike(stray) && command.Subcommands.Count == 0)
            return $"'{stray}' was not expected. A formula or list with spaces needs quotes around it. {help}";

        IEnumerable<string> known = IsOptionLike(stray)
            ? command.Options.Select(option => option.Name)
            : command.Subcommands.Select(each => each.Name);
        string? nearest = known
            .Where(name => Levenshtein.GetDistance(name, stray) <= 3)
            .MinBy(name => Levenshtein.GetDistance(name, stray));
        return $"There is no {(IsOptionLike(stray) ? "option" : "command")} '{stray}'. {(nearest is null ? "" : $"Did you mean {nearest}? ")}{help}";
    }

    private static string FullName(Symbol command) => string.Join(' ', [.. command.Parents.Select(FullName), command.Name]);

    private static bool IsOptionLike(string token) => token is ['-', _, ..];
}
