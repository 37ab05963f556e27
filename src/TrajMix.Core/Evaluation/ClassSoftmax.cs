namespace TrajMix.Core;

/// <summary>Log-sum-exp over the classes, for matrices with a row for each class and a column for each batch of a tile.</summary>
internal sealed class ClassSoftmax(int classes, int slots, WideArena arena)
{
    private readonly WideVector sums = arena.Vector(slots);

    /// <summary>log Σ_g exp(logs), by batch.</summary>
    public WideVector LogTotals { get; } = arena.Vector(slots);

    /// <summary>Writes exp(logs) scaled to sum to the subject's weight.</summary>
    public void Apply(SubjectBatch[] tile, WideMatrix logs, WideMatrix shares)
    {
        (WideVector logTotals, WideVector weights, WideVector totals, int count) = (LogTotals, tile[0].Weights, sums, tile.Length);
        logTotals.SetScaled(1, logs.Row(0), count);
        if (classes == 1)
        {
            shares.Row(0).SetScaled(1, weights, count);
            return;
        }
        for (int g = 1; g < classes; g++)
            for (int t = 0; t < count; t++)
                logTotals[t] = Wide.Max(logTotals[t], logs[g, t]);
        totals.Clear(count);
        for (int g = 0; g < classes; g++)
        {
            (WideVector own, WideVector log) = (shares.Row(g), logs.Row(g));
            for (int t = 0; t < count; t++)
                own[t] = log[t] - logTotals[t];
            WideMath.Exps(1, own, own, count);
            totals.AddScaled(1, own, count);
        }
        WideMath.AddLogs(totals, logTotals, count);
        for (int t = 0; t < count; t++)
            totals[t] = weights[t] / totals[t];
        for (int g = 0; g < classes; g++)
            shares.Row(g).SetProducts(shares.Row(g), totals, count);
    }
}
