namespace TrajMix.Core;

/// <summary>
/// The mixture's log-likelihood as a function of the free parameters θ, with its score and the E-step's sums.
/// One caller uses it at a time; its results last until the next evaluation.
/// Only the first evaluation that wants an output, or more threads, allocates.
/// </summary>
internal sealed class Likelihood
{
    private readonly double[] psi,
        psiScore,
        score,
        lastTheta;
    private readonly double[][] blockSums;
    private readonly BlockTeam team;
    private double[][] logJoint = [];
    private ClassCoefficients[]? anchorBuffer;
    private Outputs requested;
    private (double Value, Precision Precision)? lastScore;

    /// <summary>Prepares the scratch for a value and a score.</summary>
    /// <param name="subjects">The data.</param>
    /// <param name="map">Turns θ into the classes' vectors ψ, one after another.</param>
    /// <param name="sharesErrors">Whether the map gives all classes the same R, so that one Gram stage serves them.</param>
    /// <param name="threads">The most threads that one evaluation may use.</param>
    /// <param name="cancellation">Stops an evaluation between two tiles.</param>
    public Likelihood(PackedSubjects subjects, AffineMap map, bool sharesErrors, int threads, CancellationToken cancellation)
    {
        (Subjects, Map, SharesErrors, Cancellation) = (subjects, map, sharesErrors && !subjects.FormsResiduals, cancellation);
        Classes = [.. Enumerable.Range(0, map.Rows / subjects.Layout.Length).Select(_ => new ClassCoefficients(subjects))];
        Sums = new SumsLayout(subjects, Classes.Length, map.Columns);
        TransformTables = Array.ConvertAll(subjects.Transforms, own => new TransformTable(own.Rule));
        psi = new double[map.Rows];
        psiScore = new double[map.Rows];
        (score, lastTheta) = (new double[map.Columns], new double[map.Columns]);
        blockSums = [.. Enumerable.Range(0, subjects.Blocks).Select(_ => new double[Sums.LengthFor(Outputs.Score)])];
        Threads = threads;
        team = new BlockTeam(() => new(this), subjects.Blocks, (worker, block) => worker.Run(block, requested, blockSums[block]));
    }

    public PackedSubjects Subjects { get; }

    public AffineMap Map { get; }

    public bool SharesErrors { get; }

    public CancellationToken Cancellation { get; }

    /// <summary>Each class at the θ last evaluated.</summary>
    public ClassCoefficients[] Classes { get; }

    /// <summary>Each class at the θ of the E-step, while there is an anchor.</summary>
    public ClassCoefficients[]? Anchor { get; private set; }

    /// <summary>The transformations at the θ last evaluated. All classes have the same.</summary>
    public TransformTable[] TransformTables { get; }

    public SumsLayout Sums { get; }

    /// <summary>Empty, or labels to use in place of <see cref="PackedSubjects.KnownLabels"/>.</summary>
    public double[] Labels { get; set; } = [];

    /// <summary>What a single class competes with; null for a whole model.</summary>
    public Background? Background { get; set; }

    /// <summary>The most that one evaluation may use.</summary>
    public int Threads { get; set; }

    public Precision Precision { get; set; } = Precision.Default;

    public INodeListener? Listener { get; init; }

    /// <summary>The rough error that censored values and discrete outcomes left in the last evaluation; 0 without them.</summary>
    public double IntegrationError => Math.Sqrt(blockSums[0][SumsLayout.SquaredError]);

    public Conditionals[] Conditionals { get; private set; } = [];

    /// <summary>By parameter, and then for each of the padded subjects.</summary>
    public double[][] SubjectScores { get; private set; } = [];

    public ReadOnlySpan<double> Score => score;

    /// <summary>The lower triangle, by rows, of the sum of the subjects' score products.</summary>
    public ReadOnlySpan<double> ScoreProducts => blockSums[0].AsSpan(Sums.ScoreProducts);

    private bool IsPlain => Anchor is null && Background is null && Labels is [];

    public ClassTotals Totals(int g) =>
        new(blockSums[0].AsSpan(Sums.Totals).Slice(g * Sums.TotalsLength, Sums.TotalsLength), Subjects.Shape, Subjects.Layout);

