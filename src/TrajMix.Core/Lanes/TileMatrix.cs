using System.Runtime.CompilerServices;

namespace TrajMix.Core;

/// <summary>
/// One small symmetric matrix for each batch of a tile. Its algorithms take each step in all the batches before the next, because a
/// matrix of order three or five offers no independent work of its own. The factor is stored as in <see cref="WideCholesky"/>.
/// </summary>
internal readonly struct TileMatrix(WideVector storage, int order, int count)
{
    private const int PivotsPerLogarithm = 8;

    private readonly WideMatrix slots = storage.Take(count * Length(order)).AsMatrix(Length(order));

    /// <summary>The number of batches.</summary>
    public int Count => count;

    /// <summary>One entry, across the batches.</summary>
    public WideVector this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            Bounds.RequireIndex("Row", row, order);
            Bounds.RequireIndex("Column", column, order);
            return slots.Column((row * order) + column);
        }
    }

    /// <summary>The room for one batch. It is odd, so that the batches do not compete for the same lines of the cache.</summary>
    public static int Length(int order) => (order * order) | 1;

    /// <summary>One batch's own matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideMatrix Slot(int slot) => slots.Row(slot).AsMatrix(order);

    public TileMatrix Only(int slot) => new(slots.Row(slot), order, 1);

    /// <summary>The batches' matrices, which must be of this order.</summary>
    public Raw Raw(int expectedOrder)
    {
        Bounds.Require(order == expectedOrder, "The matrices have another order.");
        return slots.Raw(count, order * order);
    }

    /// <summary>
    /// Eliminates the first unknowns, which leaves the Schur complement in the rest. Their log-determinant is added if there is
    /// somewhere to add it. The scratch has a row for each row of the matrix, and a column for each batch.
    /// </summary>
    public void Eliminate(int unknowns, WideMatrix scratch, WideVector? logDeterminants)
    {
        WideVector products = scratch.Row(0);
        for (int j = 0; j < unknowns; j++)
        {
            InvertPivots(this[j, j], products, startsProducts: j % PivotsPerLogarithm == 0);
            if (logDeterminants is { } sums && (j == unknowns - 1 || j % PivotsPerLogarithm == PivotsPerLogarithm - 1))
                WideMath.AddLogs(products, sums, count);
            for (int i = j + 1; i < order; i++)
            {
                DivideEntry(this[i, j], this[j, j], scratch.Row(i), this[i, i]);
                for (int k = j + 1; k < i; k++)
                    this[i, k].SubtractProducts(this[i, j], scratch.Row(k), count);
            }
        }
    }

    /// <summary>
    /// Takahashi's recurrence on the first columns of a factor, whose trailing block already holds moments. Each batch's inverse
    /// pivots are multiplied by its weight.
    /// </summary>
    public void ExtendMoments(int columns, WideVector weights, WideMatrix scratch)
    {
        for (int j = columns - 1; j >= 0; j--)
        {
            for (int i = j + 1; i < order; i++)
                scratch.Row(i).SetScaled(-1, this[i, j], count);
            this[j, j].SetProducts(this[j, j], weights, count);
            for (int i = j + 1; i < order; i++)
            {
                WideVector entry = this[i, j];
                entry.SetProducts(this[i, i], scratch.Row(i), count);
                for (int k = j + 1; k < order; k++)
                    if (k != i)
                        entry.AddProducts(this[Math.Max(i, k), Math.Min(i, k)], scratch.Row(k), count);
                this[j, j].AddProducts(entry, scratch.Row(i), count);
            }
        }
    }

    private void InvertPivots(WideVector pivots, WideVector products, bool startsProducts)
    {
        for (int t = 0; t < count; t++)
        {
            Wide pivot = Wide.Select(pivots[t] > 0, pivots[t], double.NaN);
            products[t] = startsProducts ? pivot : pivot * products[t];
            pivots[t] = 1 / pivot;
        }
    }

    // Keeps the entry as it was, turns it into L's, and takes its share from its row's diagonal.
    private void DivideEntry(WideVector entries, WideVector inversePivots, WideVector kept, WideVector diagonals)
    {
        for (int t = 0; t < count; t++)
        {
            Wide entry = kept[t] = entries[t],
                divided = entries[t] = entry * inversePivots[t];
            diagonals[t] = diagonals[t].Minus(entry, divided);
        }
    }
}
