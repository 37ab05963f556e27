namespace TrajMix.Core;

/// <summary>
/// The cells that are missing, or else censored, for at least one subject of a batch, by row. All lanes share
/// the list and differ only in their masks, so the kernels need no gathers.
/// </summary>
/// <param name="Cells">Each one's outcome, and its row of F and P, which is its visit unless the route has multipliers.</param>
/// <param name="Masks">For each cell, 1 in the lanes where it is so and 0 in the others.</param>
internal sealed record CellSet((int Row, int Outcome)[] Cells, WideVector Masks)
{
    public static CellSet Empty { get; } = new([], default);

    public int Count => Cells.Length;

    /// <summary>How many of the cells each lane has.</summary>
    public Wide PerLane => Count == 0 ? default : Enumerable.Range(0, Count).Aggregate((Wide)0, (sum, cell) => sum + Masks[cell]);

    /// <summary>Sorts and packs these cells.</summary>
    public static CellSet Of((int Row, int Outcome, Wide Mask)[] cells, WideArena arena)
    {
        if (cells.Length == 0)
            return Empty;
        Array.Sort(cells, (a, b) => (a.Row, a.Outcome).CompareTo((b.Row, b.Outcome)));
        var set = new CellSet(Array.ConvertAll(cells, cell => (cell.Row, cell.Outcome)), arena.Vector(cells.Length));
        for (int c = 0; c < cells.Length; c++)
            set.Masks[c] = cells[c].Mask;
        return set;
    }

    /// <summary>The bandwidth of the cells' precision matrix, given that of P.</summary>
    public int Bandwidth(int rowBandwidth)
    {
        int bandwidth = 0;
        for (int last = 0, first = 0; last < Count; last++)
        {
            while (Cells[last].Row - Cells[first].Row > rowBandwidth)
                first++;
            bandwidth = Math.Max(bandwidth, last - first);
        }
        return bandwidth;
    }
}
