namespace TrajMix.Core;

internal static class ParallelSort
{
    private const int ShortestPart = 1 << 14,
        PivotSample = 255;

    /// <summary>Sorts distinct items in place. It partitions them until there is a part for each thread.</summary>
    public static void Sort<T>(Memory<T> items, int threads)
        where T : IComparable<T>
    {
        if (threads < 2 || items.Length < 2 * ShortestPart)
        {
            items.Span.Sort();
            return;
        }
        int left = threads / 2,
            middle = Partition(items.Span, left / (double)threads);
        Workers.OnPieces(2, 1, 2, (side, _) => Sort(side == 0 ? items[..middle] : items[middle..], side == 0 ? left : threads - left));
    }

    public static void Sort<T>(T[] items, int threads)
        where T : IComparable<T> => Sort(items.AsMemory(), threads);

    // Moves about this share of the items, the lowest, to the front, and returns their number.
    private static int Partition<T>(Span<T> items, double share)
        where T : IComparable<T>
    {
        var sample = new T[PivotSample];
        for (int i = 0; i < sample.Length; i++)
            sample[i] = items[(int)((long)i * items.Length / sample.Length)];
        Array.Sort(sample);
        T pivot = sample[(int)(share * sample.Length)];
        int below = 0;
        for (int i = 0; i < items.Length; i++)
        {
            (items[i], items[below]) = (items[below], items[i]);
            below += items[below].CompareTo(pivot) < 0 ? 1 : 0;
        }
        return below;
    }
}
