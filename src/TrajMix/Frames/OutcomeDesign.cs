using TrajMix.Core;
using TrajMix.Formulas;
using TrajMix.Specifications;

namespace TrajMix.Frames;

/// <summary>
/// Random effects of one outcome that are correlated with each other, and with those of other outcomes in the same group.
/// </summary>
internal sealed record RandomBlock(IReadOnlyList<DesignColumn> Columns, int Group);

/// <summary>One outcome's values and model matrices, on the ordered rows.</summary>
/// <param name="Name">Its label.</param>
/// <param name="Lazy">NaN where it is missing; a censored value's limit, or the middle of its interval.</param>
/// <param name="Fixed">The columns of X.</param>
/// <param name="Random">The columns of Z, block by block.</param>
internal sealed record OutcomeDesign(string Name, LazyColumn Lazy, IReadOnlyList<DesignColumn> Fixed, IReadOnlyList<RandomBlock> Random)
{
    public double[] Values => Lazy.Whole;

    public IEnumerable<DesignColumn> RandomColumns => Random.SelectMany(block => block.Columns);

    /// <summary>Its place in ψ, where the continuous outcomes come first. A continuous one's is also its row of Σ.</summary>
    public int Slot { get; init; }

    /// <summary>Null for a continuous outcome.</summary>
    public DiscreteTerms? Discrete { get; init; }

    /// <summary>Null unless it has an estimated transformation.</summary>
    public TransformDesign? Transform { get; init; }

    public bool HasLinearMean => Discrete is null && Transform is null;

    /// <summary>As in <see cref="Response"/>; null for other outcomes.</summary>
    public IReadOnlyList<string>? Grades { get; init; }

    public double[]? Trials { get; init; }

    /// <summary>The number of thresholds, which only an ordinal outcome has.</summary>
    public int Thresholds => Discrete?.Family == Family.Ordinal ? Math.Max(0, Grades!.Count - 1) : 0;

    /// <summary>How far each value may lie below and above its entry; null if none is censored.</summary>
    public (double Below, double Above)[]? Reach { get; init; }

    /// <summary>The number of values, exact or censored.</summary>
    public required int Observed { get; init; }

    /// <summary>What the formula's offsets add to the mean; null if it has none.</summary>
    public DesignColumn? Offset { get; init; }

    /// <summary>The columns of X, and then any offset.</summary>
    public IReadOnlyList<DesignColumn> MeanColumns => Offset is null ? Fixed : [.. Fixed, Offset];

    public double OffsetAt(int row) => Offset?.Values[row] ?? 0;

    /// <summary>A fixed column's place, from 0, among those of its term.</summary>
    public int PlaceInTerm(DesignColumn column) =>
        Fixed.TakeWhile(other => other != column).Count(other => other.TermKey == column.TermKey);

    public bool IsExact(int row) => !double.IsNaN(Values[row]) && (Reach is null || Reach[row] == (0, 0));
}
