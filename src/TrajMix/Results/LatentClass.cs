using System.Text.Json.Serialization;

namespace TrajMix;

/// <summary>One class's estimates, in the data's own units. What the model does not have is null.</summary>
public sealed record LatentClass
{
    /// <summary>The class's probability; with membership covariates, its mean over the subjects.</summary>
    public required double Weight { get; init; }

    /// <summary>The number of subjects for whom this class is the most probable.</summary>
    public int Assigned { get; init; }

    /// <summary>Those subjects' mean probability of this class; null if there are none.</summary>
    public double? MeanPosterior { get; init; }

    /// <summary>
    /// Under <see cref="ModelSpecification.Order"/>, the number that it has without it, by which its terms and held values go.
    /// </summary>
    public int? DefaultNumber { get; init; }

    /// <summary>In a discriminant analysis, the known group that this class is.</summary>
    public string? Group { get; init; }

    /// <summary>The probability that classifies new subjects in place of <see cref="Weight"/>, if priors were given.</summary>
    public double? Prior { get; init; }

    /// <summary>The log odds of this class against the reference, which is the last by default; zeros for that class itself.</summary>
    public IReadOnlyList<Coefficient>? Membership { get; init; }

    /// <summary>β, outcome by outcome. A common coefficient appears in every class.</summary>
    public required IReadOnlyList<Coefficient> Fixed { get; init; }

    /// <summary>A mass's distance from the overall β, in the order of <see cref="FittedModel.RandomTerms"/>.</summary>
    public IReadOnlyList<double>? Mass { get; init; }

    /// <summary>D, the covariance of the random effects; under t, their scale matrix.</summary>
    public IReadOnlyList<IReadOnlyList<double>>? Random { get; init; }

    /// <summary>
    /// A matrix L with LL′ = D. It stays accurate where D is nearly singular because of a far origin, as with calendar years.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<double>>? RandomFactor { get; init; }

    /// <summary>Σ, the covariance of one visit's errors where the variance function is 1; under t, their scale matrix.</summary>
    public required IReadOnlyList<IReadOnlyList<double>> Residual { get; init; }

    /// <summary>φ, the correlation of errors one unit of time apart, or one visit apart under ar1.</summary>
    public double? Phi { get; init; }

    /// <summary>−log φ under car1 and dec. It stays accurate where the unit of time rounds φ to 0 or 1.</summary>
    public double? DecayRate { get; init; }

    /// <summary>γ, the exponent of the damped exponential correlation.</summary>
    public double? Gamma { get; init; }

    /// <summary>The share of <see cref="Residual"/> that is independent measurement error; the rest is the serial process.</summary>
    public double? Nugget { get; init; }

    /// <summary>κ, the variance that Brownian motion gains in one unit of time, as a multiple of <see cref="Residual"/>.</summary>
    public double? Kappa { get; init; }

    /// <summary>
    /// The variance function's parameters, as nlme gives them: a ratio of standard deviations for each level, or the exponent.
    /// </summary>
    public IReadOnlyList<Coefficient>? Variance { get; init; }

    /// <summary>ν, the t family's degrees of freedom, from 2 to 10⁸.</summary>
    public double? Df { get; init; }

    /// <summary>The ordinal outcomes' θ, with terms such as <c>1|2</c>, which are the same in every class.</summary>
    public IReadOnlyList<Coefficient>? Thresholds { get; init; }

    /// <summary>Each negative binomial outcome's size, up to 10¹⁵.</summary>
    public IReadOnlyList<Coefficient>? Size { get; init; }

    /// <summary>The coefficients of the logit of an extra zero, outcome by outcome.</summary>
    public IReadOnlyList<Coefficient>? Inflation { get; init; }

    /// <summary>
    /// The coefficients of the outcomes' transformations, which are the same in every class: Box and Cox's lambda, the beta distribution's
    /// two shapes, or the B-spline coefficients of the slope. All are 1 for no transformation.
    /// </summary>
    public IReadOnlyList<Coefficient>? Transformation { get; init; }

    /// <summary>
    /// Each cause's baseline hazard where all covariates are 0: Weibull's scale and shape, or a rate for each piece or spline.
    /// </summary>
    public IReadOnlyList<Coefficient>? Hazard { get; init; }

    /// <summary>Their logs, if one is too large or small for a double because the covariates are far from 0.</summary>
    public IReadOnlyList<double>? LogHazard { get; init; }

    /// <summary>The log hazard ratios, cause by cause.</summary>
    public IReadOnlyList<Coefficient>? Event { get; init; }
}

/// <summary>One coefficient and its standard error.</summary>
public sealed record Coefficient
{
    /// <summary>The outcome or cause that it belongs to; null for one of membership or of the variance function.</summary>
    public string? Outcome { get; init; }

    /// <summary>The column's name, as R's model.matrix gives it.</summary>
    public required string Term { get; init; }

    /// <summary>The maximum-likelihood estimate.</summary>
    public required double Estimate { get; init; }

    /// <summary>Null if it was not asked for, or could not be computed; a warning then says why.</summary>
    [JsonPropertyName("se")]
    public double? StandardError { get; init; }
}

/// <summary>Names one random effect.</summary>
/// <param name="Outcome">The outcome that it belongs to.</param>
/// <param name="Term">Its column of the model matrix.</param>
public sealed record EffectName(string Outcome, string Term);

/// <summary>What nonparametric random effects imply for the population.</summary>
/// <param name="Fixed">The overall β: the masses' weighted mean.</param>
/// <param name="Random">The masses' weighted covariance, in the order of <see cref="FittedModel.RandomTerms"/>.</param>
public sealed record MassMoments(IReadOnlyList<Coefficient> Fixed, IReadOnlyList<IReadOnlyList<double>> Random);
