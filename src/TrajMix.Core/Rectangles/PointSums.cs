namespace TrajMix.Core;

/// <summary>Weighted sums over a rule's points, eight points at a time, from which come the probability and the truncated moments.</summary>
internal sealed class PointSums(int capacity, WideArena arena)
{
    private readonly WideVector sums = arena.Vector(Length(capacity));

    /// <summary>The cells' conditional means at the present points, which a rule fills in before <see cref="Add"/>.</summary>
    public WideVector Means { get; } = arena.Vector(capacity);

    /// <summary>Their conditional variances.</summary>
    public WideVector Variances { get; } = arena.Vector(capacity);

    /// <summary>The sum of the weights, then of the squared length, the cells, and the lower triangle of their products.</summary>
    public static int Length(int cells) => 2 + cells + (cells * (cells + 1) / 2);

    public void Clear(int cells) => sums.Clear(Length(cells));

    /// <summary>Adds points. <paramref name="excessLength"/> is the squared length of their standard normals, less their number.</summary>
    public void Add(int cells, Wide weight, Wide excessLength)
    {
        sums[0] += weight;
        sums[1] = sums[1].Plus(weight, excessLength);
        WideVector row = sums.From(2 + cells);
        for (int i = 0; i < cells; i++)
        {
            Wide weighted = weight * Means[i];
            sums[2 + i] += weighted;
            row.AddScaled(weighted, Means, i + 1);
            row[i] = row[i].Plus(weight, Variances[i]);
            row = row.From(i + 1);
        }
    }

    public void Total(Span<double> totals) => sums.SumLanes(totals);
}
