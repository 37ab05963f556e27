namespace TrajMix.Core;

/// <summary>log w_g: the classes' weights, or their multinomial logit. A subject with a label of 0 or more is of that class.</summary>
/// <param name="owner">The likelihood.</param>
/// <param name="entry">The event, if entry is delayed. The weights are then scaled so that Σ_g w_g S_g(entry) = 1.</param>
/// <param name="arena">Takes the scratch.</param>
internal sealed class MembershipKernel(Likelihood owner, EventKernel? entry, WideArena arena) : ComponentKernel
{
    private const double Impossible = -1e300;

    private readonly int columns = owner.Subjects.Shape.MembershipColumns;
    private readonly bool isConstant = owner.Subjects.Shape.MembershipColumns == 1 && entry is null;
    private readonly ClassSoftmax softmax = new(owner.Classes.Length, owner.Subjects.Slots.Length, arena);
    private readonly WideMatrix priors = entry?.EntryShares ?? arena.Matrix(owner.Classes.Length, owner.Subjects.Slots.Length),
        logits = arena.Matrix(owner.Classes.Length, owner.Subjects.Slots.Length);

    /// <summary>Sets each class's probability for a model without membership covariates.</summary>
    public static void SetConstantPriors(ClassCoefficients[] classes)
    {
        Span<double> priors = stackalloc double[classes.Length];
        for (int g = 0; g < classes.Length; g++)
            priors[g] = classes[g].Logit[0];
        double logTotal = Softmax.Apply(priors);
        for (int g = 0; g < classes.Length; g++)
            classes[g].Prior = (priors[g], classes[g].Logit[0] - logTotal);
    }

    public override void Forward(SubjectBatch[] tile, ClassCoefficients[] at, WideMatrix logJoint)
    {
        if (isConstant)
            AddConstants(tile, at, logJoint);
        else
            AddLogits(tile, at, logJoint);
        double[] labels = owner.Labels.Length > 0 ? owner.Labels : owner.Subjects.KnownLabels;
        if (labels.Length > 0)
            RuleOutOthers(tile, labels, logJoint);
    }

    // The score of a class's logit is (posterior − prior) times the covariates.
    public override void Backward(SubjectBatch[] tile, int g, WideVector shares, ClassAdjoints[] bars)
    {
        if (isConstant)
        {
            ClassAdjoints.Add(bars, 0, 1, shares, tile.Length);
            ClassAdjoints.Add(bars, 0, -owner.Classes[g].Prior.Value, tile[0].Weights, tile.Length);
            return;
        }
        for (int t = 0; t < tile.Length; t++)
            bars[t].Psi.AddScaled(shares[t] - priors[g, t], tile[t].Membership, columns);
    }

    private static void AddConstants(SubjectBatch[] tile, ClassCoefficients[] at, WideMatrix logJoint)
    {
        for (int g = 0; g < at.Length; g++)
        {
            WideVector joint = logJoint.Row(g);
            Wide logPrior = at[g].Prior.Log;
            for (int t = 0; t < tile.Length; t++)
                joint[t] += logPrior;
        }
    }

    private void AddLogits(SubjectBatch[] tile, ClassCoefficients[] at, WideMatrix logJoint)
    {
        for (int g = 0; g < at.Length; g++)
            for (int t = 0; t < tile.Length; t++)
            {
                logits[g, t] = tile[t].Membership.Dot(at[g].Logit);
                logJoint[g, t] += logits[g, t];
            }
        for (int g = 0; g < at.Length && entry is not null; g++)
            logits.Row(g).AddScaled(-1, entry.EntryHazards.Row(g), tile.Length);
        softmax.Apply(tile, logits, priors);
        WideVector logTotals = softmax.LogTotals(tile);
        for (int g = 0; g < at.Length; g++)
            logJoint.Row(g).AddScaled(-1, logTotals, tile.Length);
    }

    private void RuleOutOthers(SubjectBatch[] tile, double[] labels, WideMatrix logJoint)
    {
        for (int t = 0; t < tile.Length; t++)
        {
            Wide label = Wide.Load(labels.AsSpan(tile[t].FirstSubject));
            for (int g = 0; g < owner.Classes.Length; g++)
                logJoint[g, t] = Wide.Select(label < 0, logJoint[g, t], Wide.Select(Wide.Abs(label - g) > 0, Impossible, logJoint[g, t]));
        }
    }
}
