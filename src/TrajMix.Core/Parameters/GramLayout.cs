namespace TrajMix.Core;

/// <summary>
/// The order in which the symmetric Gram matrix G is packed: pairs of random columns, then pairs with one random column,
/// then the rest. Each entry of the marginal stage's matrix N is then a dot product with a prefix of G. Where each class forms its own
/// residuals, only the random columns and the outcomes are live, and no pair of two others is kept.
/// </summary>
internal sealed class GramLayout
{
    private readonly int[] weightStarts,
        places;
    private readonly int columns;

    // Stretches of pairs with the same a and consecutive b.
    private readonly (int Start, int Length)[] runs;

    public GramLayout(KernelShape shape, bool formsResiduals)
    {
        int z = shape.RandomColumns,
            k = shape.Columns,
            q = shape.RandomEffects;
        LiveColumns = formsResiduals ? z + shape.Outcomes : k;
        Pairs = [.. PairsBetween(0, z, 0, z), .. PairsBetween(0, z, z, k), .. PairsBetween(z, LiveColumns, z, k)];

        int randomPairs = z * (z + 1) / 2,
            mixedPairs = randomPairs + (z * (k - z));
        Counts = new(randomPairs, mixedPairs, Pairs.Length);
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
        (columns, places) = (k, new int[LiveColumns * k]);
        foreach ((int place, (int a, int b)) in Pairs.Index())
            places[(a * k) + b] = place;
    }

    /// <summary>The columns (a ≤ b) of A behind each packed entry.</summary>
    public (int A, int B)[] Pairs { get; }

    public int Length => Pairs.Length;

    public PairCounts Counts { get; }

    /// <summary>The leading columns of A, outside which every V is 0.</summary>
    public int LiveColumns { get; }

    /// <summary>The number of weights that turn G into N.</summary>
    public int WeightCount => weightStarts[^1];

    /// <summary>The number of entries in the lower triangle of N, which are counted by rows.</summary>
    public int Entries => weightStarts.Length - 1;

    /// <summary>Where the weights of one entry of N lie among them.</summary>
    public (int Start, int Length) Weights(int entry) => (weightStarts[entry], weightStarts[entry + 1] - weightStarts[entry]);

    /// <summary>Where G_ab is packed, if one of the two is live.</summary>
    public int PlaceOf(int a, int b) => places[(Math.Min(a, b) * columns) + Math.Max(a, b)];

    /// <summary>G_ab = Σ_v left[v, a] · right[v, b], for a product that is known to be symmetric.</summary>
    public void CrossProduct(WideMatrix left, WideMatrix right, int rows, WideVector gram)
    {
        foreach ((int start, int length) in runs)
            right.FromColumn(Pairs[start].B).MultiplyTransposed(left.Column(Pairs[start].A), rows, length, gram.From(start));
    }

    /// <summary>Writes the live columns' block of the packed triangle plus its transpose.</summary>
    public void UnpackSum(WideVector packed, WideMatrix full)
    {
        for (int a = 0, live = LiveColumns; a < live; a++)
        {
            ReadOnlySpan<int> row = places.AsSpan(a * columns, live);
            full[a, a] = packed[row[a]] + packed[row[a]];
            for (int b = a + 1; b < live; b++)
                full[a, b] = full[b, a] = packed[row[b]];
        }
    }

    private static IEnumerable<(int, int)> PairsBetween(int firstA, int endA, int firstB, int endB)
    {
        for (int a = firstA; a < endA; a++)
            for (int b = Math.Max(a, firstB); b < endB; b++)
                yield return (a, b);
    }
}
