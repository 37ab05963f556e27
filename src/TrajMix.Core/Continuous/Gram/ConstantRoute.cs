namespace TrajMix.Core;

/// <summary>R = I. G = A′A is formed once, and an evaluation's cost does not depend on the number of visits.</summary>
internal sealed class ConstantRoute : GramRoute
{
    public static ConstantRoute Instance { get; } = new();

    public override bool KeepsRows => false;

    public override WideVector Prepare(SubjectBatch batch, SubjectRows rows, PackedSubjects packed, WideArena arena)
    {
        WideVector gram = packed.ConstantGrams.Row(batch.Number);
        packed.Gram.CrossProduct(batch.A, batch.A, batch.Visits, gram);
        return gram;
    }

    // The other batches' matrices follow the first's.
    public override void Forward(SubjectBatch[] tile, ClassCoefficients c, ErrorState[] states) => states[0].Gram = tile[0].Constants;

    public override void Backward(SubjectBatch[] tile, ClassCoefficients c, ErrorState[] states, ErrorAdjoints[] bars, ClassAdjoints[] to)
    {
        // R has no parameters.
    }
}
