using TrajMix.Components;
using TrajMix.Core;
using TrajMix.Parameters;

namespace TrajMix.Estimation;

/// <summary>A class that is empty, or whose error variance for one outcome has all but vanished.</summary>
/// <param name="Class">Its place in θ.</param>
/// <param name="Outcome">That outcome; null for an empty class.</param>
/// <param name="HasVanished">Whether the variance is too small to compute with, and not only too small to believe.</param>
internal readonly record struct Collapse(int Class, int? Outcome, bool HasVanished)
{
    /// <summary>Whether it is the class's hazard that has become a spike at one time. There is then no outcome.</summary>
    public bool IsSpike { get; init; }
}

/// <summary>
/// Tells a collapsed solution from a sound one, at the point last evaluated with a score. A mixture's likelihood is unbounded
/// where one class's error variance goes to zero on a few values, so a high likelihood alone proves nothing.
/// </summary>
internal sealed class Soundness(ParameterMap map, Likelihood likelihood)
{
    // Shares of the pooled variance, which is 1 in working coordinates.
    private const double VanishedVariance = 1e-11;

    // Shares of the classes' mean error variance.
    private const double SmallVariance = 1e-2,
        TinyVariance = 1e-4;

    private const double FewValuesPerParameter = 5,
        Handful = 10.5;

    private readonly int ownParameters = map.OwnParameters;

    // A mass may rightly carry less than one subject, since it has no spread of its own to estimate.
    private readonly double leastSize = map.Problem.Specification.HasMasses ? 0.1 : 0.5;

    /// <summary>Whether the climb is so far gone that it should stop.</summary>
    public bool IsLost()
    {
        for (int unit = 0; unit < map.Units; unit++)
            if (Size(unit) < 0.02 * leastSize)
                return true;
        for (int g = 0; g < map.Classes; g++)
            for (int j = 0; j < map.Problem.Shape.Outcomes; j++)
                if (HasVanished(g, j))
                    return true;
        return Spike() is not null;
    }

    /// <summary>Why the solution is degenerate, or null if it is sound.</summary>
    public Collapse? Fault()
    {
        for (int unit = 0; unit < map.Units; unit++)
            if (Size(unit) < leastSize)
                return new(unit * map.Sides, null, false);

        for (int j = 0; j < map.Problem.Shape.Outcomes; j++)
        {
            double mean = MeanVariance(j);
            for (int g = 0; g < map.Classes; g++)
                if (HasCollapsed(g, j, mean, ownParameters))
                    return new(g, j, HasVanished(g, j));
        }
        return Spike();
    }

    /// <summary>The classes' error variances for an outcome, averaged over the subjects.</summary>
    public double MeanVariance(int j)
    {
        double mean = 0;
        for (int g = 0; g < map.Classes; g++)
            mean += likelihood.Totals(g).Size * ErrorVariance(g, j) / likelihood.Subjects.TotalWeight;
        return mean;
    }

    /// <summary>Whether a class with so many parameters of its own has collapsed, in a mixture with this mean variance.</summary>
    public bool HasCollapsed(int g, int j, double mean, int parameters)
    {
        ClassTotals totals = likelihood.Totals(g);
        double variance = ErrorVariance(g, j);
        bool spurious =
            (variance < SmallVariance * mean && totals.Visits * map.Problem.Shape.Outcomes < FewValuesPerParameter * parameters)
            || (variance < TinyVariance * mean && totals.Size < Handful);
        return HasVanished(g, j) || (spurious && parameters > 0 && !map.Problem.Specification.HasMasses);
    }

    private Collapse? Spike()
    {
        for (int g = 0; g < map.Classes; g++)
            foreach (CauseCoefficients cause in likelihood.Classes[g].Causes)
                if (BaselineHazard.IsSpike(map.Coordinates, cause))
                    return new(g, null, true) { IsSpike = true };
        return null;
    }

    // One side of a mirrored pair may rightly be empty.
    private double Size(int unit) =>
        likelihood.Totals(unit * map.Sides).Size + (map.Sides == 2 ? likelihood.Totals((2 * unit) + 1).Size : 0);

    // On average, or at one end of the variance function. The likelihood has few correct digits left there.
    private bool HasVanished(int g, int j)
    {
        ClassCoefficients own = likelihood.Classes[g];
        double logW = 0;
        foreach (double[] corner in map.Problem.VarianceCorners)
            logW = Math.Min(logW, Dense.Dot(corner, own.Variance));
        return Math.Min(ErrorVariance(g, j), Math.Exp(2 * logW) / (own.Root[j, j] * own.Root[j, j])) < VanishedVariance;
    }

    // Given the earlier outcomes and visits, so that a collapse through Σ's correlation, φ or W counts too.
    private double ErrorVariance(int g, int j)
    {
        ClassTotals totals = likelihood.Totals(g);
        double root = likelihood.Classes[g].Root[j, j];
        return Math.Exp(totals.Visits > 0 ? totals.LogDetR / totals.Visits : 0) / (root * root);
    }
}
