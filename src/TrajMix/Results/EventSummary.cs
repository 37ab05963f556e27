namespace TrajMix;

/// <summary>
/// How a model's event was read. Its estimates are in <see cref="LatentClass.Hazard"/> and <see cref="LatentClass.Event"/>.
/// </summary>
public sealed record EventSummary
{
    /// <summary>The left side of its formula.</summary>
    public required string Response { get; init; }

    /// <summary>The form of the baseline hazards.</summary>
    public required HazardForm Hazard { get; init; }

    /// <summary>The competing causes, or the only one.</summary>
    public required IReadOnlyList<EventCause> Causes { get; init; }

    /// <summary>The number of subjects whose follow-up ended without an event.</summary>
    public required int Censored { get; init; }

    /// <summary>Whether entry is delayed. The classes' weights are then those before anyone had the event.</summary>
    public required bool DelayedEntry { get; init; }

    /// <summary>The column that gives the visits' times on the event's scale.</summary>
    public required TimeSummary Clock { get; init; }
}

/// <summary>One cause of an event.</summary>
/// <param name="Name">Its value of the status, or <c>event</c> where that only says yes.</param>
/// <param name="Events">The number of subjects who had it.</param>
/// <param name="Knots">The earliest entry, any inner knots of its baseline, and the latest time.</param>
public sealed record EventCause(string Name, int Events, IReadOnlyList<double> Knots);
