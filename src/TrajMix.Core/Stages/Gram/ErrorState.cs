namespace TrajMix.Core;

/// <summary>What the Gram stage found for one batch and class, kept until the backward pass.</summary>
internal sealed class ErrorState
{
    public ErrorState(PackedSubjects subjects, WideArena arena)
    {
        Subjects = subjects;
        int rows = subjects.Batches.Max(batch => batch.Route.KeepsRows ? batch.Visits : 0);
        GramBuffer = arena.Vector(subjects.Gram.Length);
        F = arena.Matrix(rows, subjects.Shape.Columns);
        Scratch = arena.Matrix(rows, subjects.Shape.Columns);
        PrecisionBuffer = arena.Vector(PrecisionLength(subjects));
        Saved = arena.Vector(subjects.Batches.Max(batch => batch.Route.SavedLength(batch.Visits)));
    }

    public PackedSubjects Subjects { get; }

    /// <summary>The packed G: <see cref="GramBuffer"/>, or the batch's own constant.</summary>
    public WideVector Gram { get; set; }

    public WideVector GramBuffer { get; }

    public Wide LogDetR { get; set; }

    /// <summary>R⁻¹A.</summary>
    public WideMatrix F { get; }

    /// <summary>The lower band of R⁻¹, in <see cref="PrecisionBuffer"/>.</summary>
    public WideMatrix P { get; set; }

    public WideVector PrecisionBuffer { get; }

    /// <summary>The route's own values, from its forward pass to its backward one.</summary>
    public WideVector Saved { get; }

    /// <summary>Room of A's size.</summary>
    public WideMatrix Scratch { get; }

    public static int PrecisionLength(PackedSubjects subjects) =>
        subjects.Batches.Max(batch => batch.Route.KeepsRows ? checked(batch.Visits * (batch.Route.Bandwidth(batch.Visits) + 1)) : 0);
}
