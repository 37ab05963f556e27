using TrajMix.Parameters;

namespace TrajMix.Components;

/// <summary>Every component's kinds of parameter, in the order in which they are reported and lie in θ.</summary>
internal static class ParameterKinds
{
    /// <summary>Those that the errors' matrix R depends on.</summary>
    public static IReadOnlyList<ParameterKind> OfErrorShape { get; } = [.. SerialParameters.All, VarianceFunction.Kind];

    /// <summary>Those that the law of a continuous outcome depends on, given the class.</summary>
    public static IReadOnlyList<ParameterKind> OfContinuous { get; } =
        [FixedEffects.Kind, EffectCovariance.Kind, ErrorCovariance.Kind, .. OfErrorShape, DegreesOfFreedom.Kind, TransformKind.Kind];

    public static IReadOnlyList<ParameterKind> OfEvent { get; } = [BaselineHazard.Kind, EventEffects.Kind];

    public static IReadOnlyList<ParameterKind> All { get; } =
    [
        ClassWeight.Kind,
        MembershipLogit.Kind,
        FixedEffects.Kind,
        EffectCovariance.Kind,
        ErrorCovariance.Kind,
        .. OfErrorShape,
        DegreesOfFreedom.Kind,
        Thresholds.Kind,
        CountSize.Kind,
        Inflation.Kind,
        TransformKind.Kind,
        .. OfEvent,
    ];

    public static ParameterKind[] Of(ModelSpecification specification) => [.. All.Where(kind => kind.AppliesTo(specification))];

    /// <summary>Null if there is none of this name.</summary>
    public static ParameterKind? Named(string name) => All.FirstOrDefault(kind => kind.Name == name);
}
