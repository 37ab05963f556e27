namespace TrajMix.Core;

/// <summary>
/// Combines the classes into each subject's log-likelihood and posterior probabilities. Its matrices have a row for each class, and a
/// column for each batch of the tile. A single class has a second row, for a <see cref="Background"/>.
/// </summary>
internal sealed class PosteriorStage(PackedSubjects subjects, int classes, WideArena arena)
{
    private readonly ClassSoftmax softmax = new(classes, subjects.Slots.Length, arena),
        withBackground = new(2, subjects.Slots.Length, arena);

    /// <summary>log(w_g f_g), once every component has added its term.</summary>
    public WideMatrix LogJoint { get; } = arena.Matrix(Math.Max(2, classes), subjects.Slots.Length);

    /// <summary>Each class's posterior probability, times the subject's weight.</summary>
    public WideMatrix Shares { get; } = arena.Matrix(Math.Max(2, classes), subjects.Slots.Length);

    public void Clear() => LogJoint.AsVector().Clear(classes * subjects.Slots.Length);

    /// <summary>Sets the shares, and returns the tile's weighted sum of log Σ_g w_g f_g.</summary>
    public Wide Forward(SubjectBatch[] tile)
    {
        softmax.Apply(tile, LogJoint, Shares);
        return softmax.WeightedLogTotal(tile);
    }

    /// <summary>The same for one class beside a fixed background: the sum of log(f + odds × b).</summary>
    public Wide Forward(SubjectBatch[] tile, Background background)
    {
        for (int t = 0; t < tile.Length; t++)
            LogJoint[1, t] = Wide.Load(background.LogDensities.AsSpan(tile[0].FirstSubject + (t * Wide.Lanes))) + background.LogOdds;
        withBackground.Apply(tile, LogJoint, Shares);
        return withBackground.WeightedLogTotal(tile);
    }
}
