namespace TrajMix.Core;

/// <summary>The continuous outcomes' log-density: the Gram, marginal and density stages, with their missing and censored cells.</summary>
internal sealed class ContinuousKernel : ComponentKernel
{
    private readonly Likelihood owner;
    private readonly WideArena arena;
    private readonly PackedSubjects subjects;
    private readonly ClassCoefficients[] classes;
    private readonly ErrorState[][] errors;
    private readonly MarginalStage[] marginals;
    private readonly ErrorAdjoints[] errorBars;
    private readonly CensoredCells? censored;
    private readonly WideVector scratch;
    private readonly bool errorsVary,
        movesColumns;
    private MeanInformationStage? meanInformation;
    private Outputs outputs;

    // A block's sums: EM's Q under an anchor, and the squared integration error.
    private Wide expected,
        squaredError;

    public ContinuousKernel(Likelihood owner, WideArena arena)
    {
        (this.owner, this.arena, subjects, classes) = (owner, arena, owner.Subjects, owner.Classes);
        ErrorState[] firstErrors = ErrorState.ForTile(subjects, arena);
        errors = [.. classes.Select((_, g) => IsFirstOfItsErrors(g) && g > 0 ? ErrorState.ForTile(subjects, arena) : firstErrors)];
        marginals = [.. classes.Select(_ => new MarginalStage(subjects, arena))];
        errorBars = ErrorAdjoints.ForTile(subjects, arena);
        censored = subjects.MostCensoredCells == 0 ? null : new CensoredCells(subjects, owner.TransformTables, classes.Length, arena);
        movesColumns = MovingColumns.Apply(subjects);
        scratch = arena.Vector(subjects.Slots.Length);
        errorsVary = subjects.Shape.HasErrorParameters;
    }

    private bool WantsInformation => outputs.Has(Outputs.ConditionalMeanInformation);

    /// <summary>What the forward pass found for a class and a place in the tile.</summary>
    public MarginalState State(int g, int t) => marginals[g].States[t];

    public override void Begin(Outputs outputs)
    {
        (this.outputs, expected, squaredError) = (outputs, 0, 0);
        if (!WantsInformation)
            return;
        meanInformation ??= new MeanInformationStage(subjects, classes.Length, arena);
        meanInformation.Clear();
    }

    public override void Forward(SubjectBatch[] tile, ClassCoefficients[] at, WideMatrix logJoint)
    {
        for (int g = 0; g < at.Length; g++)
        {
            if (IsFirstOfItsErrors(g))
                FormGrams(tile, at[g], errors[g]);
            marginals[g].Forward(tile, at[g], errors[g]);
            if (subjects.Shape.HeavyTails)
                DensityStage.AddStudent(tile, at[g], marginals[g], scratch, logJoint.Row(g));
            else
                DensityStage.AddNormal(tile, marginals[g], logJoint.Row(g));
        }
    }

    public override void Refine(SubjectBatch[] tile, ClassCoefficients[] at, WideMatrix logJoint)
    {
        if (tile[0].Censored.Count > 0)
            censored!.Integrate(tile[0], at, marginals, logJoint.Column(0), owner.Precision, outputs.Has(Outputs.LogJoint));
    }

    public override void Report(SubjectBatch[] tile, WideMatrix shares)
    {
        for (int g = 0; g < classes.Length; g++)
        {
            if (tile[0].Censored.Count > 0)
                squaredError += shares[g, 0] * marginals[g].States[0].IntegrationError * marginals[g].States[0].IntegrationError;
            if (outputs.Has(Outputs.Conditionals))
                ConditionalStage.Write(tile, marginals[g], scratch, owner.Conditionals[g]);
            if (WantsInformation)
                meanInformation!.Add(tile, g, classes[g], errors[g], marginals[g], shares.Row(g), outputs);
        }
    }

    // The adjoints are the E-step's moments. Under an anchor they meet the present parameters, and the result is Q.
    public override void Backward(SubjectBatch[] tile, int g, WideVector shares, ClassAdjoints[] bars)
    {
        bool anchored = owner.Anchor is not null,
            isFirst = IsFirstOfItsErrors(g),
            closesErrors = errorsVary && (g == classes.Length - 1 || !owner.SharesErrors);
        if (isFirst && (errorsVary || subjects.HasUnobservedCells))
            ErrorAdjoints.Clear(errorBars, tile);
        if (isFirst && anchored)
            FormGrams(tile, classes[g], errors[g]);
        AddTotals(tile, g, bars, shares);
        marginals[g].Backward(tile, classes[g], errors[g], shares, bars, errorBars, isFirst);
        if (anchored)
            for (int t = 0; t < tile.Length; t++)
                expected +=
                    (closesErrors ? errorBars[t].Dot(tile[t], errors[g][t]) : 0)
                    - (0.5 * classes[g].LogDetSigma * shares[t] * tile[t].VisitCount);

        // Shared error parameters are one entry of θ, so their whole score may be credited to the last class.
        if (closesErrors)
            tile[0].Route.Backward(tile, classes[g], errors[g], errorBars, bars);
    }

    public override void End(Span<double> sums)
    {
        if (owner.Anchor is not null)
            sums[SumsLayout.Value] = expected.Sum();
        sums[SumsLayout.SquaredError] += squaredError.Sum();
        if (WantsInformation)
            meanInformation!.WriteSums(classes, sums[owner.Sums.MeanInformation]);
    }

    private void FormGrams(SubjectBatch[] tile, ClassCoefficients c, ErrorState[] states)
    {
        for (int t = 0; t < tile.Length && movesColumns; t++)
            MovingColumns.Fill(owner, tile[t], c, states[t].A);
        tile[0].Route.Forward(tile, c, states);
    }

    private bool IsFirstOfItsErrors(int g) => g == 0 || !owner.SharesErrors;

    private void AddTotals(SubjectBatch[] tile, int g, ClassAdjoints[] bars, WideVector shares)
    {
        int totals = subjects.Layout.Length;
        ClassAdjoints.Add(bars, totals + ClassTotals.VisitsOffset, 1, shares, tile[0].VisitCounts, tile.Length);
        if (errorsVary)
            ClassAdjoints.Add(bars, totals + ClassTotals.LogDetROffset, 1, shares, errors[g][0].LogDetRs, tile.Length);
        if (subjects.Shape.HeavyTails)
            ClassAdjoints.Add(
                bars,
                subjects.Layout.Tail,
                classes[g].Eta.Slope,
                shares,
                marginals[g].Values(MarginalState.EtaScoreRow),
                tile.Length
            );
    }
}
