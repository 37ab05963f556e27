namespace TrajMix.Core;

/// <summary>One discrete outcome, by row.</summary>
/// <param name="Values">A count, or a grade from 0; NaN where it is missing.</param>
/// <param name="Trials">Null if a binary outcome has one in every row, and for other outcomes.</param>
/// <param name="Origin">η where ψ is 0, with any offset.</param>
internal sealed record DiscreteRows(double[] Values, double[]? Trials, double[] Origin)
{
    /// <summary>The values that occur, in rising order.</summary>
    public double[] Distinct() => [.. Values.Where(double.IsFinite).Append(0).Distinct().Order()];

    public DiscreteRows Select(int[] rows) =>
        new(Dense.Gather(Values, rows), Trials is null ? null : Dense.Gather(Trials, rows), Dense.Gather(Origin, rows));
}

/// <summary>What a batch holds for its discrete outcomes.</summary>
internal sealed class DiscreteBatch
{
    /// <summary>Packs the batch's rows. Where the batch before has the same design, it shares that one's work.</summary>
    public DiscreteBatch(
        SubjectBatch batch,
        SubjectRows rows,
        TableWindow design,
        PackedSubjects packed,
        WideArena arena,
        DiscreteBatch? before
    )
    {
        int columns = packed.Shape.DesignColumns;
        A = batch.ByVisit(rows, design, columns, arena.Matrix(batch.Visits, columns));
        Inflation = batch.ByVisit(rows, rows.Inflation, rows.Inflation.Length, arena.Matrix(batch.Visits, rows.Inflation.Length));
        Outcomes = [.. rows.Discrete.Select((_, j) => new OutcomeCells(batch, rows, j, packed, arena))];
        if (before?.Outcomes[0].Visits != batch.Visits || !OutcomeCells.AreEqual(A.AsVector(), before.A.AsVector(), batch.Visits * columns))
            return;
        foreach (EffectBlock block in packed.Shape.Discrete.Blocks.Where(block => block.Dimension == 0))
            foreach (int j in block.Outcomes.Where(j => packed.Shape.Discrete.Outcomes[j].IsCanonical))
                Outcomes[j].TryToShare(before.Outcomes[j], A, columns, arena);
    }

    /// <summary>The design, by visit.</summary>
    public WideMatrix A { get; }

    /// <summary>The covariates of the logit of an extra zero, by visit.</summary>
    public WideMatrix Inflation { get; }

    public OutcomeCells[] Outcomes { get; }
}
