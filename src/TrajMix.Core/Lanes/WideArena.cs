using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TrajMix.Core;

/// <summary>
/// Hands out zeroed, contiguous, 64-byte aligned buffers. The views are raw pointers into pinned arrays,
/// so whoever holds a view must keep its arena alive.
/// </summary>
internal sealed unsafe class WideArena
{
    /// <summary>The most values in one buffer, which is 128 GB. Every index within a buffer is therefore an int.</summary>
    public const int LongestBuffer = 2_000_000_000;

    private const int Alignment = Wide.Lanes * sizeof(double);
    private const int LargestChunk = 1 << 13;

    private readonly List<Wide[]> chunks = [];
    private int chunkLength = 256;
    private Wide* next;
    private long available;

    /// <exception cref="InsufficientMemoryException">The length is past <see cref="LongestBuffer"/>.</exception>
    public WideVector Vector(long length)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        if (length > LongestBuffer)
            throw new InsufficientMemoryException($"A buffer of {length} values is too long.");
        if (length > available)
            AddChunk((int)length);
        var vector = new WideVector(next, 1);
        WideVector.Confine(ref vector, new VectorExtent(length));
        next += length;
        available -= length;
        return vector;
    }

    public Span<double> Doubles(int length) => Vector(((long)length + Wide.Lanes - 1) / Wide.Lanes).AsDoubles(length);

    public WideMatrix Matrix(int rows, int columns)
    {
        WideMatrix matrix = Vector((long)rows * columns).AsMatrix(columns);
        WideMatrix.Confine(ref matrix, new MatrixExtent(rows, columns));
        return matrix;
    }

    // The one value more leaves room to align the first.
    private void AddChunk(int leastLength)
    {
        int length = Math.Max(leastLength, chunkLength);
        Wide[] chunk = GC.AllocateArray<Wide>(length + 1, pinned: true);
        chunks.Add(chunk);
        (available, chunkLength) = (length, Math.Min(2 * chunkLength, LargestChunk));
        var address = (nuint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(chunk));
        next = (Wide*)((address + Alignment - 1) & ~(nuint)(Alignment - 1));
    }
}
