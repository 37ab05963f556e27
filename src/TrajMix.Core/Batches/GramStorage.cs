namespace TrajMix.Core;

/// <summary>
/// Chooses between keeping each subject's cross-products and forming them from its rows at every evaluation. The first is faster, but
/// takes memory in the square of the columns. The choice depends on the sizes alone, so every machine gives the same bits.
/// </summary>
internal static class GramStorage
{
    // In doubles: 4 GB.
    private const double AlwaysStored = 5e8;
    private const int LeastSaving = 8,
        MostIdleColumns = 12;

    /// <summary>The doubles that all the subjects' cross-products take.</summary>
    public static double Size(SerialKind serial, int columns, int subjects) =>
        (serial == SerialKind.None ? 1 : 3) * 0.5 * columns * (columns + 1) * (subjects + Wide.Lanes);

    public static bool Pays(SerialKind serial, int columns, int subjects, int rows)
    {
        double size = Size(serial, columns, subjects);
        return size <= AlwaysStored || (size < (double)LeastSaving * rows * columns && size / Wide.Lanes <= WideArena.LongestBuffer);
    }

    /// <summary>
    /// Whether each class should form its residuals, and then only the cross-products with those and the random columns. That costs
    /// time linear in the columns, not square, but is done for every visit.
    /// </summary>
    /// <param name="canStore">Whether the whole cross-products could be formed once instead.</param>
    /// <param name="columns">The width of A.</param>
    /// <param name="live">The random columns and the outcomes.</param>
    /// <param name="visits">Their mean number.</param>
    public static bool ResidualsPay(bool canStore, int columns, int live, double visits) =>
        columns - live > MostIdleColumns && (!canStore || columns > visits * (3 + live));
}
