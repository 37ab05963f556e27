namespace TrajMix.Core;

/// <summary>
/// Weighted sums over a rule's points, from which come the probability and the truncated moments. A rule fills in a block of points, and
/// then adds it.
/// </summary>
internal sealed class PointSums(int capacity, WideArena arena)
{
    /// <summary>The most vectors of points in a block.</summary>
    public const int Block = 4;

    // Few enough that a product of mantissas cannot leave the range of a double.
    private const int FactorsPerLogarithm = 8;

    private readonly WideVector sums = arena.Vector(Length(capacity));
    private int factors;

    /// <summary>By cell, its conditional means at the block's points.</summary>
    public WideMatrix Means { get; } = arena.Matrix(capacity, Block);

    /// <summary>Its conditional variances.</summary>
    public WideMatrix Variances { get; } = arena.Matrix(capacity, Block);

    /// <summary>A point's weight is its product times the exponential of its exponent.</summary>
    public WideVector Exponents { get; } = arena.Vector(Block);

    public WideVector Products { get; } = arena.Vector(Block);

    /// <summary>The squared length of a point's standard normals, less their number.</summary>
    public WideVector ExcessLengths { get; } = arena.Vector(Block);

    /// <summary>The sum of the weights, then of the squared length, the cells, and the lower triangle of their products.</summary>
    public static int Length(int cells) => 2 + cells + (cells * (cells + 1) / 2);

    /// <summary>These three are for a rule that has a subject in each lane.</summary>
    public Wide Mass => sums[0];

    public Wide OfCell(int cell) => sums[2 + cell];

    public Wide OfProduct(int cells, int cell, int other) => sums[2 + cells + (cell * (cell + 1) / 2) + other];

    public void Clear(int cells) => sums.Clear(Length(cells));

    /// <summary>Multiplies the points' weights by the probabilities from this place on.</summary>
    public void Multiply(TruncatedNormals cells, int first, int count)
    {
        Products.SetProducts(Products, cells.Mantissas.From(first), count);
        Exponents.AddScaled(1, cells.Exponents.From(first), count);
        if (++factors < FactorsPerLogarithm)
            return;
        WideMath.AddLogs(Products, Exponents, count);
        for (int k = 0; k < count; k++)
            Products[k] = 1;
        factors = 0;
    }

    /// <summary>Adds a block whose cells are independent at each point, and whose <see cref="Means"/> hold their shifts so far.</summary>
    public void AddIndependent(TruncatedNormals laws, int cells, int count)
    {
        for (int i = 0; i < cells; i++)
        {
            Multiply(laws, i * count, count);
            Means.Row(i).AddScaled(1, laws.Means.From(i * count), count);
            Variances.Row(i).SetScaled(1, laws.Variances.From(i * count), count);
        }
        Add(cells, 0, count);
    }

    /// <summary>Adds the block. The cells before <paramref name="firstUncertain"/> have no variance.</summary>
    public void Add(int cells, int firstUncertain, int count)
    {
        (WideVector weights, WideVector weighted, WideVector row) = (Products, Exponents, sums.From(2 + cells));
        WideMath.Exps(1, Exponents, Exponents, count);
        weights.SetProducts(Products, Exponents, count);
        sums[0] += weights.Sum(count);
        sums[1] += weights.Dot(ExcessLengths, count);
        for (int i = 0; i < cells; row = row.From(++i))
        {
            weighted.SetProducts(weights, Means.Row(i), count);
            sums[2 + i] += weighted.Sum(count);
            for (int j = 0; j <= i; j++)
                row[j] += weighted.Dot(Means.Row(j), count);
            if (i >= firstUncertain)
                row[i] += weights.Dot(Variances.Row(i), count);
        }
        factors = 0;
    }

    public void Total(Span<double> totals) => sums.SumLanes(totals);
}
