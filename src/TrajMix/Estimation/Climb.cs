namespace TrajMix.Estimation;

/// <summary>How a start was made. docs/search.md describes each.</summary>
internal enum StartKind
{
    Saved,
    Related,
    Twin,

    Pooled,
    Perturbed,
    KMeans,
    Random,
    Split,
    Reseed,

    MergeSplit,
    MergeReseed,
    Scouted,
    Grafted,
    Redrawn,
    Toggled,
    Shaken,
    Bounded,
    Swapped,
}

internal static class StartKinds
{
    /// <summary>Whether it owes nothing to the other starts of its model.</summary>
    public static bool IsIndependent(this StartKind kind) => kind is >= StartKind.Pooled and <= StartKind.Reseed;

    /// <summary>Whether it is made from a maximum that the search has found.</summary>
    public static bool IsMove(this StartKind kind) => kind >= StartKind.MergeSplit;
}

/// <summary>Where a climb begins: at θ, or at the fit of θ to known labels.</summary>
/// <param name="Kind">How it was made.</param>
/// <param name="Theta">The climb overwrites it.</param>
/// <param name="Labels">A class for each padded subject, or null.</param>
/// <param name="WarmsUp">Whether EM steps come first. A start that is already near a maximum does better without.</param>
internal sealed record Start(StartKind Kind, double[] Theta, double[]? Labels = null, bool WarmsUp = true)
{
    /// <summary>The maximum that a move was made from.</summary>
    public Maximum? Parent { get; init; }

    public LearnedCurvature? Curvature { get; init; }
}

/// <summary>Why a climb stopped.</summary>
internal enum Ending
{
    /// <summary>It went as far as it could, or was allowed to.</summary>
    Finished,

    /// <summary>It had all but reached a known maximum, whose place and value it then took.</summary>
    Recognised,

    /// <summary>It could not catch up with the best.</summary>
    Abandoned,
}

/// <summary>Where a climb ended.</summary>
internal sealed record Climb
{
    public required StartKind Kind { get; init; }

    public required double[] Theta { get; init; }

    /// <summary>The log-likelihood in working coordinates, or −∞ if it failed.</summary>
    public required double Value { get; init; }

    public required FitStatus Status { get; init; }

    /// <summary>The classes' expected numbers of subjects, from the smallest up.</summary>
    public required double[] Sizes { get; init; }

    public required int Iterations { get; init; }

    public Ending Ending { get; init; }

    public Collapse? Collapse { get; init; }

    public Maximum? Parent { get; init; }

    /// <summary>Kept where the climb may go on, on a better likelihood.</summary>
    public LearnedCurvature? Curvature { get; init; }

    public IReadOnlyList<double>? Trace { get; init; }

    public bool IsSound => Status is FitStatus.Converged or FitStatus.NotConverged;
}
