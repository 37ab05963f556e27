namespace TrajMix.Core;

/// <summary>
/// Combines the classes into each subject's log-likelihood and posterior probabilities. Its matrices have a row for each class, and a
/// column for each batch of the tile.
/// </summary>
internal sealed class PosteriorStage(PackedSubjects subjects, int classes, WideArena arena)
{
    private readonly ClassSoftmax softmax = new(classes, subjects.Slots.Length, arena);
    private readonly WideVector sums = arena.Vector(subjects.Slots.Length);

    /// <summary>log(w_g f_g), once every component has added its term.</summary>
    public WideMatrix LogJoint { get; } = arena.Matrix(classes, subjects.Slots.Length);

    /// <summary>Each class's posterior probability, times the subject's weight.</summary>
    public WideMatrix Shares { get; } = arena.Matrix(classes, subjects.Slots.Length);

    public void Clear() => LogJoint.AsVector().Clear(classes * subjects.Slots.Length);

    /// <summary>Sets the shares, and returns the tile's weighted sum of log Σ_g w_g f_g.</summary>
    public Wide Forward(SubjectBatch[] tile)
    {
        softmax.Apply(tile, LogJoint, Shares);
        return WeightedTotal(tile);
    }

    /// <summary>The same for one class beside a fixed background: the sum of log(f + odds × b).</summary>
    public Wide Forward(SubjectBatch[] tile, Background background)
    {
        (WideVector logTotals, WideVector weights, WideVector ratios) = (softmax.LogTotals, tile[0].Weights, Shares.Row(0));
        for (int t = 0; t < tile.Length; t++)
        {
            Wide others = Wide.Load(background.LogDensities.AsSpan(tile[0].FirstSubject + (t * Wide.Lanes))) + background.LogOdds;
            logTotals[t] = Wide.Max(LogJoint[0, t], others);
            ratios[t] = Wide.Abs(LogJoint[0, t] - others);
        }
        WideMath.Exps(-1, ratios, ratios, tile.Length);
        for (int t = 0; t < tile.Length; t++)
        {
            sums[t] = 1 + ratios[t];
            Shares[0, t] = weights[t] * Wide.Select(LogJoint[0, t] < logTotals[t], ratios[t], 1) / sums[t];
        }
        WideMath.AddLogs(sums, logTotals, tile.Length);
        return WeightedTotal(tile);
    }

    private Wide WeightedTotal(SubjectBatch[] tile) => tile[0].Weights.Dot(softmax.LogTotals, tile.Length);
}
