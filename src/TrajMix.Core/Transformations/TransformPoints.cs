namespace TrajMix.Core;

/// <summary>A transformed outcome's distinct values, and each row's place among them.</summary>
internal sealed class TransformPoints
{
    private readonly int[] lower,
        upper;
    private readonly double[] counts;

    public TransformPoints(TransformedOutcome outcome, TransformRows own, SubjectRows rows)
    {
        Outcome = outcome;
        bool hasIntervals = !own.Lower.AsSpan().SequenceEqual(own.Upper);
        double[] points = Dense.SortedDistinct([.. own.Lower, .. hasIntervals ? own.Upper : []]);
        int[] Places(double[] values) => Array.ConvertAll(values, value => double.IsNaN(value) ? -1 : Array.BinarySearch(points, value));
        lower = Places(own.Lower);
        upper = hasIntervals ? Places(own.Upper) : lower;
        Rule = outcome.Curve.RuleAt(points);
        (counts, ExactPlaces) = (
            new double[points.Length],
            [.. lower.Select((place, row) => rows.IsCensored(row, outcome.Outcome) ? -1 : place)]
        );
        for (int subject = 0; subject < rows.Subjects; subject++)
            foreach (int place in ExactPlaces.AsSpan(rows.Starts[subject], rows.Visits(subject)))
                if (place >= 0)
                    counts[place] += rows.Weights[subject];
    }

    public TransformedOutcome Outcome { get; }

    public TransformRule Rule { get; }

    /// <summary>By row, the place of a value that was observed exactly, or −1.</summary>
    public int[] ExactPlaces { get; }

    public bool IsInterval(int row) => lower[row] != upper[row];

    /// <summary>What one of a table's arrays adds to a row's cell of A.</summary>
    public double InCell(double[] byPoint, int row) =>
        lower[row] < 0 ? 0 : (byPoint[lower[row]] + byPoint[upper[row]]) * (0.5 / Outcome.Scale);

    /// <summary>What it adds to the width of the row's interval.</summary>
    public double InWidth(double[] byPoint, int row) => (byPoint[upper[row]] - byPoint[lower[row]]) / Outcome.Scale;

    /// <summary>Its weighted sum over the exact values.</summary>
    public double Total(double[] byPoint) => Dense.Dot(counts, byPoint);

    /// <summary>The outcome's further columns of A, by row. They are 0 until an evaluation, unless they are constant.</summary>
    public IEnumerable<double[]> Columns() =>
        Rule.ConstantSlopes?.Select(slopes => lower.Select((_, row) => InCell(slopes, row)).ToArray())
        ?? Enumerable.Repeat(new double[lower.Length], Outcome.Curve.Coefficients);
}
