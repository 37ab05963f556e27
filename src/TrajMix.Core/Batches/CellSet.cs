namespace TrajMix.Core;

/// <summary>
/// The (visit, outcome) cells that are missing, or else censored, for at least one subject of a batch, in visit order. All lanes share
/// the list and differ only in their masks, so the kernels need no gathers.
/// </summary>
/// <param name="Cells">The cells.</param>
/// <param name="Masks">For each cell, 1 in the lanes where it is so and 0 in the others.</param>
internal sealed record CellSet((int Visit, int Outcome)[] Cells, WideVector Masks)
{
    public static CellSet Empty { get; } = new([], default);

    public int Count => Cells.Length;

    /// <summary>How many of the cells each lane has.</summary>
    public Wide PerLane => Count == 0 ? default : Enumerable.Range(0, Count).Aggregate((Wide)0, (sum, cell) => sum + Masks[cell]);

    /// <summary>The bandwidth of the cells' precision matrix, given that of R⁻¹.</summary>
    public int Bandwidth(int visitBandwidth)
    {
        int bandwidth = 0;
        for (int last = 0, first = 0; last < Count; last++)
        {
            while (Cells[last].Visit - Cells[first].Visit > visitBandwidth)
                first++;
            bandwidth = Math.Max(bandwidth, last - first);
        }
        return bandwidth;
    }
}
