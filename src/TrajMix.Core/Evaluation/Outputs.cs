namespace TrajMix.Core;

/// <summary>What an evaluation works out besides the log-likelihood.</summary>
[Flags]
internal enum Outputs
{
    ValueOnly = 0,

    /// <summary>The score and the <see cref="ClassTotals"/>.</summary>
    Score = 1,

    /// <summary>The weighted sum of the outer products of the subjects' scores.</summary>
    ScoreProducts = 2 | Score,

    /// <summary>The information for β when classes, τ and the random effects are known.</summary>
    ConditionalMeanInformation = 4,

    /// <summary>The information for β when classes and τ are known.</summary>
    MeanInformation = 8 | ConditionalMeanInformation,

    /// <summary>log(w_g f_g) for each subject and class.</summary>
    LogJoint = 16,

    /// <summary>Each class's <see cref="Core.Conditionals"/>. They use up the forward pass, so they cannot come with a score.</summary>
    Conditionals = 32 | LogJoint,

    /// <summary>The score products with each weight squared, which is the middle of a sandwich.</summary>
    SquaredScoreProducts = 64 | ScoreProducts,

    /// <summary>Each subject's own score, times its weight.</summary>
    SubjectScores = 128 | ScoreProducts,

    /// <summary>
    /// The information for β less what the unknown classes and τ take from it, apart from the <see cref="ScoreProducts"/>, which complete
    /// it. It holds only where <see cref="PackedSubjects.HasClosedMeanInformation"/>.
    /// </summary>
    ObservedMeanInformation = 256 | MeanInformation,
}

internal static class OutputsExtensions
{
    // Enum.HasFlag boxes until the JIT has optimised its caller.
    public static bool Has(this Outputs outputs, Outputs wanted) => (outputs & wanted) == wanted;
}
