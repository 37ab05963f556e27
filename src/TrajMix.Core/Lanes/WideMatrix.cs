using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace TrajMix.Core;

/// <summary>A row-major view of eight matrices, interleaved element by element.</summary>
internal readonly unsafe struct WideMatrix(Wide* origin, nint rowStride)
{
#if CHECKED
    private MatrixExtent Extent { get; init; }
#else
    private static MatrixExtent Extent => default;
#endif

    public ref Wide this[nint row, nint column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            Extent.RequireEntry(row, column);
            return ref origin[(row * rowStride) + column];
        }
    }

    /// <summary>Says what a new view may reach. Until then, that is nothing.</summary>
    [Conditional(Bounds.Checked)]
    public static void Confine(ref WideMatrix view, MatrixExtent extent)
    {
#if CHECKED
        view = view with { Extent = extent };
#endif
    }

    /// <summary>All the entries, row after row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideVector AsVector()
    {
        WideVector entries = new(origin, 1);
        WideVector.Confine(ref entries, Extent.AsVector(rowStride));
        return entries;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideVector Row(nint row, nint fromColumn = 0)
    {
        WideVector entries = new(origin + (row * rowStride) + fromColumn, 1);
        WideVector.Confine(ref entries, Extent.Row(row, fromColumn, rowStride));
        return entries;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideVector Column(nint column, nint fromRow = 0)
    {
        WideVector entries = new(origin + (fromRow * rowStride) + column, rowStride);
        WideVector.Confine(ref entries, Extent.Column(column, fromRow));
        return entries;
    }

    /// <summary>The same rows, from this column on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideMatrix FromColumn(nint column)
    {
        WideMatrix rest = new(origin + column, rowStride);
        Confine(ref rest, Extent.From(0, column));
        return rest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WideMatrix FromRow(nint row)
    {
        WideMatrix rest = new(origin + (row * rowStride), rowStride);
        Confine(ref rest, Extent.From(row, 0));
        return rest;
    }

    /// <summary>The rows of a leading block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Raw Raw(int rows, int columns)
    {
        Extent.RequireBlock(rows, columns);
        return new(origin, rowStride);
    }

    /// <summary>The trailing block that starts at this row and column.</summary>
    public WideMatrix Block(nint first)
    {
        WideMatrix rest = new(origin + (first * rowStride) + first, rowStride);
        Confine(ref rest, Extent.From(first, first));
        return rest;
    }

    /// <summary>Row i of a symmetric matrix, stored as its lower triangle, times x[from..to).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Wide SymmetricRowDot(int i, WideVector x, int from, int to) =>
        Row(i, from).Dot(x.From(from), i - from) + Column(i, i).Dot(x.From(i), to - i);

    /// <summary>result[i] = start + Σ_j this[i, j] · shared[j]; or, without a start, that sum is added to the result.</summary>
    public void Multiply(ReadOnlySpan<double> shared, int rows, double? start, WideVector result)
    {
        // One sum alone would wait for its last multiply-add at every step.
        Extent.RequireBlock(rows, shared.Length);
        nint stride = rowStride,
            i = 0;
        for (; i + 4 <= rows; i += 4)
        {
            Wide a = start.GetValueOrDefault(),
                b = a,
                c = a,
                d = a;
            if (start is null)
            {
                a = result[i];
                b = result[i + 1];
                c = result[i + 2];
                d = result[i + 3];
            }
            Wide* x = origin + (i * stride),
                y = x + (2 * stride);
            foreach (double value in shared)
            {
                Wide weight = value;
                a = a.Plus(x[0], weight);
                b = b.Plus(x[stride], weight);
                c = c.Plus(y[0], weight);
                d = d.Plus(y[stride], weight);
                x++;
                y++;
            }
            result[i] = a;
            result[i + 1] = b;
            result[i + 2] = c;
            result[i + 3] = d;
        }
        if (i + 2 <= rows)
        {
            Wide a = start is null ? result[i] : start.GetValueOrDefault(),
                b = start is null ? result[i + 1] : a;
            Wide* x = origin + (i * stride);
            foreach (double value in shared)
            {
                Wide weight = value;
                a = a.Plus(x[0], weight);
                b = b.Plus(x[stride], weight);
                x++;
            }
            result[i++] = a;
            result[i++] = b;
        }
        if (i < rows)
            result[i] = Row(i).Dot(shared) + (start is double given ? given : result[i]);
    }

    /// <summary>result[i] = Σ_j this[i, j] · x[j], for a contiguous x.</summary>
    public void Multiply(WideVector x, int rows, int columns, WideVector result)
    {
        if (columns == 0)
            result.Clear(rows);
        else
            RowProducts.Dots(this, x, rows, columns, result);
    }

    /// <summary>result[j] = Σ_i x[i] · this[i, j], for a contiguous result.</summary>
    public void MultiplyTransposed(WideVector x, int rows, int columns, WideVector result) =>
        RowProducts.Combine(1, x, this, rows, columns, result, adds: false);

    /// <summary>sums[j] += scale · Σ_i weights[i] · this[i, j], for contiguous sums.</summary>
    public void AddWeightedRows(double scale, WideVector weights, int rows, int columns, WideVector sums) =>
        RowProducts.Combine(scale, weights, this, rows, columns, sums, adds: true);
}
