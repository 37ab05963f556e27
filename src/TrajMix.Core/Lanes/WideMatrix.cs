using System.Runtime.CompilerServices;

namespace TrajMix.Core;

/// <summary>A row-major view of eight matrices, interleaved element by element.</summary>
internal readonly unsafe struct WideMatrix(Wide* origin, nint rowStride)
{
    public ref Wide this[nint row, nint column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref origin[(row * rowStride) + column];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideVector Row(nint row, nint fromColumn = 0) => new(origin + (row * rowStride) + fromColumn, 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideVector Column(nint column, nint fromRow = 0) => new(origin + (fromRow * rowStride) + column, rowStride);

    /// <summary>The trailing block that starts at this row and column.</summary>
    public WideMatrix Block(nint first) => new(origin + (first * rowStride) + first, rowStride);

    /// <summary>Row i of a symmetric matrix, stored as its lower triangle, times x[from..to).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Wide SymmetricRowDot(int i, WideVector x, int from, int to) =>
        Row(i, from).Dot(x.From(from), i - from) + Column(i, i).Dot(x.From(i), to - i);
}
