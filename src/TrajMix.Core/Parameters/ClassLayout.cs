namespace TrajMix.Core;

/// <summary>
/// Where one class's parameters lie in its vector ψ. Every ψ is valid, and every constraint between or within classes
/// is affine in ψ, so the parameter map holds them all and the kernels know no constraint.
/// </summary>
internal sealed class ClassLayout
{
    private readonly KernelShape shape;
    private readonly int[] thresholds,
        dispersions,
        inflations,
        transforms,
        hazardShapes;

    public ClassLayout(KernelShape shape)
    {
        this.shape = shape;
        Means = shape.MembershipColumns;
        Factors = Means + (shape.AllOutcomes * shape.DesignColumns);
        FactorScale = Factors + (shape.RandomEffects * shape.AllOutcomes * shape.RandomColumns);
        Precisions = FactorScale + 1;
        Serial = Precisions + (shape.Outcomes * (shape.Outcomes + 1) / 2);
        Variance = Serial + shape.Serial.Parameters;
        Tail = Variance + shape.VarianceColumns;
        thresholds = Starts(Tail + (shape.HeavyTails ? 1 : 0), outcome => outcome.Thresholds);
        dispersions = Starts(thresholds[^1], outcome => outcome.Dispersions);
        inflations = Starts(dispersions[^1], outcome => outcome.InflationColumns);
        transforms = Starts(inflations[^1], shape.Transforms.Select(own => own.Curve.Parameters));
        hazardShapes = Starts(Event(shape.Event.Causes), Enumerable.Range(0, shape.Event.Causes).Select(shape.Event.ShapeParameters));
        Length = hazardShapes[^1];
    }

    /// <summary>The start of β. The membership logit's coefficients come before it.</summary>
    public int Means { get; }

    /// <summary>The start of the factor L of D.</summary>
    public int Factors { get; }

    /// <summary>One less than a number that multiplies L.</summary>
    public int FactorScale { get; }

    /// <summary>The start of U, where Σ⁻¹ = U′U.</summary>
    public int Precisions { get; }

    /// <summary>The start of the serial parameters, on the scales of <see cref="Core.Transforms"/>.</summary>
    public int Serial { get; }

    /// <summary>The start of the coefficients of log W.</summary>
    public int Variance { get; }

    /// <summary>The degrees of freedom, on the scale of <see cref="Core.Transforms"/>.</summary>
    public int Tail { get; }

    public Range Thresholds => thresholds[0]..thresholds[^1];

    public Range Dispersions => dispersions[0]..dispersions[^1];

    public Range Inflations => inflations[0]..inflations[^1];

    public Range Transforms => transforms[0]..transforms[^1];

    /// <summary>The causes' β, one after another.</summary>
    public Range Events => transforms[^1]..hazardShapes[0];

    public Range HazardShapes => hazardShapes[0]..hazardShapes[^1];

    public int Length { get; }

    public double FactorMultiplier(ReadOnlySpan<double> psi) => 1 + psi[FactorScale];

    public int Mean(int outcome, int column = 0) => Means + (outcome * shape.DesignColumns) + column;

    public int Factor(int latent, int outcome = 0, int column = 0) =>
        Factors + (((latent * shape.AllOutcomes) + outcome) * shape.RandomColumns) + column;

    /// <summary>log U_jj on the diagonal, and U_jl / U_jj below it.</summary>
    public int Precision(int j, int l) => Precisions + (j * (j + 1) / 2) + l;

    /// <summary>Where a discrete outcome's own begin. These three count the discrete outcomes from 0.</summary>
    public int Threshold(int outcome) => thresholds[outcome];

    public int Dispersion(int outcome) => dispersions[outcome];

    public int Inflation(int outcome) => inflations[outcome];

    public int Transform(int transform) => transforms[transform];

    public int Event(int cause) => transforms[^1] + (cause * shape.Event.Columns);

    public int HazardShape(int cause) => hazardShapes[cause];

    private static int[] Starts(int first, IEnumerable<int> counts) =>
        [.. Enumerable.Range(0, counts.Count() + 1).Select(j => first + counts.Take(j).Sum())];

    private int[] Starts(int first, Func<OutcomeShape, int> count) => Starts(first, shape.Discrete.Outcomes.Select(count));
}
