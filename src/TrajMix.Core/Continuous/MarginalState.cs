namespace TrajMix.Core;

/// <summary>What the marginal and density stages found for one batch and class, kept until the backward pass.</summary>
internal sealed class MarginalState
{
    /// <summary>The places of the four values that are kept side by side with the other batches' of the tile.</summary>
    public const int LogDeterminantRow = 0,
        DistanceRow = 1,
        TauRow = 2,
        EtaScoreRow = 3,
        Rows = 4;

    // Weaker links than this change the probability by less than any rule's error.
    private const double NegligibleLink = 1e-10;

    private readonly MarginalStage stage;
    private readonly int slot;
    private readonly WideVector values;

    public MarginalState(MarginalStage stage, PackedSubjects subjects, int slot, WideVector values, WideArena arena)
    {
        (this.stage, Subjects, this.slot, this.values) = (stage, subjects, slot, values);
        SlotSizes sizes = subjects.Slots[slot];
        int cells = slot == 0 ? subjects.MostCensoredCells : 0,
            order = subjects.Shape.RandomEffects + cells + 1;
        Mean = arena.Vector(order);
        (CellMeans, CellPrecisions, WidthScores) = (arena.Vector(cells), arena.Vector(cells), arena.Vector(cells));
        CellMoments = arena.Matrix(cells + 1, cells + 1);
        MomentShift = arena.Matrix(subjects.Shape.Discrete.IsLinked ? order : 0, order);
        Scratch = arena.Vector(Math.Max(order, sizes.Missing));
        MissingBuffer = arena.Vector(sizes.MissingBand);
        MissingSolved = arena.Matrix(sizes.Missing, order);
        MissingScratch = arena.Matrix(sizes.Missing, order);
    }

    public PackedSubjects Subjects { get; }

    /// <summary>The lower triangle of N; then its Cholesky factor; in the backward pass, the moments Y.</summary>
    public WideMatrix N => stage.Slot(slot);

    /// <summary>Room for E[x].</summary>
    public WideVector Mean { get; }

    /// <summary>E[z], for the censored cells.</summary>
    public WideVector CellMeans { get; }

    /// <summary>Each censored cell's precision, given the random effects and the other cells.</summary>
    public WideVector CellPrecisions { get; }

    /// <summary>∂ log P/∂(width), for each cell that is an interval of a transformed outcome; 0 for the others.</summary>
    public WideVector WidthScores { get; }

    /// <summary>The sum of their squared partial correlations, which is 0 if only the random effects link them.</summary>
    public Wide CellLinks { get; set; }

    public WideMask HasFactorForm => CellLinks < NegligibleLink * NegligibleLink;

    /// <summary>The lower triangle of E[τ(z, 1)(z, 1)′].</summary>
    public WideMatrix CellMoments { get; }

    /// <summary>The rough error of the censored cells' log-probability.</summary>
    public Wide IntegrationError { get; set; }

    /// <summary>What linked discrete outcomes add to the lower triangle of E[xx′].</summary>
    public WideMatrix MomentShift { get; }

    public WideVector Scratch { get; }

    /// <summary>Holds the factor of the missing cells' precision H.</summary>
    public WideVector MissingBuffer { get; }

    /// <summary>H⁻¹K.</summary>
    public WideMatrix MissingSolved { get; }

    public WideMatrix MissingScratch { get; }

    /// <summary>log|Λ| of the observed values.</summary>
    public ref Wide LogDeterminant => ref values[LogDeterminantRow];

    /// <summary>The squared Mahalanobis distance δ.</summary>
    public ref Wide Distance => ref values[DistanceRow];

    /// <summary>∂ log f/∂η, under the t family.</summary>
    public ref Wide EtaScore => ref values[EtaScoreRow];

    /// <summary>The expected precision multiplier τ, which is small for an outlier and 1 under the normal family.</summary>
    public ref Wide Tau => ref values[TauRow];
}
