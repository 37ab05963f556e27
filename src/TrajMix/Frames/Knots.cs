using TrajMix.Specifications;

namespace TrajMix.Frames;

/// <summary>Places a spline's knots among some values, each of which counts as often as its subject's frequency.</summary>
internal sealed class Knots
{
    private readonly double[] sorted,
        ranks;

    /// <summary>Weights that are not all whole numbers only say which values count.</summary>
    public Knots(IEnumerable<(double Value, double Weight)> values)
    {
        (double Value, double Weight)[] used = [.. values.Where(each => each.Weight > 0 && !double.IsNaN(each.Value))];
        bool areCounts = Array.TrueForAll(used, each => double.IsInteger(each.Weight));
        (sorted, ranks) = (Array.ConvertAll(used, each => each.Value), Array.ConvertAll(used, each => areCounts ? each.Weight : 1));
        Array.Sort(sorted, ranks);
        for (int i = 1; i < ranks.Length; i++)
            ranks[i] += ranks[i - 1];
    }

    public bool HasThreeValues => sorted.Length > 0 && Array.Exists(sorted, value => value > sorted[0] && value < sorted[^1]);

    /// <summary>R's default quantile.</summary>
    public double Quantile(double share)
    {
        double At(double rank) => sorted[Math.Min(sorted.Length - 1, Array.BinarySearch(ranks, rank) is var at && at < 0 ? ~at : at)];
        double place = 1 + (share * (ranks[^1] - 1)),
            whole = Math.Floor(place);
        return At(whole) + ((place - whole) * (At(whole + 1) - At(whole)));
    }

    /// <summary>The knots strictly between these ends. Quantiles that coincide give one knot.</summary>
    public double[] Inner(KnotChoice choice, double low, double high, string option, string name)
    {
        if (choice.Inner is not { } given)
            return
            [
                .. Enumerable.Range(1, choice.Count - 2)
                .Select(k => Quantile(k / (choice.Count - 1.0)))
                .Where(knot => knot > low && knot < high)
                .Distinct(),
            ];
        return given[0] > low && given[^1] < high
            ? given
            : throw new InputException(
                $"{option} gives the inner knots, and {name} runs from {Wording.Number(low)} to {Wording.Number(high)}. "
                    + "Put them between those."
            );
    }

    /// <summary>All the knots of an encoding; null if it is incomplete.</summary>
    public static double[]? Of(TermEncoding encoding) =>
        encoding is { BoundaryKnots: [double low, double high], Knots: { } inner } ? [low, .. inner, high] : null;
}
