namespace TrajMix;

/// <summary>An outcome's law. For continuous outcomes it is the joint law of a subject's random effects and errors.</summary>
public enum Family
{
    /// <summary>Multivariate normal.</summary>
    Normal,

    /// <summary>Multivariate t with estimated degrees of freedom, at least 2. It gives outlying subjects less weight.</summary>
    T,

    /// <summary>One of two results, or the successes among <see cref="ModelSpecification.Trials"/>.</summary>
    Binary,

    /// <summary>Ordered grades, with P(Y ≤ k) = F(θ_k − η).</summary>
    Ordinal,

    /// <summary>A count with mean and variance e^η.</summary>
    Poisson,

    /// <summary>A negative binomial count, with mean μ = e^η and variance μ + μ²/size.</summary>
    Negbin,

    /// <summary>A Poisson count with extra zeros.</summary>
    Zip,

    /// <summary>A negative binomial count with extra zeros.</summary>
    Zinb,
}

/// <summary>The distribution function F that turns a binary or ordinal outcome's η into a probability.</summary>
public enum LinkFunction
{
    /// <summary>The logistic one, under which coefficients are log odds ratios.</summary>
    Logit,

    /// <summary>The standard normal one.</summary>
    Probit,
}

/// <summary>The correlation of two errors of one subject.</summary>
public enum SerialCorrelation
{
    /// <summary>Zero.</summary>
    None,

    /// <summary>φ to the power of the number of visits between them; φ may be negative.</summary>
    Ar1,

    /// <summary>φ^|Δt|.</summary>
    Car1,

    /// <summary>Damped exponential: φ^(|Δt|^γ).</summary>
    Dec,

    /// <summary>Brownian motion from time 0, plus independent error: a covariance of κ min(t, t′), and 1 more at the same visit.</summary>
    Brownian,
}

/// <summary>Parameters that all classes share.</summary>
[Flags]
public enum EqualParameters
{
    /// <summary>Each class has its own.</summary>
    None = 0,

    /// <summary>The random effects' covariance D.</summary>
    Random = 1,

    /// <summary>D up to a factor for each class.</summary>
    RandomShape = 2,

    /// <summary>The errors' covariance Σ.</summary>
    Residual = 4,

    /// <summary>The serial structure's parameters.</summary>
    Serial = 8,

    /// <summary>The variance function's parameters.</summary>
    Variance = 16,

    /// <summary>The t family's degrees of freedom.</summary>
    Df = 32,

    /// <summary>The negative binomial's size.</summary>
    Dispersion = 64,

    /// <summary>The logit of an extra zero.</summary>
    Inflation = 128,

    /// <summary>An event's baseline hazard.</summary>
    Hazard = 256,

    /// <summary>That hazard up to a factor for each class.</summary>
    HazardShape = 512,
}

/// <summary>A family of increasing transformations of a continuous outcome.</summary>
public enum TransformMethod
{
    /// <summary>The outcome is modelled as it is.</summary>
    None,

    /// <summary>A power of a positive outcome, or its logarithm.</summary>
    Boxcox,

    /// <summary>A beta distribution function over the outcome's range.</summary>
    Beta,

    /// <summary>A non-negative sum of the integrals of quadratic M-splines.</summary>
    Splines,
}

/// <summary>The form of an event's baseline hazard.</summary>
public enum HazardForm
{
    /// <summary>A power of the time.</summary>
    Weibull,

    /// <summary>Constant between knots.</summary>
    Piecewise,

    /// <summary>A non-negative sum of cubic M-splines.</summary>
    Splines,
}

/// <summary>Whether D and Σ link different outcomes.</summary>
public enum OutcomeLink
{
    /// <summary>They do.</summary>
    Correlated,

    /// <summary>They do not; the outcomes share only the class, the serial correlation and the tails.</summary>
    Independent,
}

/// <summary>The distribution of the random effects.</summary>
public enum RandomEffects
{
    /// <summary>Continuous: normal, or t under that family.</summary>
    Normal,

    /// <summary>Free masses, by nonparametric maximum likelihood.</summary>
    Npml,

    /// <summary>Pairs of masses of equal weight, mirrored about the fixed effects.</summary>
    Symmetric,
}

/// <summary>What the subjects' weights are.</summary>
public enum WeightType
{
    /// <summary>Numbers of identical subjects. Every result is that of the data with each subject repeated so often.</summary>
    Frequency,

    /// <summary>Inverse chances of being sampled. They are scaled to mean 1, so their own scale does not matter.</summary>
    Sampling,
}

/// <summary>The unit of the time that dates are turned into.</summary>
public enum TimeUnit
{
    /// <summary>Days.</summary>
    Days,

    /// <summary>Hours.</summary>
    Hours,

    /// <summary>Seven days.</summary>
    Weeks,

    /// <summary>A twelfth of a year.</summary>
    Months,

    /// <summary>365.25 days.</summary>
    Years,
}

/// <summary>The order in which classes are numbered. The means are those of the first outcome.</summary>
public enum ClassOrder
{
    /// <summary>From the heaviest down.</summary>
    Weight,

    /// <summary>From the lowest mean over all the visits up.</summary>
    Mean,

    /// <summary>From the lowest mean curve at the earliest time up.</summary>
    Start,

    /// <summary>From the lowest mean curve at the latest time up.</summary>
    End,
}
