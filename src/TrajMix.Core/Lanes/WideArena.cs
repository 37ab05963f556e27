using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TrajMix.Core;

/// <summary>
/// Hands out zeroed, contiguous, 64-byte aligned buffers. The views are raw pointers into pinned arrays,
/// so whoever holds a view must keep its arena alive.
/// </summary>
internal sealed unsafe class WideArena
{
    private const int Alignment = Wide.Lanes * sizeof(double);
    private const int LargestChunk = 1 << 16;

    private readonly List<double[]> chunks = [];
    private int chunkLength = 256;
    private Wide* next;
    private int available;

    public WideVector Vector(int length)
    {
        if (length > available)
            AddChunk(length);
        var vector = new WideVector(next, 1);
        next += length;
        available -= length;
        return vector;
    }

    public Span<double> Doubles(int length) => Vector((length + Wide.Lanes - 1) / Wide.Lanes).AsDoubles(length);

    public WideMatrix Matrix(int rows, int columns) => Vector(checked(rows * columns)).AsMatrix(columns);

    private void AddChunk(int leastLength)
    {
        available = Math.Max(leastLength, chunkLength);
        chunkLength = Math.Min(2 * chunkLength, LargestChunk);
        double[] chunk = GC.AllocateArray<double>(checked((available + 1) * Wide.Lanes), pinned: true);
        chunks.Add(chunk);
        var address = (nuint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(chunk));
        next = (Wide*)((address + Alignment - 1) & ~(nuint)(Alignment - 1));
    }
}
