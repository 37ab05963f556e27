namespace TrajMix.Core;

/// <summary>
/// The order in which the symmetric Gram matrix G is packed: pairs of random columns, then pairs with one random column,
/// then the rest. Each entry of the marginal stage's matrix N is then a dot product with a prefix of G.
/// </summary>
internal sealed class GramLayout
{
    private readonly int[] weightStarts, places;
    private readonly int columns;

    public GramLayout(KernelShape shape)
    {
        int z = shape.RandomColumns, k = shape.Columns, q = shape.RandomEffects;
        Pairs = [.. PairsBetween(0, z, 0, z), .. PairsBetween(0, z, z, k), .. PairsBetween(z, k, z, k)];

        int randomPairs = z * (z + 1) / 2, mixedPairs = randomPairs + (z * (k - z));
        List<int> starts = [0];
        for (int m = 0; m <= q; m++)
            for (int n = 0; n <= m; n++)
                starts.Add(starts[^1] + (m < q ? randomPairs : n < q ? mixedPairs : Pairs.Length));
        weightStarts = [.. starts];
        (columns, places) = (k, new int[k * k]);
        foreach ((int place, (int a, int b)) in Pairs.Index())
            places[(a * k) + b] = places[(b * k) + a] = place;
    }

    /// <summary>The columns (a ≤ b) of A behind each packed entry.</summary>
    public (int A, int B)[] Pairs { get; }

    public int Length => Pairs.Length;

    /// <summary>The number of weights that turn G into N.</summary>
    public int WeightCount => weightStarts[^1];

    /// <summary>The number of entries in the lower triangle of N, which are counted by rows.</summary>
    public int Entries => weightStarts.Length - 1;

    /// <summary>Where the weights of one entry of N lie among them.</summary>
    public (int Start, int Length) Weights(int entry) => (weightStarts[entry], weightStarts[entry + 1] - weightStarts[entry]);

    /// <summary>Where G_ab is packed.</summary>
    public int PlaceOf(int a, int b) => places[(a * columns) + b];

    /// <summary>G_ab = Σ_v left[v, a] · right[v, b], for a product that is known to be symmetric.</summary>
    public void CrossProduct(WideMatrix left, WideMatrix right, int rows, WideVector gram)
    {
        for (int n = 0; n < Pairs.Length; n++)
            gram[n] = left.Column(Pairs[n].A).Dot(right.Column(Pairs[n].B), rows);
    }

    /// <summary>Writes the full symmetric matrix, with the packed diagonal multiplied by <paramref name="diagonalScale"/>.</summary>
    public void Unpack(WideVector packed, WideMatrix full, double diagonalScale)
    {
        for (int n = 0; n < Pairs.Length; n++)
        {
            (int a, int b) = Pairs[n];
            full[a, b] = full[b, a] = a == b ? diagonalScale * packed[n] : packed[n];
        }
    }

    private static IEnumerable<(int, int)> PairsBetween(int firstA, int endA, int firstB, int endB)
    {
        for (int a = firstA; a < endA; a++)
            for (int b = Math.Max(a, firstB); b < endB; b++)
                yield return (a, b);
    }
}
