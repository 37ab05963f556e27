namespace TrajMix.Core;

/// <summary>What the Gram stage found for one batch and class, kept until the backward pass.</summary>
internal sealed class ErrorState
{
    private readonly WideMatrix logDeterminants;
    private readonly bool ownsA;

    private ErrorState(PackedSubjects subjects, SlotSizes sizes, WideVector gram, WideMatrix logDeterminants, WideArena arena)
    {
        (Subjects, GramBuffer, this.logDeterminants) = (subjects, gram, logDeterminants);
        ownsA = MovingColumns.Apply(subjects);
        A = arena.Matrix(ownsA ? sizes.Rows : 0, subjects.Shape.Columns);
        F = arena.Matrix(sizes.Rows, subjects.Shape.Columns);
        Scratch = arena.Matrix(sizes.Rows, subjects.Shape.Columns);
        PrecisionBuffer = arena.Vector(sizes.Precision);
        Saved = arena.Vector(sizes.Saved);
    }

    public PackedSubjects Subjects { get; }

    /// <summary>The batch's own A, or a copy with its <see cref="MovingColumns"/> filled.</summary>
    public WideMatrix A { get; private set; }

    /// <summary>Two matrices with G = Left′Right. They last until the backward pass, on the routes that keep rows.</summary>
    public WideMatrix Left { get; private set; }

    public WideMatrix Right { get; private set; }

    /// <summary>The packed G: <see cref="GramBuffer"/>, or the batch's own constant. The next batch's follows it.</summary>
    public WideVector Gram { get; set; }

    public WideVector GramBuffer { get; }

    /// <summary>It stays 0 where R has no parameters.</summary>
    public ref Wide LogDetR => ref logDeterminants[0, 0];

    /// <summary>That of this batch and the tile's later ones.</summary>
    public WideVector LogDetRs => logDeterminants.Column(0);

    /// <summary>log|Θ|, where the route has multipliers.</summary>
    public ref Wide LogDetMultipliers => ref logDeterminants[0, 1];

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
        WideMatrix grams = arena.Matrix(subjects.Slots.Length, subjects.Gram.Length),
            logs = arena.Matrix(subjects.Slots.Length, 2);
        return [.. subjects.Slots.Select((sizes, t) => new ErrorState(subjects, sizes, grams.Row(t), logs.FromRow(t), arena))];
    }

    /// <summary>A tile's packed Gram matrices, one in each row.</summary>
    public static WideMatrix Grams(ErrorState[] tile) => tile[0].Gram.WithRowsBelow(tile[0].Subjects.Gram.Length);

    /// <summary>Takes the batch's A, unless it has a copy of its own.</summary>
    public void Meet(SubjectBatch batch)
    {
        if (!ownsA)
            A = batch.A;
    }

    /// <summary>Sets G = left′right, for a product that is known to be symmetric.</summary>
    public void FormGram(WideMatrix left, WideMatrix right, int rows)
    {
        (Left, Right, Gram) = (left, right, GramBuffer);
        Subjects.Gram.CrossProduct(left, right, rows, GramBuffer);
    }
}
