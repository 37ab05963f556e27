namespace TrajMix.Core;

/// <summary>
/// The lower triangle of Σ w · left · right′, in every lane. Terms wait until there are many, so that a large triangle passes through
/// the cache once for all of them.
/// </summary>
internal sealed class OuterSums(int order, WideArena arena)
{
    private const int MostWaiting = 32,
        PanelColumns = 8;

    private readonly WideMatrix lefts = arena.Matrix(order, MostWaiting + 1),
        rights = arena.Matrix(MostWaiting, order | 1);
    private readonly WideVector sums = arena.Vector((long)order * (order + 1) / 2),
        weighted = arena.Vector(MostWaiting);
    private int waiting;

    /// <summary>Packed by rows.</summary>
    public WideVector Triangle
    {
        get
        {
            AddWaiting();
            return sums;
        }
    }

    public void Clear()
    {
        waiting = 0;
        sums.Clear(Start(order));
    }

    public void Add(Wide weight, WideVector left, WideVector right)
    {
        lefts.Column(waiting).SetScaled(weight, left, order);
        rights.Row(waiting).SetScaled(1, right, order);
        if (++waiting == MostWaiting)
            AddWaiting();
    }

    /// <summary>Takes away w · row · row′ for each of some rows. A small triangle is in the cache, so they need not wait.</summary>
    public void SubtractRows(WideVector weights, WideMatrix rows, int count)
    {
        if (order > PanelColumns)
        {
            for (int i = 0; i < count; i++)
                Add(-weights[i], rows.Row(i), rows.Row(i));
            return;
        }
        for (int first = 0; first < count; first += MostWaiting)
            for (int row = 0, length = Math.Min(MostWaiting, count - first); row < order; row++)
            {
                weighted.SetProducts(weights.From(first), rows.Column(row, first), length);
                rows.FromRow(first).AddWeightedRows(-1, weighted, length, row + 1, sums.From(Start(row)));
            }
    }

    private static int Start(int row) => (int)((long)row * (row + 1) / 2);

    private void AddWaiting()
    {
        for (int first = 0; first < order && waiting > 0; first += PanelColumns)
        {
            WideMatrix panel = rights.FromColumn(first);
            for (int row = first; row < order; row++)
                panel.AddWeightedRows(1, lefts.Row(row), waiting, Math.Min(PanelColumns, row + 1 - first), sums.From(Start(row) + first));
        }
        waiting = 0;
    }
}
