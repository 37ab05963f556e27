namespace TrajMix.Core;

/// <summary>Stage 4: combines the classes by log-sum-exp, into each subject's log-likelihood and posterior probabilities.</summary>
internal sealed class PosteriorStage(PackedSubjects subjects, int count, WideArena arena)
{
    private const double Impossible = -1e300;

    private readonly WideVector priors = arena.Vector(count);
    private readonly WideVector logits = arena.Vector(count);

    /// <summary>log f_g on entry to <see cref="Forward"/>, and log(w_g f_g) after it.</summary>
    public WideVector LogJoint { get; } = arena.Vector(count);

    /// <summary>Each class's posterior probability.</summary>
    public WideVector Posterior { get; } = arena.Vector(count);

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

    /// <summary>Returns log Σ_g w_g f_g. A subject with a label of 0 or more is known to be of that class.</summary>
    public Wide Forward(SubjectBatch batch, ClassCoefficients[] classes, ReadOnlySpan<double> labels)
    {
        AddLogPriors(batch, classes);
        if (!labels.IsEmpty)
        {
            Wide label = Wide.Load(labels[batch.FirstSubject..]);
            for (int g = 0; g < count; g++)
                LogJoint[g] = Wide.Select(label < 0, LogJoint[g], Wide.Select(Wide.Abs(label - g) > 0, Impossible, LogJoint[g]));
        }
        return Normalise(LogJoint, Posterior);
    }

    /// <summary>The score of class g's logit is (posterior − prior) times the covariates.</summary>
    public void Backward(SubjectBatch batch, int g, ClassAdjoints bar) =>
        bar.Psi.AddScaled(batch.Weight * (Posterior[g] - priors[g]), batch.Membership, subjects.Shape.MembershipColumns);

    private void AddLogPriors(SubjectBatch batch, ClassCoefficients[] classes)
    {
        if (subjects.Shape.MembershipColumns == 1)
        {
            for (int g = 0; g < count; g++)
            {
                priors[g] = classes[g].Prior.Value;
                LogJoint[g] += classes[g].Prior.Log;
            }
            return;
        }

        for (int g = 0; g < count; g++)
            logits[g] = batch.Membership.Dot(classes[g].Logit);
        Wide logTotal = Normalise(logits, priors);
        for (int g = 0; g < count; g++)
            LogJoint[g] += logits[g] - logTotal;
    }

    // Writes exp(logs) scaled to sum to 1, and returns the log of their sum.
    private Wide Normalise(WideVector logs, WideVector shares)
    {
        if (count == 1)
        {
            shares[0] = 1;
            return logs[0];
        }

        Wide largest = logs[0], sum = 0;
        for (int g = 1; g < count; g++)
            largest = Wide.Max(largest, logs[g]);
        for (int g = 0; g < count; g++)
            sum += shares[g] = Wide.Exp(logs[g] - largest);
        shares.SetScaled(1 / sum, shares, count);
        return largest + Wide.Log(sum);
    }
}
