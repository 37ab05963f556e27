namespace TrajMix.Core;

/// <summary>The count and mean of some values, and the sum of their squared distances from that mean.</summary>
internal readonly record struct Scatter(double Count, double Mean, double Squares)
{
    /// <summary>The standard deviation.</summary>
    public double Spread => Math.Sqrt(Squares / Count);

    /// <summary>The root mean square.</summary>
    public double Size => Math.Sqrt((Squares / Count) + (Mean * Mean));

    public static Scatter Of(ReadOnlySpan<double> values)
    {
        double mean = Dense.Moments(values, 0).Sum / values.Length;
        return new(values.Length, mean, Dense.Moments(values, mean).Squares);
    }

    /// <summary>That of both sets of values, by Chan's formula.</summary>
    public static Scatter operator +(Scatter a, Scatter b)
    {
        if (a.Count == 0)
            return b;
        (double count, double gap) = (a.Count + b.Count, b.Mean - a.Mean);
        return new(count, a.Mean + (gap * (b.Count / count)), a.Squares + b.Squares + (gap * gap * a.Count * (b.Count / count)));
    }
}
