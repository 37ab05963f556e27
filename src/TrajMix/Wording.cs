using System.Globalization;
using System.Text.Json;
using Quickenshtein;

namespace TrajMix;

/// <summary>Pieces of messages, the same in every locale.</summary>
internal static class Wording
{
    private const int LongestQuotation = 60;

    public static string Quote(string text) => text.Length <= LongestQuotation ? $"'{text}'" : $"'{text[..LongestQuotation]}…'";

    public static string Number(double value, int digits = 6) => value.ToString($"G{digits}", CultureInfo.InvariantCulture);

    /// <summary>A member of an enumeration as the command line spells it.</summary>
    public static string Word<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    public static string Count(long count, string singular, string? plural = null) =>
        $"{count.ToString("N0", CultureInfo.InvariantCulture)} {(count == 1 ? singular : plural ?? singular + "s")}";

    /// <summary>"a, b and c", or "a, b and 7 more".</summary>
    public static string List(IEnumerable<string> items, int most = 10, string conjunction = "and")
    {
        List<string> all = [.. items];
        if (all.Count > most)
            all = [.. all.Take(most), $"{all.Count - most} more"];
        return all.Count <= 1 ? string.Concat(all) : $"{string.Join(", ", all[..^1])} {conjunction} {all[^1]}";
    }

    /// <summary>"Did you mean 'x'? " when a candidate is close to the word, and otherwise nothing.</summary>
    public static string Suggestion(string word, IEnumerable<string> candidates)
    {
        string wanted = word.ToUpperInvariant();
        (string? nearest, int distance) = candidates
            .Select(candidate => (candidate, Levenshtein.GetDistance(wanted, candidate.ToUpperInvariant())))
            .DefaultIfEmpty()
            .MinBy(pair => pair.Item2);
        return nearest is not null && distance <= Math.Max(2, Math.Max(word.Length, nearest.Length) / 2)
            ? $"Did you mean {Quote(nearest)}? "
            : "";
    }
}
