using TrajMix.Components;

namespace TrajMix.Parameters;

/// <summary>One class's parameters in the data's own units: each kind's natural form. Arrays go outcome by outcome.</summary>
internal sealed class NaturalClass(IEnumerable<(ParameterKind Kind, double[][] Values)> kinds)
{
    private readonly (ParameterKind Kind, double[][] Values)[] kinds = [.. kinds];

    public static NaturalClass Empty { get; } = new([]);

    /// <summary>With no rows if the class lacks the kind.</summary>
    public double[][] this[ParameterKind kind]
    {
        get
        {
            foreach ((ParameterKind own, double[][] values) in kinds)
                if (own == kind)
                    return values;
            return [];
        }
    }

    /// <summary>The membership logit's coefficients; with no covariates, the log weight up to a constant.</summary>
    public double[] Logit => this[MembershipLogit.Kind][0];

    public double[] Fixed => this[FixedEffects.Kind][0];

    /// <summary>L, where D = LL′. Unlike D it stays accurate for a quadratic in calendar years.</summary>
    public double[][] RandomFactor => this[EffectCovariance.Kind];

    public double[][] Random =>
        field ??= [.. RandomFactor.Select(row => Array.ConvertAll(RandomFactor, other => Core.Dense.Dot(row, other)))];

    public double[][] Residual => this[ErrorCovariance.Kind];

    public bool Has(ParameterKind kind) => this[kind].Length > 0;

    /// <summary>A copy with this list as the kind's natural form.</summary>
    public NaturalClass With(ParameterKind kind, params double[] values) => WithMatrix(kind, [values]);

    public NaturalClass WithMatrix(ParameterKind kind, double[][] values) => new([.. kinds.Where(own => own.Kind != kind), (kind, values)]);
}
