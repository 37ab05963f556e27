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

    // The products below take four rows at a time. One sum alone would wait for its last multiply-add at every step.

    /// <summary>result[i] = start + Σ_j this[i, j] · shared[j]; or, without a start, that sum is added to the result.</summary>
    public void Multiply(ReadOnlySpan<double> shared, int rows, double? start, WideVector result)
    {
        nint stride = rowStride, i = 0;
        for (; i + 4 <= rows; i += 4)
        {
            Wide a = start.GetValueOrDefault(), b = a, c = a, d = a;
            if (start is null)
            {
                a = result[i];
                b = result[i + 1];
                c = result[i + 2];
                d = result[i + 3];
            }
            Wide* x = origin + (i * stride), y = x + (2 * stride);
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
        for (; i < rows; i++)
            result[i] = Row(i).Dot(shared) + (start is double given ? given : result[i]);
    }

    /// <summary>sums[j] += scale · Σ_i weights[i] · this[i, j], for contiguous sums.</summary>
    public void AddWeightedRows(double scale, WideVector weights, int rows, int columns, WideVector sums)
    {
        nint stride = rowStride, i = 0;
        Wide* first = (Wide*)Unsafe.AsPointer(ref sums[0]), end = first + columns;
        for (; i + 4 <= rows; i += 4)
        {
            Wide a = scale * weights[i], b = scale * weights[i + 1], c = scale * weights[i + 2], d = scale * weights[i + 3];
            for (Wide* sum = first, x = origin + (i * stride), y = x + (2 * stride); sum < end; sum++, x++, y++)
                *sum = sum->Plus(a, x[0]).Plus(b, x[stride]) + (c * y[0]).Plus(d, y[stride]);
        }
        for (; i < rows; i++)
            sums.AddScaled(scale * weights[i], Row(i), columns);
    }
}
