namespace TrajMix.Core;

/// <summary>Takes a block of tiles through the components and back. It owns all the scratch that one thread needs.</summary>
internal sealed class BlockWorker
{
    private readonly WideArena arena = new();
    private readonly Likelihood owner;
    private readonly PackedSubjects subjects;
    private readonly ComponentKernel[] components;
    private readonly PosteriorStage posterior;
    private readonly ScoreSums scores;

    public BlockWorker(Likelihood owner)
    {
        (this.owner, subjects) = (owner, owner.Subjects);
        components = ComponentKernel.For(owner, arena);
        posterior = new PosteriorStage(subjects, owner.Classes.Length, arena);
        scores = new ScoreSums(owner, arena);
    }

    public void Run(int block, Outputs outputs, Span<double> sums)
    {
        bool wantsScore = outputs.Has(Outputs.Score);
        if (wantsScore)
            scores.Begin(outputs);
        foreach (ComponentKernel component in components)
            component.Begin(outputs);

        Wide logLikelihood = 0;
        foreach (SubjectBatch[] tile in subjects.Tiles.AsSpan(subjects.BlockStarts[block]..subjects.BlockStarts[block + 1]))
        {
            if (owner.Cancellation.IsCancellationRequested)
                break;
            logLikelihood += Forward(tile, owner.Anchor ?? owner.Classes);
            if (outputs.Has(Outputs.LogJoint))
                WriteLogJoint(tile);
            foreach (ComponentKernel component in components)
                component.Report(tile, posterior.Shares);
            if (wantsScore)
                Backward(tile);
        }

        (sums[SumsLayout.Value], sums[SumsLayout.SquaredError]) = (logLikelihood.Sum(), 0);
        if (wantsScore)
            scores.Write(sums);
        if (outputs.Has(Outputs.ConditionalMeanInformation))
            sums[owner.Sums.MeanInformation].Clear();
        foreach (ComponentKernel component in components)
            component.End(sums);
        GC.KeepAlive(arena);
    }

    private Wide Forward(SubjectBatch[] tile, ClassCoefficients[] at)
    {
        posterior.Clear();
        foreach (ComponentKernel component in components)
            component.Forward(tile, at, posterior.LogJoint);
        foreach (ComponentKernel component in components)
            component.Refine(tile, at, posterior.LogJoint);
        return owner.Background is { } background ? posterior.Forward(tile, background) : posterior.Forward(tile);
    }

    private void WriteLogJoint(SubjectBatch[] tile)
    {
        for (int g = 0; g < owner.Classes.Length; g++)
            for (int t = 0; t < tile.Length; t++)
                posterior.LogJoint.Row(g, t).AsDoubles(tile[t].Subjects).CopyTo(owner.LogJoint(g)[tile[t].FirstSubject..]);
    }

    private void Backward(SubjectBatch[] tile)
    {
        for (int g = 0; g < owner.Classes.Length; g++)
        {
            ClassAdjoints[] bars = scores.Adjoints(g);
            WideVector shares = posterior.Shares.Row(g);
            ClassAdjoints.Add(bars, subjects.Layout.Length + ClassTotals.SizeOffset, 1, shares, tile.Length);
            foreach (ComponentKernel component in components)
                component.Backward(tile, g, shares, bars);
        }
        scores.EndTile(tile);
    }
}
