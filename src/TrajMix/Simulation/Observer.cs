using TrajMix.Frames;

namespace TrajMix.Simulation;

/// <summary>Puts one outcome's drawn values through the gaps, limits and intervals that the data have.</summary>
internal sealed class Observer
{
    private readonly Response pattern;
    private readonly bool[] present;
    private readonly double[] floors,
        ceilings;

    public Observer(ModelFrame frame, int outcome)
    {
        pattern = frame.Responses[outcome];
        // Data with no value at all are a design, and every row is filled.
        bool[] wanted = frame.Outcomes[outcome].Observed == 0 ? frame.Selection.HasCovariates[outcome] : frame.Selection.Usable[outcome];
        present = new bool[wanted.Length];
        foreach (int row in frame.Order.Rows)
            present[row] = wanted[row];
        string name = frame.Outcomes[outcome].Name;
        floors = RowLimits(name, "lower", pattern.Floors, pattern.Upper, pattern.Lower);
        ceilings = RowLimits(name, "upper", pattern.Ceilings, pattern.Lower, pattern.Upper);
    }

    /// <summary>Says where a limit had to be assumed.</summary>
    public List<FitWarning> Warnings { get; } = [];

    public Response Observe(double[] values, Func<int, bool> isAfterEnd)
    {
        double[] lower = new double[values.Length],
            upper = new double[values.Length];
        for (int row = 0; row < values.Length; row++)
        {
            // A row known to an interval is binned again, on a grid of that interval's width.
            double y = values[row],
                width = pattern.Upper[row] - pattern.Lower[row],
                bin = pattern.Lower[row] + (width * Math.Floor((y - pattern.Lower[row]) / width));
            (lower[row], upper[row]) =
                !present[row] || isAfterEnd(row) ? (double.NaN, double.NaN)
                : y <= floors[row] ? (double.NegativeInfinity, floors[row])
                : y >= ceilings[row] ? (ceilings[row], double.PositiveInfinity)
                : width is > 0 and < double.PositiveInfinity
                    ? (bin < floors[row] ? floors[row] : bin, bin + width > ceilings[row] ? ceilings[row] : bin + width)
                : (y, y);
        }
        return pattern with { Lower = lower, Upper = upper };
    }

    // A row's limit is the one that it was censored at, or else the option's, or else the outcome's most frequent.
    private double[] RowLimits(string name, string side, double[]? given, double[] near, double[] far)
    {
        double[] limits = [.. near.Select((bound, row) => double.IsInfinity(far[row]) ? bound : given?[row] ?? double.NaN)];
        int[] unknown = [.. Enumerable.Range(0, limits.Length).Where(row => present[row] && double.IsNaN(limits[row]))];
        if (unknown.Length == 0 || !limits.Where((_, row) => present[row]).Any(double.IsFinite))
            return limits;

        double usual = limits
            .Where((limit, row) => present[row] && double.IsFinite(limit))
            .CountBy(limit => limit)
            .MaxBy(pair => (pair.Value, pair.Key))
            .Key;
        Array.ForEach(unknown, row => limits[row] = usual);
        Warnings.Add(
            new(
                "assumed-limit",
                $"The {side} limit of {name} is unknown in {Wording.Count(unknown.Length, "row")}, "
                    + $"so its most frequent one, {Wording.Number(usual)}, was used there."
            )
        );
        return limits;
    }
}
