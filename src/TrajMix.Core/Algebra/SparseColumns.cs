namespace TrajMix.Core;

/// <summary>A sparse matrix T, stored by column, whose columns are orthogonal.</summary>
internal sealed class SparseColumns
{
    private readonly int[] starts;
    private readonly (int Row, double Value)[] entries;

    public SparseColumns(int rows, IReadOnlyList<IReadOnlyList<(int Row, double Value)>> columns)
    {
        Rows = rows;
        starts = new int[columns.Count + 1];
        for (int c = 0; c < columns.Count; c++)
            starts[c + 1] = starts[c] + columns[c].Count;
        entries = [.. columns.SelectMany(column => column)];
    }

    public int Rows { get; }

    public int Columns => starts.Length - 1;

    public ReadOnlySpan<(int Row, double Value)> Column(int column) => entries.AsSpan(starts[column]..starts[column + 1]);

    /// <summary>y = Tx.</summary>
    public void Multiply(ReadOnlySpan<double> x, Span<double> y)
    {
        y.Clear();
        for (int c = 0; c < Columns; c++)
            foreach ((int row, double value) in Column(c))
                y[row] += value * x[c];
    }

    /// <summary>x = T′y.</summary>
    public void MultiplyTransposed(ReadOnlySpan<double> y, Span<double> x)
    {
        for (int c = 0; c < Columns; c++)
        {
            x[c] = 0;
            foreach ((int row, double value) in Column(c))
                x[c] += value * y[row];
        }
    }

    /// <summary>x = T′y in every lane.</summary>
    public void MultiplyTransposed(WideVector y, WideVector x)
    {
        for (int c = 0; c < Columns; c++)
        {
            Wide sum = 0;
            foreach ((int row, double value) in Column(c))
                sum = sum.Plus(value, y[row]);
            x[c] = sum;
        }
    }

    /// <summary>The x that brings Tx nearest to y.</summary>
    public void Project(ReadOnlySpan<double> y, Span<double> x)
    {
        MultiplyTransposed(y, x);
        for (int c = 0; c < Columns; c++)
        {
            double squaredLength = 0;
            foreach ((_, double value) in Column(c))
                squaredLength += value * value;
            x[c] /= squaredLength;
        }
    }
}
