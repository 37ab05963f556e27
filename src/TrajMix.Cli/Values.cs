using System.Globalization;
using System.Numerics;
using System.Text.Json;

namespace TrajMix.Cli;

/// <summary>Reads options' values, with errors that name the option and what it takes.</summary>
internal static class Values
{
    public static string Word<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    public static string Choices<T>()
        where T : struct, Enum => string.Join('|', Enum.GetValues<T>().Select(Word));

    public static T Choice<T>(string text, string option)
        where T : struct, Enum
    {
        foreach (T value in Enum.GetValues<T>())
            if (Word(value).Equals(text.Trim(), StringComparison.OrdinalIgnoreCase))
                return value;
        throw new InputException($"{option} does not know '{text}'. Use one of {Choices<T>().Replace("|", ", ", StringComparison.Ordinal)}.");
    }

    public static T Whole<T>(string text, string option)
        where T : struct, IBinaryInteger<T> =>
        T.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out T value)
            ? value
            : throw new InputException($"{option} takes a whole number of ordinary size, such as 3, not '{text}'.");

    public static double Real(string text, string option) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : throw new InputException($"{option} takes a number, such as 0.5 or 1e-8, not '{text}'.");

    public static EqualParameters Equalities(string text, string option) =>
        text.Split(',').Select(word => Choice<EqualParameters>(word, option)).Aggregate((all, one) => all | one);
}
