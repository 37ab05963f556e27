using TrajMix.Options;

namespace TrajMix.Specifications;

/// <summary>Where a spline's knots go: at so many quantiles, or at the given inner ones. The outer two are the data's ends.</summary>
internal sealed record KnotChoice(int Count, double[]? Inner)
{
    private const int Usual = 5,
        Most = 20;

    /// <summary>Equal for two choices that say the same.</summary>
    public string Label => Inner is null ? $"{Count} knots" : $"knots {string.Join(',', Inner.Select(knot => Wording.Number(knot, 15)))}";

    /// <summary>A lone whole number is a count; with a comma or a point it is a place.</summary>
    public static KnotChoice Parse(string? text, string option)
    {
        if (text is null)
            return new(Usual, null);
        if (text.Trim().All(char.IsAsciiDigit))
            return int.TryParse(text, out int count) && count is >= 2 and <= Most
                ? new(count, null)
                : throw new InputException(
                    $"{option} is {Wording.Quote(text)}, and a whole number counts the knots, from 2 to {Most} with the outer two. "
                        + $"For one inner knot at that value, write {text}.0."
                );
        double[] inner = Array.ConvertAll(text.Trim().TrimEnd(',').Split(','), knot => Values.Real(knot.Trim(), option));
        return inner.Length <= Most - 2 && inner.Zip(inner.Skip(1)).All(pair => pair.First < pair.Second)
            ? new(inner.Length + 2, inner)
            : throw new InputException($"{option} takes up to {Most - 2} inner knots in rising order, as in 2,6,12.");
    }
}
