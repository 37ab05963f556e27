namespace TrajMix.Core;

/// <summary>The most that any batch in one slot of a tile needs, so that scratch for that slot can be made once.</summary>
internal readonly record struct SlotSizes(int Rows, int Precision, int Saved, int Missing, long MissingBand, bool HasUnobservedCells)
{
    public static SlotSizes Of(SubjectBatch batch, int columns)
    {
        int rows = batch.Route.KeepsRows ? batch.Rows : 0;
        return new(
            rows,
            checked(rows * (batch.Route.Bandwidth(batch.Visits) + 1)),
            batch.Route.SavedLength(batch.Visits, columns),
            batch.Missing.Count,
            batch.Missing.Count * (batch.MissingBandwidth + 1L),
            batch.HasUnobservedCells
        );
    }

    public SlotSizes Or(SlotSizes other) =>
        new(
            Math.Max(Rows, other.Rows),
            Math.Max(Precision, other.Precision),
            Math.Max(Saved, other.Saved),
            Math.Max(Missing, other.Missing),
            Math.Max(MissingBand, other.MissingBand),
            HasUnobservedCells || other.HasUnobservedCells
        );
}

/// <summary>Groups neighbouring batches into tiles, which go through the stages together.</summary>
internal static class Tiling
{
    // Longer tiles spend less on their loops' beginnings, but take more scratch, which a search on few subjects would not repay.
    private const int ShortTile = 8,
        LongTile = 16;

    // In values of 64 bytes for one class. A tile's forward pass should still be in the cache for its backward pass.
    private const int LargestFootprint = 3000;

    /// <summary>A batch with censored cells is a tile by itself, since they add to the order of its matrix N.</summary>
    public static SubjectBatch[][] Split(SubjectBatch[] batches, int columns)
    {
        List<SubjectBatch[]> tiles = [];
        int mostBatches = batches.Length < 3 * LongTile ? ShortTile : LongTile;
        for (int first = 0, end; first < batches.Length; first = end)
        {
            long footprint = 0;
            for (end = first; end < batches.Length && end - first < mostBatches; end++)
            {
                var sizes = SlotSizes.Of(batches[end], columns);
                footprint += (2L * sizes.Rows * columns) + sizes.Precision + sizes.Saved + sizes.MissingBand;
                if (
                    end > first
                    && (
                        footprint > LargestFootprint
                        || batches[first].Censored.Count + batches[end].Censored.Count > 0
                        || batches[end].Route != batches[first].Route
                    )
                )
                    break;
            }
            tiles.Add(batches[first..end]);
        }
        return [.. tiles];
    }

    public static SlotSizes[] Sizes(SubjectBatch[][] tiles, int columns)
    {
        var sizes = new SlotSizes[tiles.Max(tile => tile.Length)];
        foreach (SubjectBatch[] tile in tiles)
            for (int t = 0; t < tile.Length; t++)
                sizes[t] = sizes[t].Or(SlotSizes.Of(tile[t], columns));
        return sizes;
    }
}
