namespace TrajMix.Core;

/// <summary>
/// A column that can be worked out a stretch of rows at a time. A short one is kept once it is read. A long one takes no memory unless
/// someone asks for it whole, so the usual path through large data must not.
/// </summary>
internal sealed class LazyColumn(int length, LazyColumn.Filler fill)
{
    /// <summary>Up to this many rows, time matters more than memory.</summary>
    public const int ShortLength = 1 << 20;

    /// <summary>The rows that are worth a thread, and those that are read at once.</summary>
    public const int PieceLength = 1 << 16,
        StretchLength = 2048;

    private readonly Lock gate = new();
    private double[]? whole;

    public delegate void Filler(int start, Span<double> values);

    public int Length => length;

    /// <summary>It must not be modified.</summary>
    public double[] Whole
    {
        get
        {
            if (whole is not null)
                return whole;
            lock (gate)
                return whole ??= FillAll();
        }
    }

    public static implicit operator LazyColumn(double[] values) => new(values.Length, (_, _) => { }) { whole = values };

    /// <summary>As many values as the scratch could hold. They are written there only if the column is not kept.</summary>
    public ReadOnlySpan<double> Read(int start, Span<double> scratch)
    {
        if (whole is not null || length <= ShortLength)
            return Whole.AsSpan(start, scratch.Length);
        fill(start, scratch);
        return scratch;
    }

    public void CopyTo(int start, Span<double> values) => Read(start, values).CopyTo(values);

    public double At(int row) => Read(row, stackalloc double[1])[0];

    /// <summary>Whether some stretch of the values passes the test.</summary>
    public bool Any(Func<ReadOnlySpan<double>, bool> test)
    {
        double[] scratch = GC.AllocateUninitializedArray<double>(Math.Min(length, StretchLength));
        for (int start = 0; start < length; start += StretchLength)
            if (test(Read(start, scratch.AsSpan(0, Math.Min(StretchLength, length - start)))))
                return true;
        return false;
    }

    private double[] FillAll()
    {
        double[] values = GC.AllocateUninitializedArray<double>(length);
        for (int start = 0; start < length; start += StretchLength)
            fill(start, values.AsSpan(start, Math.Min(StretchLength, length - start)));
        return values;
    }
}
