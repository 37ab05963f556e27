namespace TrajMix.Core;

/// <summary>The log-likelihood's derivatives with respect to an <see cref="ErrorState"/>. A stored entry stands for both its mirror images.</summary>
internal sealed class ErrorAdjoints
{
    private readonly PackedSubjects subjects;
    private readonly WideVector precisionBuffer;

    public ErrorAdjoints(PackedSubjects subjects, WideArena arena)
    {
        this.subjects = subjects;
        int k = subjects.Shape.Columns;
        bool unobserved = subjects.HasUnobservedCells;
        Gram = arena.Vector(subjects.Gram.Length);
        FullGram = arena.Matrix(k, k);
        F = arena.Matrix(unobserved ? subjects.MostVisits : 0, k);
        precisionBuffer = arena.Vector(unobserved ? ErrorState.PrecisionLength(subjects) : 0);
        ByVisit = arena.Vector(2 * subjects.MostVisits);
    }

    public WideVector Gram { get; }

    public Wide LogDetR { get; set; }

    /// <summary>Used only for a batch with unobserved cells.</summary>
    public WideMatrix F { get; }

    /// <summary>Used only for a batch with unobserved cells.</summary>
    public WideMatrix P { get; private set; }

    /// <summary>Room for Ḡ in full.</summary>
    public WideMatrix FullGram { get; }

    /// <summary>Room for two values a visit.</summary>
    public WideVector ByVisit { get; }

    public void Clear(SubjectBatch batch)
    {
        Gram.Clear(subjects.Gram.Length);
        LogDetR = 0;
        if (!batch.HasUnobservedCells)
            return;
        int bandwidth = batch.Route.Bandwidth(batch.Visits);
        F.Row(0).Clear(batch.Visits * subjects.Shape.Columns);
        precisionBuffer.Clear(batch.Visits * (bandwidth + 1));
        P = precisionBuffer.AsLowerBand(bandwidth);
    }

    /// <summary>The sum of each derivative times its own value in <paramref name="state"/>.</summary>
    public Wide Dot(SubjectBatch batch, ErrorState state)
    {
        Wide sum = Gram.Dot(state.Gram, subjects.Gram.Length).Plus(LogDetR, state.LogDetR);
        for (int v = 0; v < batch.Visits && batch.HasUnobservedCells; v++)
        {
            int first = Math.Max(0, v - batch.Route.Bandwidth(batch.Visits));
            sum += F.Row(v).Dot(state.F.Row(v), subjects.Shape.Columns) + P.Row(v, first).Dot(state.P.Row(v, first), v - first + 1);
        }
        return sum;
    }
}
