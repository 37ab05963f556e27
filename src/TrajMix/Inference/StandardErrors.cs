namespace TrajMix;

/// <summary>Where standard errors come from.</summary>
public enum StandardErrors
{
    /// <summary>The observed information: the negative Hessian of the log-likelihood.</summary>
    Observed,

    /// <summary>The empirical information: the sum of the outer products of the subjects' scores.</summary>
    Empirical,

    /// <summary>The sandwich of those two, which stays valid when the model is misspecified.</summary>
    Sandwich,

    /// <summary>They are not computed.</summary>
    None,
}
