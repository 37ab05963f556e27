namespace TrajMix.Core;

/// <summary>
/// The weights that turn G into N, as a list of products. With all the columns of each V_m Ω and then of each V_m in one vector, the
/// weight of G_ab in N_mn is Σ_j (V_m Ω)[a, j] V_n[b, j], plus the same with a and b exchanged. The list skips the known zeros.
/// </summary>
internal sealed class WeightTerms
{
    /// <summary>A term has one entry in <see cref="ByWeight"/> and two in <see cref="ByValue"/>.</summary>
    public const int BytesPerTerm = 7 * sizeof(int);

    private readonly int r,
        k;

    public WeightTerms(KernelShape shape, GramLayout gram)
    {
        int q = shape.RandomEffects;
        (r, k) = (shape.Outcomes, shape.Columns);
        Directions = (q + 1) * r * k;
        List<(int Weight, int Left, int Right)> terms = [];
        void Add(int weight, int m, int n, int j, int a, int b)
        {
            if ((m == q || a < shape.RandomColumns) && (n < q ? b < shape.RandomColumns : shape.Enters(j, b)))
                terms.Add((weight, DirectionStart(m, j) + a, Directions + DirectionStart(n, j) + b));
        }
        for (int m = 0, entry = 0; m <= q; m++)
            for (int n = 0; n <= m; n++, entry++)
                for (int pair = 0; pair < gram.Weights(entry).Length; pair++)
                    for (int j = 0; j < r; j++)
                    {
                        (int a, int b) = gram.Pairs[pair];
                        Add(gram.Weights(entry).Start + pair, m, n, j, a, b);
                        if (a != b)
                            Add(gram.Weights(entry).Start + pair, m, n, j, b, a);
                    }
        ByWeight = [.. terms];
        (ByValue, ValueStarts) = Group(terms, 2 * Directions);

        // Entries further on have longer lists of weights, so a pair of G appears in all the entries from some one on.
        List<int> transposed = [];
        PairStarts = new int[gram.Length + 1];
        for (int pair = 0; pair < gram.Length; PairStarts[++pair] = transposed.Count)
            for (int entry = 0; entry < gram.Entries; entry++)
                if (pair < gram.Weights(entry).Length)
                    transposed.Add(gram.Weights(entry).Start + pair);
        ByPair = [.. transposed];
    }

    /// <summary>The length of each half of the vector.</summary>
    public int Directions { get; }

    public (int Weight, int Left, int Right)[] ByWeight { get; }

    /// <summary>For each value of the vector in turn, the weights that it enters and the value that multiplies it there.</summary>
    public (int Weight, int Other)[] ByValue { get; }

    public int[] ValueStarts { get; }

    /// <summary>The weights' places, pair by pair of G.</summary>
    public int[] ByPair { get; }

    public int[] PairStarts { get; }

    /// <summary>Where column j of V_m begins in either half.</summary>
    public int DirectionStart(int m, int j) => ((m * r) + j) * k;

    private static ((int, int)[] Terms, int[] Starts) Group(List<(int Weight, int Left, int Right)> terms, int values)
    {
        int[] starts = new int[values + 1];
        foreach ((_, int left, int right) in terms)
        {
            starts[left + 1]++;
            starts[right + 1]++;
        }
        for (int value = 0; value < values; value++)
            starts[value + 1] += starts[value];
        int[] next = [.. starts];
        var grouped = new (int, int)[starts[^1]];
        foreach ((int weight, int left, int right) in terms)
            (grouped[next[left]++], grouped[next[right]++]) = ((weight, right), (weight, left));
        return (grouped, starts);
    }
}
