namespace TrajMix.Core;

/// <summary>
/// Algebra on plain row-major spans for use inside an iteration. Libraries either allocate or choose their order of
/// summation by alignment and instruction set; these routines do neither.
/// </summary>
internal static class Dense
{
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        b = b[..a.Length];
        double sum = 0;
        int i = 0;
        if (a.Length >= Wide.Lanes)
        {
            Wide sums = 0;
            for (; i <= a.Length - Wide.Lanes; i += Wide.Lanes)
                sums = sums.Plus(Wide.LoadAt(a, i), Wide.LoadAt(b, i));
            sum = sums.Sum();
        }
        for (; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    /// <summary>The sums of the values' distances from a centre, and of their squares.</summary>
    public static (double Sum, double Squares) Moments(ReadOnlySpan<double> values, double center)
    {
        Wide sums = 0,
            squares = 0;
        int i = 0;
        for (; i <= values.Length - Wide.Lanes; i += Wide.Lanes)
        {
            Wide distance = Wide.LoadAt(values, i) - center;
            sums += distance;
            squares = squares.Plus(distance, distance);
        }
        (double sum, double square) = (sums.Sum(), squares.Sum());
        foreach (double value in values[i..])
            (sum, square) = (sum + (value - center), square + ((value - center) * (value - center)));
        return (sum, square);
    }

    public static bool HasNaN(ReadOnlySpan<double> values) => double.IsNaN(Dot(values, values));

    /// <summary>target += scale · source.</summary>
    public static void AddScaled(Span<double> target, double scale, ReadOnlySpan<double> source)
    {
        target = target[..source.Length];
        int i = 0;
        for (; i <= source.Length - Wide.Lanes; i += Wide.Lanes)
            (Wide.LoadAt(target, i) + (scale * Wide.LoadAt(source, i))).StoreAt(target, i);
        for (; i < source.Length; i++)
            target[i] += scale * source[i];
    }

    public static void Scale(Span<double> values, double scale)
    {
        int i = 0;
        for (; i <= values.Length - Wide.Lanes; i += Wide.Lanes)
            (scale * Wide.LoadAt(values, i)).StoreAt(values, i);
        for (; i < values.Length; i++)
            values[i] *= scale;
    }

    /// <summary>The values at these places.</summary>
    public static double[] Gather(double[] values, int[] places)
    {
        double[] result = GC.AllocateUninitializedArray<double>(places.Length);
        Gather(values, places, result);
        return result;
    }

    public static void Gather(double[] values, ReadOnlySpan<int> places, Span<double> result)
    {
        for (int i = 0; i < places.Length; i++)
            result[i] = values[places[i]];
    }

    /// <summary>
    /// Overwrites the lower triangle of a positive semidefinite A with L, where A = LL′, and zeroes the upper one.
    /// A column that depends on the earlier ones becomes zero. Returns whether there was no such column.
    /// </summary>
    public static bool Cholesky(Span<double> a, int order)
    {
        const double SmallestRelativePivot = 1e-14;
        bool definite = true;
        for (int i = 0; i < order; i++)
        {
            Span<double> row = a.Slice(i * order, order);
            for (int j = 0; j < i; j++)
            {
                double diagonal = a[(j * order) + j];
                row[j] = diagonal == 0 ? 0 : (row[j] - Dot(row[..j], a.Slice(j * order, j))) / diagonal;
            }
            double pivot = row[i] - Dot(row[..i], row[..i]);
            bool positive = pivot > SmallestRelativePivot * row[i];
            row[i] = positive ? Math.Sqrt(pivot) : 0;
            definite &= positive;
            row[(i + 1)..].Clear();
        }
        return definite;
    }

    /// <summary>x ← L⁻¹x, with zero for the entry of a zero column.</summary>
    public static void SolveLower(ReadOnlySpan<double> factor, Span<double> x)
    {
        int order = x.Length;
        for (int i = 0; i < order; i++)
        {
            double diagonal = factor[(i * order) + i];
            x[i] = diagonal == 0 ? 0 : (x[i] - Dot(factor.Slice(i * order, i), x[..i])) / diagonal;
        }
    }

    /// <summary>x ← L⁻ᵀx, with zero for the entry of a zero column.</summary>
    public static void SolveUpper(ReadOnlySpan<double> factor, Span<double> x)
    {
        int order = x.Length;
        for (int i = order - 1; i >= 0; i--)
        {
            double diagonal = factor[(i * order) + i];
            x[i] = diagonal == 0 ? 0 : x[i] / diagonal;
            AddScaled(x, -x[i], factor.Slice(i * order, i));
        }
    }

    /// <summary>x ← (LL′)⁻¹x.</summary>
    public static void Solve(ReadOnlySpan<double> factor, Span<double> x)
    {
        SolveLower(factor, x);
        SolveUpper(factor, x);
    }

    /// <summary>Writes (LL′)⁻¹ in full.</summary>
    public static void Invert(ReadOnlySpan<double> factor, int order, Span<double> inverse)
    {
        inverse[..(order * order)].Clear();
        for (int i = 0; i < order; i++)
        {
            inverse[(i * order) + i] = 1;
            Solve(factor, inverse.Slice(i * order, order));
        }
    }

    /// <summary>The distinct numbers among these, which are overwritten, in rising order and without NaN.</summary>
    public static double[] SortedDistinct(double[] values)
    {
        Array.Sort(values);
        int count = 0;
        foreach (double value in values)
            if (!double.IsNaN(value) && (count == 0 || value != values[count - 1]))
                values[count++] = value;
        return values[..count];
    }
}
