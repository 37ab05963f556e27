using TrajMix.Formulas;

namespace TrajMix.Models;

/// <summary>Random effects of one outcome that are correlated with each other, and with those of other outcomes in the same group.</summary>
internal sealed record RandomBlock(IReadOnlyList<DesignColumn> Columns, int Group);

/// <summary>One outcome's values and model matrices, on the ordered rows.</summary>
/// <param name="Name">Its label.</param>
/// <param name="Values">NaN where it is not observed.</param>
/// <param name="Fixed">The columns of X.</param>
/// <param name="Random">The columns of Z, block by block.</param>
internal sealed record OutcomeDesign(string Name, double[] Values, IReadOnlyList<DesignColumn> Fixed, IReadOnlyList<RandomBlock> Random)
{
    public IEnumerable<DesignColumn> RandomColumns => Random.SelectMany(block => block.Columns);

    public int Observed { get; } = Values.Count(double.IsFinite);
}
