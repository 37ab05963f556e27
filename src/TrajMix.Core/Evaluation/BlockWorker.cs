namespace TrajMix.Core;

/// <summary>Takes a block of batches through the four stages and back. It owns all the scratch that one thread needs.</summary>
internal sealed class BlockWorker
{
    private readonly WideArena arena = new();
    private readonly Likelihood owner;
    private readonly PackedSubjects subjects;
    private readonly ClassCoefficients[] classes;
    private readonly ErrorState[] errors;
    private readonly MarginalState[] marginals;
    private readonly ClassAdjoints[] adjoints;
    private readonly ErrorAdjoints errorBar;
    private readonly PosteriorStage posterior;
    private readonly CensoredCells censored;
    private readonly MeanInformationStage meanInformation;
    private readonly WideVector totals, psiScore, score, scoreProducts;

    public BlockWorker(Likelihood owner)
    {
        (this.owner, subjects, classes) = (owner, owner.Subjects, owner.Classes);
        var firstErrors = new ErrorState(subjects, arena);
        errors = [.. classes.Select((_, g) => g == 0 || owner.SharesErrors ? firstErrors : new ErrorState(subjects, arena))];
        marginals = [.. classes.Select(_ => new MarginalState(subjects, arena))];
        adjoints = [.. classes.Select(_ => new ClassAdjoints(subjects, arena))];
        errorBar = new ErrorAdjoints(subjects, arena);
        posterior = new PosteriorStage(subjects, classes.Length, arena);
        censored = new CensoredCells(subjects, arena);
        meanInformation = new MeanInformationStage(subjects, classes.Length, arena);
        totals = arena.Vector(classes.Length * owner.Sums.TotalsLength);
        psiScore = arena.Vector(owner.Map.Rows);
        score = arena.Vector(owner.Map.Columns);
        scoreProducts = arena.Vector(owner.Map.Columns * (owner.Map.Columns + 1) / 2);
    }

    public void Run(int block, Outputs outputs, Span<double> sums)
    {
        bool wantsScore = outputs.Has(Outputs.Score), wantsProducts = outputs.Has(Outputs.ScoreProducts);
        bool wantsInformation = outputs.Has(Outputs.ConditionalMeanInformation);
        SumsLayout layout = owner.Sums;
        if (wantsScore)
            totals.Clear(classes.Length * layout.TotalsLength);
        if (wantsProducts)
            scoreProducts.Clear(sums[layout.ScoreProducts].Length);
        if (wantsInformation)
            meanInformation.Clear();

        Wide logLikelihood = 0, expected = 0, squaredError = 0;
        for (int b = subjects.BlockStarts[block]; b < subjects.BlockStarts[block + 1] && !owner.Cancellation.IsCancellationRequested; b++)
        {
            SubjectBatch batch = subjects.Batches[b];
            logLikelihood = logLikelihood.Plus(batch.Weight, Forward(batch, owner.Anchor ?? classes));
            for (int g = 0; g < classes.Length && batch.Censored.Count > 0; g++)
                squaredError += ClassWeight(batch, g) * marginals[g].IntegrationError * marginals[g].IntegrationError;
            for (int g = 0; g < classes.Length && outputs.Has(Outputs.Conditionals); g++)
                ConditionalStage.Write(batch, marginals[g], owner.Conditionals[g]);
            if (outputs.Has(Outputs.LogJoint))
                for (int g = 0; g < classes.Length; g++)
                    posterior.LogJoint[g].CopyTo(owner.LogJoint(g)[batch.FirstSubject..]);
            if (wantsInformation)
                for (int g = 0; g < classes.Length; g++)
                    meanInformation.Add(g, classes[g], errors[g], ClassWeight(batch, g) * marginals[g].Tau, outputs.Has(Outputs.MeanInformation));
            if (wantsScore)
                expected += Backward(batch);
            if (wantsProducts)
                AddScoreProducts(outputs.Has(Outputs.SquaredScoreProducts) ? 1 : Wide.Select(batch.Weight > 0, 1 / batch.Weight, 0));
        }

        sums[0] = (owner.Anchor is null ? logLikelihood : expected).Sum();
        sums[1] = squaredError.Sum();
        if (wantsProducts)
            scoreProducts.SumLanes(sums[layout.ScoreProducts]);
        else if (wantsScore)
            CollectAdjoints();
        if (wantsScore)
            totals.SumLanes(sums[layout.Totals]);
        if (wantsInformation)
            meanInformation.WriteSums(sums[layout.MeanInformation]);
        GC.KeepAlive(arena);
    }

    private Wide ClassWeight(SubjectBatch batch, int g) => batch.Weight * posterior.Posterior[g];

    private Wide Forward(SubjectBatch batch, ClassCoefficients[] at)
    {
        for (int g = 0; g < at.Length; g++)
        {
            if (g == 0 || !owner.SharesErrors)
                batch.Route.Forward(batch, at[g], errors[g]);
            MarginalStage.Forward(batch, at[g], errors[g], marginals[g], censored);
            posterior.LogJoint[g] = DensityStage.Forward(batch, at[g], marginals[g]);
            if (batch.Censored.Count > 0)
                posterior.LogJoint[g] += censored.Integrate(batch, at[g], marginals[g], owner.Precision);
        }
        return posterior.Forward(batch, at, owner.Labels.Length > 0 ? owner.Labels : subjects.KnownLabels);
    }

    // The adjoints are the E-step's moments. Under an anchor they meet the present parameters, and the result is Q.
    private Wide Backward(SubjectBatch batch)
    {
        bool anchored = owner.Anchor is not null;
        Wide expected = 0;
        for (int g = 0; g < classes.Length; g++)
        {
            Wide p = ClassWeight(batch, g);
            if (g == 0 || !owner.SharesErrors)
            {
                errorBar.Clear(batch);
                if (anchored)
                    batch.Route.Forward(batch, classes[g], errors[g]);
            }
            posterior.Backward(batch, g, adjoints[g]);
            DensityStage.Backward(classes[g], marginals[g], p, adjoints[g]);
            MarginalStage.Backward(batch, classes[g], errors[g], marginals[g], p, adjoints[g], errorBar);
            if (anchored)
                expected -= 0.5 * classes[g].LogDetSigma * p * batch.VisitCount;

            // Shared error parameters are one entry of θ, so their whole score may be credited to the last class.
            if (!subjects.Shape.HasErrorParameters || (owner.SharesErrors && g < classes.Length - 1))
                continue;
            if (anchored)
                expected += errorBar.Dot(batch, errors[g]);
            batch.Route.Backward(batch, classes[g], errors[g], errorBar, adjoints[g].Psi);
        }
        return expected;
    }

    private void CollectAdjoints()
    {
        int length = owner.Sums.TotalsLength, psiLength = subjects.Layout.Length;
        for (int g = 0; g < classes.Length; g++)
        {
            adjoints[g].Collect(classes[g]);
            totals.From(g * length).AddScaled(1, adjoints[g].Psi, length);
            psiScore.From(g * psiLength).SetScaled(1, adjoints[g].Psi, psiLength);
            adjoints[g].Clear();
        }
    }

    // Collected after a single batch, the lanes hold the weighted scores of single subjects.
    private void AddScoreProducts(Wide scale)
    {
        CollectAdjoints();
        owner.Map.MultiplyTransposed(psiScore, score);
        WideVector row = scoreProducts;
        for (int i = 0; i < owner.Map.Columns; i++)
        {
            row.AddScaled(scale * score[i], score, i + 1);
            row = row.From(i + 1);
        }
    }
}
