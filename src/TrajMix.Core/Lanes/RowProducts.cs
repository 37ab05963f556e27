using System.Numerics;
using System.Runtime.CompilerServices;

namespace TrajMix.Core;

/// <summary>
/// Products and triangular solves that hold a row of the result in registers, up to eight columns at a time. Each sum runs in the order
/// of its terms, so the registers' width changes no bit.
/// </summary>
internal static unsafe class RowProducts
{
    private const int MostColumns = 8;

    private interface IKernel
    {
        /// <summary>Works on one strip of as many columns as the row has, which lies so many doubles into each row.</summary>
        void Run<TRow>(nint offset)
            where TRow : unmanaged, IRegisterRow<TRow>;
    }

    /// <summary>result[j] = scale · Σ_i weights[i] · rows[i, j], or that added to it. The result is contiguous.</summary>
    public static void Combine(double scale, WideVector weights, WideMatrix rows, int count, int columns, WideVector result, bool adds)
    {
        result.RequireContiguous(columns);
        ByColumns(new Combination(scale, weights.Raw(count), rows.Raw(count, columns), count, result.Raw(columns)[0], adds), columns);
    }

    /// <summary>result = left · right, where left is rows × inner.</summary>
    public static void Multiply(WideMatrix left, WideMatrix right, int rows, int inner, int columns, WideMatrix result) =>
        ByColumns(new Product(left.Raw(rows, inner), right.Raw(inner, columns), rows, inner, result.Raw(rows, columns)), columns);

    /// <summary>result[i] = Σ_j rows[i, j] · x[j], for a contiguous x and at least one column.</summary>
    public static void Dots(WideMatrix rows, WideVector x, int count, int columns, WideVector result)
    {
        x.RequireContiguous(columns);
        ByColumns(new RowDots(rows.Raw(count, columns), x.Raw(columns)[0], count, result.Raw(count)), columns);
    }

    /// <summary>result = L⁻¹B, for the unit lower band of a factor. The two may be the same.</summary>
    public static void SolveLower(WideMatrix factor, int order, int bandwidth, WideMatrix b, int columns, WideMatrix result) =>
        ByColumns(new LowerSolve(factor, order, bandwidth, b.Raw(order, columns), result.Raw(order, columns)), columns);

    /// <summary>B ← L⁻ᵀB.</summary>
    public static void SolveUpper(WideMatrix factor, int order, int bandwidth, WideMatrix b, int columns) =>
        ByColumns(new UpperSolve(factor, order, bandwidth, b.Raw(order, columns)), columns);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ByColumns<TKernel>(TKernel kernel, int columns)
        where TKernel : struct, IKernel
    {
        for (int first = 0; first < columns; first += MostColumns)
            for (nint offset = (nint)first * Wide.Lanes, end = offset + Wide.Lanes; offset < end; offset += Strip.Count)
                switch (Math.Min(columns - first, MostColumns))
                {
                    case 1:
                        kernel.Run<RowOfOne>(offset);
                        break;
                    case 2:
                        kernel.Run<RowOfTwo>(offset);
                        break;
                    case 3:
                        kernel.Run<Longer<RowOfTwo>>(offset);
                        break;
                    case 4:
                        kernel.Run<RowOfFour>(offset);
                        break;
                    case 5:
                        kernel.Run<Longer<RowOfFour>>(offset);
                        break;
                    case 6:
                        kernel.Run<Longer<Longer<RowOfFour>>>(offset);
                        break;
                    case 7:
                        kernel.Run<Longer<Longer<Longer<RowOfFour>>>>(offset);
                        break;
                    default:
                        kernel.Run<Longer<Longer<Longer<Longer<RowOfFour>>>>>(offset);
                        break;
                }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nint Lane(nint offset) => offset & (Wide.Lanes - 1);

    private readonly struct Combination(double scale, Raw weights, Raw rows, int count, double* result, bool adds) : IKernel
    {
        public void Run<TRow>(nint offset)
            where TRow : unmanaged, IRegisterRow<TRow>
        {
            TRow sums = default;
            double* weight = weights[0] + Lane(offset),
                row = rows[0] + offset;
            for (nint left = count, step = weights.Stride, stride = rows.Stride; left > 0; left--, weight += step, row += stride)
                sums.Add(Vector.Load(weight), row);
            if (adds)
                sums.AddTo(new Strip(scale), result + offset, Wide.Lanes);
            else
            {
                sums.Scale(new Strip(scale));
                sums.Store(result + offset);
            }
        }
    }

    private readonly struct Product(Raw left, Raw right, int rows, int inner, Raw result) : IKernel
    {
        public void Run<TRow>(nint offset)
            where TRow : unmanaged, IRegisterRow<TRow>
        {
            nint stride = right.Stride;
            for (nint i = 0; i < rows; i++)
            {
                TRow sums = default;
                double* weight = left[i] + Lane(offset),
                    end = weight + (inner * Wide.Lanes);
                for (double* row = right[0] + offset; weight < end; weight += Wide.Lanes, row += stride)
                    sums.Add(Vector.Load(weight), row);
                sums.Store(result[i] + offset);
            }
        }
    }

    private readonly struct RowDots(Raw rows, double* x, int count, Raw result) : IKernel
    {
        public void Run<TRow>(nint offset)
            where TRow : unmanaged, IRegisterRow<TRow>
        {
            TRow values = default;
            values.Load(x + offset);
            bool continues = offset >= Wide.Lanes;
            double* row = rows[0] + offset,
                sum = result[0] + Lane(offset);
            for (nint left = count, step = result.Stride, stride = rows.Stride; left > 0; left--, sum += step, row += stride)
                values.Dot(continues ? Vector.Load(sum) : Strip.Zero, row).Store(sum);
        }
    }

    private readonly struct LowerSolve(WideMatrix factor, int order, int bandwidth, Raw b, Raw result) : IKernel
    {
        public void Run<TRow>(nint offset)
            where TRow : unmanaged, IRegisterRow<TRow>
        {
            nint stride = result.Stride;
            for (int i = 0; i < order; i++)
            {
                TRow sums = default;
                sums.Load(b[i] + offset);
                int first = Math.Max(0, i - bandwidth);
                double* weight = factor.Row(i, first).Raw(i - first)[0] + Lane(offset),
                    own = result[i] + offset;
                for (double* row = result[first] + offset; row < own; weight += Wide.Lanes, row += stride)
                    sums.Add(-Vector.Load(weight), row);
                sums.Store(own);
            }
        }
    }

    // The row just solved comes last in each sum, since the others need not wait for it.
    private readonly struct UpperSolve(WideMatrix factor, int order, int bandwidth, Raw b) : IKernel
    {
        public void Run<TRow>(nint offset)
            where TRow : unmanaged, IRegisterRow<TRow>
        {
            nint stride = b.Stride;
            for (int i = order - 2; i >= 0; i--)
            {
                TRow sums = default;
                double* own = b[i] + offset;
                sums.Load(own);
                int below = Math.Min(bandwidth, order - 1 - i);
                Raw weights = factor.Column(i, i + 1).Raw(below);
                double* weight = weights[below - 1] + Lane(offset);
                for (double* row = own + (below * stride); row > own; weight -= weights.Stride, row -= stride)
                    sums.Add(-Vector.Load(weight), row);
                sums.Store(own);
            }
        }
    }
}