    /// <summary>The lower triangle, by rows, of the information for class g's means.</summary>
    public ReadOnlySpan<double> MeanInformation(int g) =>
        blockSums[0].AsSpan(Sums.MeanInformation).Slice(g * Sums.MeanInformationLength, Sums.MeanInformationLength);

    /// <summary>log(w_g f_g) for each subject, without the transformations' Jacobian.</summary>
    public Span<double> LogJoint(int g) => logJoint[g];

    /// <summary>Every class's <see cref="LogJoint"/>, which no later evaluation will overwrite.</summary>
    public double[][] TakeLogJoint() => Interlocked.Exchange(ref logJoint, []);

    /// <summary>Returns the log-likelihood, or −∞ where it or its score cannot be computed.</summary>
    public double Evaluate(ReadOnlySpan<double> theta, Outputs outputs)
    {
        lastScore = null;
        SetClasses(theta, Classes);
        for (int i = 0; i < TransformTables.Length; i++)
            TransformTables[i].Set(Classes[0].Transformations[i].Values);
        MakeRoom(outputs);
        requested = outputs;
        team.RunAllBlocks(Threads);
        Cancellation.ThrowIfCancellationRequested();
        for (int block = 1; block < blockSums.Length; block++)
            Dense.AddScaled(blockSums[0], 1, blockSums[block].AsSpan(0, Sums.LengthFor(outputs)));
        TransformKernel.AddJacobian(this, outputs, blockSums[0]);

        double value = blockSums[0][SumsLayout.Value];
        bool usable = double.IsFinite(value) && (!outputs.Has(Outputs.Score) || PullScoreBack());
        if (usable && outputs is Outputs.Score && IsPlain)
        {
            theta.CopyTo(lastTheta);
            lastScore = (value, Precision);
        }
        return usable ? value : double.NegativeInfinity;
    }

    /// <summary>An evaluation with a score, which is spared if the last one was just that.</summary>
    public double ScoreAt(ReadOnlySpan<double> theta) =>
        lastScore is var (value, precision) && precision == Precision && IsPlain && theta.SequenceEqual(lastTheta)
            ? value
            : Evaluate(theta, Outputs.Score);

    /// <summary>
    /// Holds the E-step at this θ. Until <see cref="ReleaseAnchor"/>, an evaluation with a score gives the errors' part of EM's
    /// Q function, and its derivatives in β, Σ and the parameters of R, in place of the log-likelihood and its own.
    /// </summary>
    public void SetAnchor(ReadOnlySpan<double> theta) =>
        SetClasses(theta, Anchor = anchorBuffer ??= Array.ConvertAll(Classes, _ => new ClassCoefficients(Subjects)));

    public void ReleaseAnchor() => Anchor = null;

    // The large outputs get their room when they are first wanted. A prediction, whose θ is every class's whole ψ, wants no matrix.
    private void MakeRoom(Outputs outputs)
    {
        if (outputs.Has(Outputs.LogJoint) && logJoint.Length == 0)
            logJoint = Array.ConvertAll(Classes, _ => GC.AllocateUninitializedArray<double>(Subjects.Count));
        if (outputs.Has(Outputs.Conditionals) && Conditionals.Length == 0)
            Conditionals = Array.ConvertAll(Classes, _ => new Conditionals(Subjects));
        if (outputs.Has(Outputs.SubjectScores) && SubjectScores.Length == 0)
            SubjectScores = Array.ConvertAll(score, _ => new double[Subjects.PaddedCount]);
        int length = Sums.LengthFor(outputs);
        if (length <= blockSums[^1].Length)
            return;
        for (int block = 0; block < blockSums.Length; block++)
            Array.Resize(ref blockSums[block], length);
    }

    private void SetClasses(ReadOnlySpan<double> theta, ClassCoefficients[] classes)
    {
        Map.Apply(theta, psi);
        for (int g = 0; g < classes.Length; g++)
            classes[g].Set(psi.AsSpan(g * Subjects.Layout.Length, Subjects.Layout.Length));
        MembershipKernel.SetConstantPriors(classes);
    }

    private bool PullScoreBack()
    {
        for (int g = 0; g < Classes.Length; g++)
            Totals(g).Score.CopyTo(psiScore.AsSpan(g * Subjects.Layout.Length));
        Map.MultiplyTransposed(psiScore, score);
        return double.IsFinite(Dense.Dot(score, score));
    }
}
