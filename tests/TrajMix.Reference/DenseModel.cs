namespace TrajMix.Reference;

public enum DenseSerial
{
    None,
    Ar1,
    Car1,
    Dec,
    Brownian,
}

/// <summary>One visit: its time, its place among the subject's visits, and the covariates of its log standard deviation.</summary>
public sealed record DenseVisit(double Time, int Number, double[] Variance);

/// <summary>One value, with its full rows of the block-diagonal X and Z. A censored one has bounds, and its Y is ignored.</summary>
public sealed record DenseValue(int Visit, int Outcome, double Y, double[] X, double[] Z, (double Lower, double Upper)? Bounds = null);

public sealed record DenseSubject(DenseVisit[] Visits, DenseValue[] Values, double[] Membership)
{
    /// <summary>Null if the model has no event, or the subject's hazard is unknown.</summary>
    public DenseFollowUp? FollowUp { get; init; }

    public double Weight { get; init; } = 1;

    /// <summary>Its class, if that is known.</summary>
    public int? Group { get; init; }
}

/// <summary>One class in the data's own units. The normal family has infinite degrees of freedom.</summary>
public sealed record DenseClass(
    double[] Logit,
    double[] Beta,
    double[][] D,
    double[][] Sigma,
    double Phi,
    double Gamma,
    double[] Variance,
    double Df,
    double Nugget = 0,
    double Kappa = 0
)
{
    /// <summary>By continuous outcome, with null for one that is modelled as it is.</summary>
    public DenseTransform?[] Transforms { get; init; } = [];

    /// <summary>By cause.</summary>
    public DenseHazard[] Hazards { get; init; } = [];
}
