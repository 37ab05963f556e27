namespace TrajMix.Core;

/// <summary>
/// The triangle R of X = QR, by Householder reflections that take in a stretch of rows at a time. X is read once and never held, and
/// pieces of it are reduced on separate threads.
/// </summary>
internal sealed class ColumnFactor
{
    private ColumnFactor(int order) =>
        (Columns, Scatters) = ([.. Enumerable.Range(0, order).Select(_ => new double[order])], new Scatter[order]);

    /// <summary>R's columns, which have the same lengths and angles as X's.</summary>
    public double[][] Columns { get; }

    public Scatter[] Scatters { get; }

    public static ColumnFactor Of(IReadOnlyList<LazyColumn> columns, int rows, int threads)
    {
        ColumnFactor[] pieces = Workers.OnPieces(rows, LazyColumn.PieceLength, threads, (start, end) => Of(columns, start..end));

        // In pairs, which keeps the rounding error from growing with their number.
        for (int gap = 1; gap < pieces.Length; gap *= 2)
            for (int i = 0; i + gap < pieces.Length; i += 2 * gap)
            {
                pieces[i].Absorb(pieces[i + gap].Columns, columns.Count);
                for (int c = 0; c < columns.Count; c++)
                    pieces[i].Scatters[c] += pieces[i + gap].Scatters[c];
            }
        return pieces[0];
    }

    private static ColumnFactor Of(IReadOnlyList<LazyColumn> columns, Range rows)
    {
        var factor = new ColumnFactor(columns.Count);
        int longest = Math.Min(rows.End.Value - rows.Start.Value, LazyTable.StretchFor(columns.Count));
        double[][] stretch = [.. columns.Select(_ => GC.AllocateUninitializedArray<double>(longest))];
        for (int start = rows.Start.Value; start < rows.End.Value; start += longest)
        {
            int count = Math.Min(longest, rows.End.Value - start);
            for (int c = 0; c < stretch.Length; c++)
            {
                columns[c].CopyTo(start, stretch[c].AsSpan(0, count));
                factor.Scatters[c] += Scatter.Of(stretch[c].AsSpan(0, count));
            }
            factor.Absorb(stretch, count);
        }
        return factor;
    }

    // Reflection j is I − τvv′, where v is 1 in row j of R and x/(R_jj − β) in the new rows, which are used up.
    private void Absorb(double[][] below, int rows)
    {
        for (int j = 0; j < Columns.Length; j++)
        {
            ReadOnlySpan<double> x = below[j].AsSpan(0, rows);
            double top = Columns[j][j],
                squares = Dense.Dot(x, x);
            if (squares == 0)
                continue;
            double beta = Columns[j][j] = -Math.CopySign(Math.Sqrt((top * top) + squares), top),
                tau = (beta - top) / beta,
                scale = 1 / (top - beta);
            for (int k = j + 1; k < Columns.Length; k++)
            {
                double share = tau * (Columns[k][j] + (scale * Dense.Dot(x, below[k])));
                Columns[k][j] -= share;
                Dense.AddScaled(below[k], -share * scale, x);
            }
        }
    }
}
