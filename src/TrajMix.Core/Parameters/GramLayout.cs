namespace TrajMix.Core;

/// <summary>
/// The order in which the symmetric Gram matrix G is packed: pairs of random columns, then pairs with one random column,
/// then the rest. Each entry of the marginal stage's matrix N is then a dot product with a prefix of G.
/// </summary>
internal sealed class GramLayout
{
    private readonly int[] weightStarts,
        places;
    private readonly int columns;

    // Stretches of pairs with the same a and consecutive b.
    private readonly (int Start, int Length)[] runs;

    public GramLayout(KernelShape shape)
    {
        int z = shape.RandomColumns,
            k = shape.Columns,
            q = shape.RandomEffects;
        Pairs = [.. PairsBetween(0, z, 0, z), .. PairsBetween(0, z, z, k), .. PairsBetween(z, k, z, k)];

        int randomPairs = z * (z + 1) / 2,
            mixedPairs = randomPairs + (z * (k - z));
        List<int> starts = [0];
        for (int m = 0; m <= q; m++)
            for (int n = 0; n <= m; n++)
                starts.Add(
                    starts[^1]
                        + (
                            m < q ? randomPairs
                            : n < q ? mixedPairs
                            : Pairs.Length
                        )
                );
        weightStarts = [.. starts];
        List<(int Start, int Length)> found = [];
        for (int n = 0; n < Pairs.Length; n++)
        {
            if (n > 0 && Pairs[n] == (Pairs[n - 1].A, Pairs[n - 1].B + 1))
                found[^1] = (found[^1].Start, found[^1].Length + 1);
            else
                found.Add((n, 1));
        }
        runs = [.. found];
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
        foreach ((int start, int length) in runs)
            right.FromColumn(Pairs[start].B).MultiplyTransposed(left.Column(Pairs[start].A), rows, length, gram.From(start));
    }

    /// <summary>Writes the full symmetric matrix, with the packed diagonal multiplied by <paramref name="diagonalScale"/>.</summary>
    public void Unpack(WideVector packed, WideMatrix full, double diagonalScale)
    {
        for (int n = 0; n < Pairs.Length; n++)
        {
            (int a, int b) = Pairs[n];
            Wide entry = packed[n];
            full[a, b] = entry;
            full[b, a] = a == b ? diagonalScale * entry : entry;
        }
    }

    private static IEnumerable<(int, int)> PairsBetween(int firstA, int endA, int firstB, int endB)
    {
        for (int a = firstA; a < endA; a++)
            for (int b = Math.Max(a, firstB); b < endB; b++)
                yield return (a, b);
    }
}
