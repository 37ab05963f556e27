namespace TrajMix.Data;

/// <summary>The caller's own codes for a missing value, each for every column or, as COL=CELL, for one.</summary>
internal static class MissingCodes
{
    public static string[] For(ReadOptions options, string column) =>
        [
            .. Split(options)
                .Where(parts => parts.Length == 1 || parts[0].Equals(column, StringComparison.OrdinalIgnoreCase))
                .Select(parts => parts[^1]),
        ];

    public static void CheckColumns(ReadOptions options, string[] names, string source)
    {
        IEnumerable<string> named = Split(options).Where(parts => parts.Length > 1).Select(parts => parts[0]);
        if (named.Except(names, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown)
            throw new InputException(
                $"--missing: {source} has no column {Wording.Quote(unknown)}. {Wording.Suggestion(unknown, names)}Correct the name."
            );
    }

    private static IEnumerable<string[]> Split(ReadOptions options) =>
        options.Missing?.Select(code => code.Split('=', 2, StringSplitOptions.TrimEntries)) ?? [];
}
