using System.Numerics;
using System.Runtime.CompilerServices;
using TrajMix.Core;

namespace TrajMix.Data;

/// <summary>
/// An immutable list of numbers. A long one is held in <see cref="NumberChunk"/>s, which mostly take one to four bytes for each, until
/// someone asks for it whole. The usual path through large data must not.
/// </summary>
internal sealed class CompactList<T>
    where T : struct, INumber<T>
{
    private T[]? whole;
    private volatile NumberChunk[]? chunks;

    private CompactList(T[]? whole, NumberChunk[]? chunks, int count) => (this.whole, this.chunks, Count) = (whole, chunks, count);

    public int Count { get; }

    /// <summary>It must not be modified.</summary>
    public T[] Whole => chunks is null ? whole! : Unpack();

    public bool HasNaN =>
        chunks is { } own ? Array.Exists(own, chunk => chunk.HasNaN) : whole is double[] numbers && Dense.HasNaN(numbers);

    public T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => chunks is { } own ? T.CreateTruncating(own[index >> NumberChunk.Bits][index & (NumberChunk.Length - 1)]) : whole![index];
    }

    public static implicit operator CompactList<T>(T[] values) => new(values, null, values.Length);

    /// <summary>The values from the start to the end of its chunk, or of the list if that is held whole.</summary>
    public ReadOnlySpan<T> Stretch(int start, ref T[]? scratch)
    {
        if (chunks is not { } own)
            return whole.AsSpan(start);
        int length = Math.Min(NumberChunk.Length, Count - (start & -NumberChunk.Length));
        Span<T> values = (scratch ??= new T[NumberChunk.Length]).AsSpan(0, length);
        own[start >> NumberChunk.Bits].CopyTo(values);
        return values[(start & (NumberChunk.Length - 1))..];
    }

    /// <summary>Whether some stretch of the values passes the test.</summary>
    public bool Any(Func<ReadOnlySpan<T>, bool> test)
    {
        T[]? scratch = null;
        for (int start = 0; start < Count;)
        {
            ReadOnlySpan<T> values = Stretch(start, ref scratch);
            if (test(values))
                return true;
            start += values.Length;
        }
        return false;
    }

    public IEnumerable<T> All()
    {
        for (int index = 0; index < Count; index++)
            yield return this[index];
    }

    /// <summary>The place of the first value that passes the test, or −1.</summary>
    public int FindIndex(Func<T, bool> test)
    {
        for (int index = 0; index < Count; index++)
            if (test(this[index]))
                return index;
        return -1;
    }

    public void Gather(ReadOnlySpan<int> places, Span<T> values)
    {
        if (chunks is not { } own)
        {
            T[] all = whole!;
            for (int i = 0; i < places.Length; i++)
                values[i] = all[places[i]];
            return;
        }

        // This loop is short enough for the processor to await many of its cache misses at once.
        int touched = 0;
        for (int i = 0; i < places.Length; i += 4)
            touched += own[places[i] >> NumberChunk.Bits].Touch(places[i] & (NumberChunk.Length - 1));
        Volatile.Write(ref touched, touched);
        for (int i = 0; i < places.Length; i++)
            values[i] = T.CreateTruncating(own[places[i] >> NumberChunk.Bits][places[i] & (NumberChunk.Length - 1)]);
    }

    private T[] Unpack()
    {
        if (chunks is { } own)
        {
            T[] all = GC.AllocateUninitializedArray<T>(Count);
            for (int c = 0, start = 0; c < own.Length; c++, start += NumberChunk.Length)
                own[c].CopyTo(all.AsSpan(start, Math.Min(NumberChunk.Length, Count - start)));
            whole = all;
            chunks = null;
        }
        return whole!;
    }

    /// <param name="expected">The likely length. If a short list has it, nothing is copied.</param>
    internal sealed class Builder(int expected = 0)
    {
        private readonly List<NumberChunk> full = [];
        private T[] values = GC.AllocateUninitializedArray<T>(expected > LazyColumn.ShortLength ? 0 : expected);
        private int used;
        private long packedBytes;

        public int Count => (full.Count * NumberChunk.Length) + used;

        /// <summary>The memory that it has taken.</summary>
        public long Bytes => packedBytes + ((long)values.Length * Unsafe.SizeOf<T>());

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(T value)
        {
            if (used == values.Length)
                MakeRoom();
            values[used++] = value;
        }

        public void AddRange(ReadOnlySpan<T> more)
        {
            for (int taken; !more.IsEmpty; more = more[taken..], used += taken)
            {
                if (used == values.Length)
                    MakeRoom();
                taken = Math.Min(more.Length, values.Length - used);
                more[..taken].CopyTo(values.AsSpan(used));
            }
        }

        public CompactList<T> Build()
        {
            int count = Count;
            if (full.Count == 0)
                return used == values.Length ? values : values[..used];
            Pack();
            return new(null, [.. full], count);
        }

        private void MakeRoom()
        {
            if (full.Count == 0 && used < LazyColumn.ShortLength)
            {
                Array.Resize(ref values, Math.Clamp(2 * used, 64, LazyColumn.ShortLength));
                return;
            }
            Pack();
            if (values.Length > NumberChunk.Length)
                values = new T[NumberChunk.Length];
        }

        private void Pack()
        {
            for (int start = 0; start < used; start += NumberChunk.Length)
            {
                ReadOnlySpan<T> part = values.AsSpan(start, Math.Min(NumberChunk.Length, used - start));
                full.Add(NumberChunk.Of(part));
                packedBytes += full[^1].Bytes;
            }
            used = 0;
        }
    }
}
