using System.Runtime.CompilerServices;

namespace TrajMix.Data;

/// <summary>A list that ends as one array. One that doubles would need up to three times a large column's memory.</summary>
/// <param name="expected">The likely length. If it proves right, nothing is copied.</param>
internal sealed class ChunkedList<T>(int expected)
{
    private const int LongestChunk = 1 << 17;

    private readonly List<T[]> full = [];
    private T[] chunk = GC.AllocateUninitializedArray<T>(expected);
    private int used,
        earlier;

    public int Count => earlier + used;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T item)
    {
        if (used == chunk.Length)
            BeginChunk();
        chunk[used++] = item;
    }

    public T[] Drain()
    {
        if (earlier == 0 && used == chunk.Length)
            return chunk;
        T[] all = GC.AllocateUninitializedArray<T>(Count);
        int start = 0;
        foreach (T[] part in full)
        {
            part.CopyTo(all, start);
            start += part.Length;
        }
        chunk.AsSpan(0, used).CopyTo(all.AsSpan(start));
        full.Clear();
        chunk = [];
        return all;
    }

    private void BeginChunk()
    {
        full.Add(chunk);
        earlier += used;
        (chunk, used) = (GC.AllocateUninitializedArray<T>(Math.Clamp(earlier, 64, LongestChunk)), 0);
    }
}
