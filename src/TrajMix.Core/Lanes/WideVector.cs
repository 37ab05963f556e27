using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace TrajMix.Core;

/// <summary>A view of evenly spaced <see cref="Wide"/> values in a <see cref="WideArena"/>.</summary>
internal readonly unsafe struct WideVector(Wide* first, nint stride)
{
    private readonly Wide* first = first;
    private readonly nint stride = stride;

#if CHECKED
    private VectorExtent Extent { get; init; }
#else
    [System.Diagnostics.CodeAnalysis.SuppressMessage("Performance", "CA1822", Justification = "The checked build has a field here.")]
    private VectorExtent Extent => default;
#endif

    public ref Wide this[nint index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            Bounds.RequireIndex("Entry", index, Extent.Length);
            return ref first[index * stride];
        }
    }

    /// <summary>Says what a new view may reach. Until then, that is nothing.</summary>
    [Conditional(Bounds.Checked)]
    public static void Confine(ref WideVector view, VectorExtent extent)
    {
#if CHECKED
        view = view with { Extent = extent };
#endif
    }

    /// <summary>Goes before a loop over the first entries that does not use the indexer.</summary>
    [Conditional(Bounds.Checked)]
    public void Require(long count) => Bounds.RequireRange("Entries", 0, count, Extent.Length);

    [Conditional(Bounds.Checked)]
    public void RequireContiguous(long count)
    {
        Require(count);
        Bounds.Require(stride == 1 || count <= 1, "The entries are not contiguous.");
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Lane(nint index, int lane)
    {
        RequireLane(index, lane);
        return ((double*)(first + (index * stride)))[lane];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetLane(nint index, int lane, double value)
    {
        RequireLane(index, lane);
        ((double*)(first + (index * stride)))[lane] = value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideVector From(nint index)
    {
        WideVector rest = new(first + (index * stride), stride);
        Confine(ref rest, Extent.Slice(index, Extent.Length - index));
        return rest;
    }

    /// <summary>The first entries alone. It keeps one part of a shared buffer out of the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideVector Take(nint count)
    {
        WideVector part = new(first, stride);
        Confine(ref part, Extent.Slice(0, count));
        return part;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Raw Raw(int count)
    {
        Require(count);
        return new(first, stride);
    }

    /// <summary>Reads contiguous values as plain numbers.</summary>
    public Span<double> AsDoubles(int length)
    {
        RequireContiguous(((long)length + Wide.Lanes - 1) / Wide.Lanes);
        return new(first, length);
    }

    /// <summary>Reads contiguous values as a row-major matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideMatrix AsMatrix(int columns)
    {
        RequireContiguous(Extent.Length);
        WideMatrix matrix = new(first, columns);
        WideMatrix.Confine(ref matrix, Extent.AsMatrix(columns));
        return matrix;
    }

    /// <summary>For a whole row of a matrix, that matrix from this row on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideMatrix WithRowsBelow(int columns)
    {
        WideMatrix matrix = new(first, columns);
        WideMatrix.Confine(ref matrix, Extent.WithRowsBelow(columns));
        return matrix;
    }

    /// <summary>Reads contiguous values as the entries (i, j) with 0 ≤ i − j ≤ bandwidth; each row takes bandwidth + 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideMatrix AsLowerBand(int bandwidth)
    {
        RequireContiguous(Extent.Length);
        WideMatrix band = new(first + bandwidth, bandwidth);
        WideMatrix.Confine(ref band, Extent.AsLowerBand(bandwidth));
        return band;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Wide Dot(WideVector other, int count)
    {
        Require(count);
        other.Require(count);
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
        Require(shared.Length);
        Wide sum = 0;
        Wide* a = first;
        for (int i = 0; i < shared.Length; i++, a += stride)
            sum = sum.Plus(*a, shared[i]);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddScaled(Wide scale, WideVector other, int count)
    {
        Require(count);
        other.Require(count);
        Wide* a = first,
            b = other.first;
        for (; count > 0; count--, a += stride, b += other.stride)
            *a = a->Plus(scale, *b);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddScaled(Wide scale, ReadOnlySpan<double> shared)
    {
        Require(shared.Length);
        Wide* a = first;
        for (int i = 0; i < shared.Length; i++, a += stride)
            *a = a->Plus(scale, shared[i]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetScaled(Wide scale, WideVector other, int count)
    {
        Require(count);
        other.Require(count);
        Wide* a = first,
            b = other.first;
        for (; count > 0; count--, a += stride, b += other.stride)
            *a = scale * *b;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Clear(int count)
    {
        Require(count);
        for (Wide* a = first; count > 0; count--, a += stride)
            *a = default;
    }

    /// <summary>Whether the first entries are the other's, in every lane.</summary>
    public bool Matches(WideVector other, int count)
    {
        for (int i = 0; i < count; i++)
            if (this[i].Vector != other[i].Vector)
                return false;
        return true;
    }

    /// <summary>Writes Tx, for a lower triangle that all lanes share, packed by rows.</summary>
    public void SetLowerProduct(ReadOnlySpan<double> triangle, WideVector x, int count)
    {
        x.Require(count);
        int i = 0;
        for (; i < count % 4; i++)
            this[i] = x.Dot(triangle.Slice(i * (i + 1) / 2, i + 1));

        // One sum alone would wait for its last multiply-add at every step.
        fixed (double* packed = triangle[..(count * (count + 1) / 2)])
            for (nint step = x.stride; i < count; i += 4)
            {
                Wide a = default,
                    b = default,
                    c = default,
                    d = default;
                double* upper = packed + (i * (i + 1) / 2),
                    lower = upper + (2 * i) + 3;
                nint length = i + 1;
                Wide* value = x.first;
                for (double* end = upper + length; upper < end; upper++, lower++, value += step)
                {
                    Wide own = *value;
                    a = a.Plus(own, upper[0]);
                    b = b.Plus(own, upper[length]);
                    c = c.Plus(own, lower[0]);
                    d = d.Plus(own, lower[length + 2]);
                }
                this[i] = a;
                this[i + 1] = b.Plus(value[0], upper[length]);
                this[i + 2] = c.Plus(value[0], lower[0]).Plus(value[step], lower[1]);
                lower += length + 2;
                this[i + 3] = d.Plus(value[0], lower[0]).Plus(value[step], lower[1]).Plus(value[2 * step], lower[2]);
            }
    }

    /// <summary>Subtracts a·b, entry by entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SubtractProducts(WideVector a, WideVector b, int count)
    {
        Require(count);
        a.Require(count);
        b.Require(count);
        for (Wide* sum = first, x = a.first, y = b.first; count > 0; count--, sum += stride, x += a.stride, y += b.stride)
            *sum = sum->Minus(*x, *y);
    }

    /// <summary>Adds a·b, entry by entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProducts(WideVector a, WideVector b, int count)
    {
        Require(count);
        a.Require(count);
        b.Require(count);
        for (Wide* sum = first, x = a.first, y = b.first; count > 0; count--, sum += stride, x += a.stride, y += b.stride)
            *sum = sum->Plus(*x, *y);
    }

    /// <summary>Writes a·b, entry by entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetProducts(WideVector a, WideVector b, int count)
    {
        Require(count);
        a.Require(count);
        b.Require(count);
        for (Wide* result = first, x = a.first, y = b.first; count > 0; count--, result += stride, x += a.stride, y += b.stride)
            *result = *x * *y;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Wide Sum(int count)
    {
        Require(count);
        Wide sum = 0;
        for (Wide* a = first; count > 0; count--, a += stride)
            sum += *a;
        return sum;
    }

    /// <summary>In each lane, the entry at that lane's place; 0 where that is not among the first so many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Wide Pick(Wide places, int count)
    {
        Wide picked = 0;
        for (int i = 0; i < count; i++)
            picked = Wide.Select(Wide.Same(places, i), this[i], picked);
        return picked;
    }

    /// <summary>Writes each value's sum over the lanes.</summary>
    public void SumLanes(Span<double> sums)
    {
        for (int i = 0; i < sums.Length; i++)
            sums[i] = this[i].Sum();
    }

    [Conditional(Bounds.Checked)]
    private void RequireLane(nint index, int lane)
    {
        Bounds.RequireIndex("Entry", index, Extent.Length);
        Bounds.RequireIndex("Lane", lane, Wide.Lanes);
    }
}
