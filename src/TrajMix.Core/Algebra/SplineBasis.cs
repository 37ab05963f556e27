namespace TrajMix.Core;

/// <summary>B-splines by the Cox–de Boor recurrence, and the natural cubic splines that R derives from them.</summary>
internal sealed class SplineBasis(int degree, IReadOnlyList<double> interior, double low, double high, bool dropsFirst)
{
    private readonly double[] knots = [.. Enumerable.Repeat(low, degree + 1), .. interior, .. Enumerable.Repeat(high, degree + 1)];

    private int Count => interior.Count + degree + 1;

    /// <summary>The B-splines. Beyond the boundary knots the outermost polynomials continue.</summary>
    public double[][] Columns(double[] x) => Tabulate(x, Count - (dropsFirst ? 1 : 0), value => At(value, derivative: 0));

    /// <summary>
    /// The combinations whose second derivative is zero at both boundary knots, beyond which they are linear. They are the
    /// trailing columns of the Householder QR factor of those two constraints, which is what makes them R's.
    /// </summary>
    public double[][] NaturalColumns(double[] x)
    {
        double[] first = Reflector(At(low, derivative: 2), 0);
        double[] second = Reflector(Reflect(At(high, derivative: 2), first), 1);
        return Tabulate(x, first.Length - 2, value =>
        {
            double nearest = Math.Clamp(value, low, high);
            double[] row = At(nearest, derivative: 0);
            if (value != nearest)
                Dense.AddScaled(row, value - nearest, At(nearest, derivative: 1));
            return Reflect(Reflect(row, first), second)[2..];
        });
    }

    private static double[][] Tabulate(double[] x, int count, Func<double, double[]> rowAt)
    {
        double[][] columns = [.. Enumerable.Range(0, count).Select(_ => new double[x.Length])];
        for (int row = 0; row < x.Length; row++)
        {
            double[]? values = double.IsNaN(x[row]) ? null : rowAt(x[row]);
            for (int c = 0; c < count; c++)
                columns[c][row] = values?[c] ?? double.NaN;
        }
        return columns;
    }

    // The unit vector v for which I − 2vv′ zeroes the column below its entry at the given place.
    private static double[] Reflector(double[] column, int place)
    {
        Array.Clear(column, 0, place);
        column[place] += (column[place] < 0 ? -1 : 1) * Math.Sqrt(Dense.Dot(column, column));
        Dense.Scale(column, 1 / Math.Sqrt(Dense.Dot(column, column)));
        return column;
    }

    private static double[] Reflect(double[] values, double[] reflector)
    {
        Dense.AddScaled(values, -2 * Dense.Dot(values, reflector), reflector);
        return values;
    }

    /// <summary>Each round raises the degree by one; the last rounds of a derivative use the recurrence's derivative instead.</summary>
    public double[] At(double x, int derivative)
    {
        int span = degree;
        while (span < Count - 1 && x >= knots[span + 1])
            span++;
        double[] values = new double[Count];
        values[span] = 1;
        for (int d = 1; d <= degree; d++)
        {
            bool differentiates = d > degree - derivative;
            for (int i = span - d + 1; i <= span; i++)
            {
                double share = values[i] / (knots[i + d] - knots[i]);
                values[i - 1] += share * (differentiates ? -d : knots[i + d] - x);
                values[i] = share * (differentiates ? d : x - knots[i]);
            }
        }
        return dropsFirst ? values[1..] : values;
    }
}
