namespace TrajMix.Core;

/// <summary>
/// Stage 1: a way to get G = A′R⁻¹A and log|R| for a batch, where R = WCW. For a batch with unobserved cells it also
/// gives F = R⁻¹A and the band of P = R⁻¹. No later stage knows the serial structure or the variance function.
/// </summary>
internal abstract class GramRoute
{
    /// <summary>Whether evaluation reads A, or only what <see cref="Prepare"/> made of it.</summary>
    public abstract bool KeepsRows { get; }

    /// <summary>The rows of F and P for each visit. The last is the visit's own, and any before it holds multipliers.</summary>
    public virtual int RowsPerVisit => 1;

    /// <summary>The cheapest route that is exact for this batch.</summary>
    public static GramRoute For(PackedSubjects packed, SubjectBatch batch, SubjectRows rows)
    {
        KernelShape shape = packed.Shape;
        if (shape.Serial.Kind == SerialKind.DampedExponential)
        {
            if (!batch.HasUnobservedCells && packed.ScheduleRouteOf(batch) is { } shared)
                return shared;
            return packed.LibraryFor(batch.Visits) is { } library ? new DenseRoute(library) : DenseRoute.InLanes;
        }
        if (shape.Serial.HasMeasurementError)
            return batch.HasUnobservedCells ? FilterRoute.WithMultipliers : FilterRoute.Complete;
        bool plain = packed.StoresGrams && shape.VarianceColumns == 0 && !batch.HasUnobservedCells;
        if (shape.Serial.Kind == SerialKind.None)
            return plain ? ConstantRoute.Instance : BandRoute.Diagonal;
        return plain && QuadraticRoute.Suits(batch, rows) ? QuadraticRoute.Instance : BandRoute.Tridiagonal;
    }

    /// <summary>How many diagonals of P below the main one the route stores.</summary>
    public virtual int Bandwidth(int visits) => 0;

    /// <summary>How many values the route keeps in <see cref="ErrorState.Saved"/>.</summary>
    public virtual int SavedLength(int visits, int columns) => 0;

    /// <summary>A rough count of vector operations, to share out work.</summary>
    public virtual double Cost(int visits, int columns) => 0;

    /// <summary>Works out, once, whatever depends on the data alone.</summary>
    public abstract WideVector Prepare(SubjectBatch batch, SubjectRows rows, PackedSubjects packed, WideArena arena);

    /// <summary>Fills the states of a tile, all of whose batches have this route.</summary>
    public abstract void Forward(SubjectBatch[] tile, ClassCoefficients c, ErrorState[] states);

    /// <summary>Adds the score of the serial and variance parameters. It may overwrite the states.</summary>
    public abstract void Backward(SubjectBatch[] tile, ClassCoefficients c, ErrorState[] states, ErrorAdjoints[] bars, ClassAdjoints[] to);
}

/// <summary>A route whose batches have enough work of their own, and share none.</summary>
internal abstract class BatchRoute : GramRoute
{
    public override bool KeepsRows => true;

    public sealed override void Forward(SubjectBatch[] tile, ClassCoefficients c, ErrorState[] states)
    {
        for (int t = 0; t < tile.Length; t++)
        {
            states[t].Meet(tile[t]);
            Forward(tile[t], c, states[t]);
        }
    }

    public sealed override void Backward(
        SubjectBatch[] tile,
        ClassCoefficients c,
        ErrorState[] states,
        ErrorAdjoints[] bars,
        ClassAdjoints[] to
    )
    {
        for (int t = 0; t < tile.Length; t++)
            Backward(tile[t], c, states[t], bars[t], to[t].Psi);
    }

    protected abstract void Forward(SubjectBatch batch, ClassCoefficients c, ErrorState state);

    protected abstract void Backward(SubjectBatch batch, ClassCoefficients c, ErrorState state, ErrorAdjoints bar, WideVector psiBar);
}
