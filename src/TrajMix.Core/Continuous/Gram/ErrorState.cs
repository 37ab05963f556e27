namespace TrajMix.Core;

/// <summary>What the Gram stage found for one batch and class, kept until the backward pass.</summary>
internal sealed class ErrorState
{
    private readonly WideVector logDeterminants;

    private ErrorState(PackedSubjects subjects, SlotSizes sizes, WideVector gram, WideArena arena)
    {
        (Subjects, GramBuffer, logDeterminants) = (subjects, gram, arena.Vector(2));
        F = arena.Matrix(sizes.Rows, subjects.Shape.Columns);
        Scratch = arena.Matrix(sizes.Rows, subjects.Shape.Columns);
        PrecisionBuffer = arena.Vector(sizes.Precision);
        Saved = arena.Vector(sizes.Saved);
    }

    public PackedSubjects Subjects { get; }

    /// <summary>The batch's own A, or a copy with its <see cref="MovingColumns"/> filled.</summary>
    public WideMatrix A { get; set; }

    /// <summary>The packed G: <see cref="GramBuffer"/>, or the batch's own constant. The next batch's follows it.</summary>
    public WideVector Gram { get; set; }

    public WideVector GramBuffer { get; }

    public ref Wide LogDetR => ref logDeterminants[0];

    /// <summary>log|Θ|, where the route has multipliers.</summary>
    public ref Wide LogDetMultipliers => ref logDeterminants[1];

    /// <summary>R⁻¹A.</summary>
    public WideMatrix F { get; }

    /// <summary>
    /// The lower band of R⁻¹, or of a matrix that becomes R⁻¹ once its multipliers are eliminated. It lies in
    /// <see cref="PrecisionBuffer"/>.
    /// </summary>
    public WideMatrix P { get; set; }

    public WideVector PrecisionBuffer { get; }

    /// <summary>The route's own values, from its forward pass to its backward one.</summary>
    public WideVector Saved { get; }

    /// <summary>Room of A's size.</summary>
    public WideMatrix Scratch { get; }

    /// <summary>One state for each place in a tile.</summary>
    public static ErrorState[] ForTile(PackedSubjects subjects, WideArena arena)
    {
        WideMatrix grams = arena.Matrix(subjects.Slots.Length, subjects.Gram.Length);
        return [.. subjects.Slots.Select((sizes, t) => new ErrorState(subjects, sizes, grams.Row(t), arena))];
    }

    /// <summary>A tile's packed Gram matrices, one in each row.</summary>
    public static WideMatrix Grams(ErrorState[] tile) => tile[0].Gram.WithRowsBelow(tile[0].Subjects.Gram.Length);
}
