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
    private readonly WideVector sums = arena.Vector((long)order * (order + 1) / 2);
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
