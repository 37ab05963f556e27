namespace TrajMix.Core;

internal static class Softmax
{
    /// <summary>Replaces logs by probabilities in the same proportions, and returns the log of their original sum.</summary>
    public static double Apply(Span<double> logs)
    {
        double largest = double.NegativeInfinity,
            sum = 0;
        foreach (double log in logs)
            largest = Math.Max(largest, log);
        foreach (ref double log in logs)
            sum += log = Math.Exp(log - largest);
        foreach (ref double share in logs)
            share /= sum;
        return largest + Math.Log(sum);
    }
}
