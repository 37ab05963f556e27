namespace TrajMix.Core;

/// <summary>
/// The log-likelihood's derivatives with respect to an <see cref="ErrorState"/>. A stored entry stands for both its mirror images.
/// </summary>
internal sealed class ErrorAdjoints
{
    private readonly PackedSubjects subjects;
    private readonly WideVector precisionBuffer;
    private readonly WideMatrix fullGram;

    private ErrorAdjoints(PackedSubjects subjects, SlotSizes sizes, WideVector gram, WideVector logDetRs, WideArena arena)
    {
        (this.subjects, Gram, LogDetRs) = (subjects, gram, logDetRs);
        int k = subjects.Shape.Columns;
        fullGram = arena.Matrix(sizes.Rows > 0 ? subjects.Gram.LiveColumns : 0, subjects.Gram.LiveColumns);
        F = arena.Matrix(sizes.HasUnobservedCells ? sizes.Rows : 0, k);
        precisionBuffer = arena.Vector(sizes.HasUnobservedCells ? sizes.Precision : 0);
        ByVisit = arena.Vector(2 * sizes.Rows);
    }

    /// <summary>The next batch's follows it.</summary>
    public WideVector Gram { get; }

    public ref Wide LogDetR => ref LogDetRs[0];

    /// <summary>That of this batch and the tile's later ones.</summary>
    public WideVector LogDetRs { get; }

    /// <summary>Used only for a batch with unobserved cells.</summary>
    public WideMatrix F { get; }

    /// <summary>Used only for a batch with unobserved cells.</summary>
    public WideMatrix P { get; private set; }

    /// <summary>Room for two values a visit.</summary>
    public WideVector ByVisit { get; }

    /// <summary>One for each place in a tile.</summary>
    public static ErrorAdjoints[] ForTile(PackedSubjects subjects, WideArena arena)
    {
        WideMatrix grams = arena.Matrix(subjects.Slots.Length, subjects.Gram.Length);
        WideVector logs = arena.Vector(subjects.Slots.Length);
        return [.. subjects.Slots.Select((sizes, t) => new ErrorAdjoints(subjects, sizes, grams.Row(t), logs.From(t), arena))];
    }

    /// <summary>Clears all but <see cref="Gram"/>, which the first class overwrites.</summary>
    public static void Clear(ErrorAdjoints[] bars, SubjectBatch[] tile)
    {
        bars[0].LogDetRs.Clear(tile.Length);
        for (int t = 0; t < tile.Length && bars[0].subjects.HasUnobservedCells; t++)
            if (tile[t].HasUnobservedCells)
                bars[t].ClearRows(tile[t]);
    }

    /// <summary>Writes the live columns of the rows times Ḡ + Ḡ′, whose other columns are 0.</summary>
    public void MultiplyByGram(WideMatrix rows, int count, WideMatrix result)
    {
        int live = subjects.Gram.LiveColumns;
        subjects.Gram.UnpackSum(Gram, fullGram);
        RowProducts.Multiply(rows, fullGram, count, live, live, result);
    }

    /// <summary>The sum of each derivative times its own value in <paramref name="state"/>.</summary>
    public Wide Dot(SubjectBatch batch, ErrorState state)
    {
        Wide sum = Gram.Dot(state.Gram, subjects.Gram.Length).Plus(LogDetR, state.LogDetR);
        if (!batch.HasUnobservedCells)
            return sum;
        for (int v = 0; v < batch.Visits; v++)
        {
            int first = Math.Max(0, v - batch.Route.Bandwidth(batch.Visits));
            sum += F.Row(v).Dot(state.F.Row(v), subjects.Shape.Columns) + P.Row(v, first).Dot(state.P.Row(v, first), v - first + 1);
        }
        return sum;
    }

    private void ClearRows(SubjectBatch batch)
    {
        int bandwidth = batch.Route.Bandwidth(batch.Visits);
        F.AsVector().Clear(batch.Rows * subjects.Shape.Columns);
        precisionBuffer.Clear(batch.Rows * (bandwidth + 1));
        P = precisionBuffer.AsLowerBand(bandwidth);
    }
}
