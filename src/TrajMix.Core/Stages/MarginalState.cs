namespace TrajMix.Core;

/// <summary>What the marginal and density stages found for one batch and class, kept until the backward pass.</summary>
internal sealed class MarginalState
{
    public MarginalState(PackedSubjects subjects, WideArena arena)
    {
        Subjects = subjects;
        int cells = subjects.MostCensoredCells, order = subjects.Shape.RandomEffects + cells + 1;
        int missing = subjects.Batches.Max(batch => batch.Missing.Count);
        N = arena.Matrix(order, order);
        Mean = arena.Vector(order);
        CellMeans = arena.Vector(cells);
        CellMoments = arena.Matrix(cells + 1, cells + 1);
        Scratch = arena.Vector(Math.Max(order, missing));
        MissingBuffer = arena.Vector(subjects.Batches.Max(batch => checked(batch.Missing.Count * (batch.MissingBandwidth + 1))));
        MissingSolved = arena.Matrix(missing, order);
        MissingScratch = arena.Matrix(missing, order);
    }

    public PackedSubjects Subjects { get; }

    /// <summary>The lower triangle of N; then its Cholesky factor; in the backward pass, the moments Y.</summary>
    public WideMatrix N { get; }

    /// <summary>Room for E[x].</summary>
    public WideVector Mean { get; }

    /// <summary>E[z], for the censored cells.</summary>
    public WideVector CellMeans { get; }

    /// <summary>The lower triangle of E[τ(z, 1)(z, 1)′].</summary>
    public WideMatrix CellMoments { get; }

    /// <summary>The rough error of the censored cells' log-probability.</summary>
    public Wide IntegrationError { get; set; }

    public WideVector Scratch { get; }

    /// <summary>Holds the factor of the missing cells' precision H.</summary>
    public WideVector MissingBuffer { get; }

    /// <summary>H⁻¹K.</summary>
    public WideMatrix MissingSolved { get; }

    public WideMatrix MissingScratch { get; }

    /// <summary>log|Λ| of the observed values.</summary>
    public Wide LogDeterminant { get; set; }

    /// <summary>The squared Mahalanobis distance δ.</summary>
    public Wide Distance { get; set; }

    /// <summary>∂ log f/∂η, under the t family.</summary>
    public Wide EtaScore { get; set; }

    /// <summary>The expected precision multiplier τ, which is small for an outlier and 1 under the normal family.</summary>
    public Wide Tau { get; set; }
}
