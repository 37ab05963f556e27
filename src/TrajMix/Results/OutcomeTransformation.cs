namespace TrajMix;

/// <summary>
/// The increasing function H after which one outcome follows the model. Its coefficients are in <see cref="LatentClass.Transformation"/>.
/// </summary>
public sealed record OutcomeTransformation
{
    /// <summary>Its name among <see cref="FittedModel.Outcomes"/>.</summary>
    public required string Outcome { get; init; }

    /// <summary>The family of H.</summary>
    public required TransformMethod Method { get; init; }

    /// <summary>The outcome's least value in the fit, any inner knots, and its greatest.</summary>
    public required IReadOnlyList<double> Knots { get; init; }

    /// <summary>The two values that H leaves as they are, which set the units of the outcome's other estimates.</summary>
    public required IReadOnlyList<double> Anchors { get; init; }
}
