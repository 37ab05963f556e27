using System.Runtime.CompilerServices;

namespace TrajMix.Core;

/// <summary>A view of evenly spaced <see cref="Wide"/> values in a <see cref="WideArena"/>.</summary>
internal readonly unsafe struct WideVector(Wide* first, nint stride)
{
    private readonly Wide* first = first;
    private readonly nint stride = stride;

    public ref Wide this[nint index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref first[index * stride];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Lane(nint index, int lane) => ((double*)(first + (index * stride)))[lane];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetLane(nint index, int lane, double value) => ((double*)(first + (index * stride)))[lane] = value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideVector From(nint index) => new(first + (index * stride), stride);

    /// <summary>Reads contiguous values as plain numbers.</summary>
    public Span<double> AsDoubles(int length) => new(first, length);

    /// <summary>Reads contiguous values as a row-major matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideMatrix AsMatrix(int columns) => new(first, columns);

    /// <summary>Reads contiguous values as the entries (i, j) with 0 ≤ i − j ≤ bandwidth; each row takes bandwidth + 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideMatrix AsLowerBand(int bandwidth) => new(first + bandwidth, bandwidth);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Wide Dot(WideVector other, int count)
    {
        Wide sum = 0;
        Wide* a = first,
            b = other.first;
        for (; count > 0; count--, a += stride, b += other.stride)
            sum = sum.Plus(*a, *b);
        return sum;
    }

    /// <summary>The dot product with numbers that all lanes share.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Wide Dot(ReadOnlySpan<double> shared)
    {
        Wide sum = 0;
        Wide* a = first;
        for (int i = 0; i < shared.Length; i++, a += stride)
            sum = sum.Plus(*a, shared[i]);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddScaled(Wide scale, WideVector other, int count)
    {
        Wide* a = first,
            b = other.first;
        for (; count > 0; count--, a += stride, b += other.stride)
            *a = a->Plus(scale, *b);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddScaled(Wide scale, ReadOnlySpan<double> shared)
    {
        Wide* a = first;
        for (int i = 0; i < shared.Length; i++, a += stride)
            *a = a->Plus(scale, shared[i]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetScaled(Wide scale, WideVector other, int count)
    {
        Wide* a = first,
            b = other.first;
        for (; count > 0; count--, a += stride, b += other.stride)
            *a = scale * *b;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Clear(int count)
    {
        for (Wide* a = first; count > 0; count--, a += stride)
            *a = default;
    }

    /// <summary>Subtracts a·b, entry by entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SubtractProducts(WideVector a, WideVector b, int count)
    {
        for (Wide* sum = first, x = a.first, y = b.first; count > 0; count--, sum += stride, x += a.stride, y += b.stride)
            *sum = sum->Minus(*x, *y);
    }

    /// <summary>Adds a·b, entry by entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProducts(WideVector a, WideVector b, int count)
    {
        for (Wide* sum = first, x = a.first, y = b.first; count > 0; count--, sum += stride, x += a.stride, y += b.stride)
            *sum = sum->Plus(*x, *y);
    }

    /// <summary>Writes a·b, entry by entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetProducts(WideVector a, WideVector b, int count)
    {
        for (Wide* result = first, x = a.first, y = b.first; count > 0; count--, result += stride, x += a.stride, y += b.stride)
            *result = *x * *y;
    }

    /// <summary>Writes each value's sum over the lanes.</summary>
    public void SumLanes(Span<double> sums)
    {
        for (int i = 0; i < sums.Length; i++)
            sums[i] = this[i].Sum();
    }
}
