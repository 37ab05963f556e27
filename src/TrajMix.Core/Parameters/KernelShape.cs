namespace TrajMix.Core;

/// <summary>The sizes and kinds that the kernels need to know. Symbols follow docs/derivation.md.</summary>
/// <param name="Outcomes">r, the continuous ones.</param>
/// <param name="DesignColumns">The columns of A that span every X and Z.</param>
/// <param name="RandomColumns">The leading columns of A, which span every Z.</param>
/// <param name="RandomEffects">q, over all outcomes.</param>
/// <param name="Serial">The correlation of the errors over visits.</param>
/// <param name="VarianceColumns">Covariates of the errors' log standard deviation.</param>
/// <param name="MembershipColumns">Covariates of class membership; the first is the constant 1.</param>
/// <param name="HeavyTails">Whether the family is t.</param>
internal sealed record KernelShape(
    int Outcomes,
    int DesignColumns,
    int RandomColumns,
    int RandomEffects,
    SerialShape Serial,
    int VarianceColumns,
    int MembershipColumns,
    bool HeavyTails
)
{
    public DiscreteShape Discrete { get; init; } = DiscreteShape.None;

    public TransformedOutcome[] Transforms { get; init; } = [];

    public EventShape Event { get; init; } = EventShape.None;

    /// <summary>The continuous outcomes and then the discrete ones. Each has its slot of β and L.</summary>
    public int AllOutcomes => Outcomes + Discrete.Count;

    /// <summary>k, the width of A.</summary>
    public int Columns => TransformColumn(Transforms.Length);

    /// <summary>Whether some columns of A change with the parameters.</summary>
    public bool MovesColumns => Array.Exists(Transforms, own => !own.Curve.IsLinear);

    /// <summary>Whether R = WCW depends on any parameter.</summary>
    public bool HasErrorParameters { get; } = Serial.Parameters + VarianceColumns > 0;

    /// <summary>
    /// Where a column of <see cref="SubjectRows.Columns"/> lies in A, whose outcomes come straight after the random columns.
    /// </summary>
    public int PlaceInA(int column) =>
        column < RandomColumns || column >= DesignColumns + Outcomes ? column
        : column < DesignColumns ? column + Outcomes
        : RandomColumns + column - DesignColumns;

    /// <summary>Where a transformation's columns begin in A. They come last.</summary>
    public int TransformColumn(int transform)
    {
        int column = DesignColumns + Outcomes;
        for (int i = 0; i < transform; i++)
            column += Transforms[i].Curve.Coefficients;
        return column;
    }

    /// <summary>
    /// Whether a column of A enters a continuous outcome's errors: the design, the outcome itself, or its transformation's.
    /// </summary>
    public bool Enters(int outcome, int column) =>
        column >= TransformColumn(0)
            ? Transforms.Where((_, i) => column >= TransformColumn(i)).Last().Outcome == outcome
            : column < RandomColumns || column >= RandomColumns + Outcomes || column == RandomColumns + outcome;
}
