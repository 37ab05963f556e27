namespace TrajMix;

/// <summary>
/// Each class's chances over time, from the earliest entry on. They are averaged over the covariates of the class's own subjects, each
/// counted by its posterior probability, and so estimate what <see cref="Observed"/> does.
/// </summary>
/// <param name="Times">Times on the event's scale.</param>
/// <param name="Survival">By class and then time, the chance of no event yet, with its pointwise confidence interval.</param>
/// <param name="Causes">Each cause's cumulative incidence.</param>
/// <param name="Observed">By class, the estimates that assume no form of hazard.</param>
public sealed record EventCurves(
    IReadOnlyList<double> Times,
    IReadOnlyList<IReadOnlyList<Estimate>> Survival,
    IReadOnlyList<CauseCurves> Causes,
    IReadOnlyList<ObservedIncidence> Observed
);

/// <summary>Each class's cumulative incidence of one cause.</summary>
/// <param name="Cause">The cause.</param>
/// <param name="Classes">By class and then time, the chance with its pointwise confidence interval.</param>
public sealed record CauseCurves(string Cause, IReadOnlyList<IReadOnlyList<Estimate>> Classes);

/// <summary>One class's Kaplan–Meier and Aalen–Johansen curves, with each subject weighted by its probability of that class.</summary>
/// <param name="Times">The start, each time of an event, and the last time of follow-up. A value holds from its time to the next.</param>
/// <param name="Survival">The share with no event yet.</param>
/// <param name="Incidence">By cause and then time, the share that has had it.</param>
/// <param name="AtRisk">The weighted number at risk just before each time. A curve means little where this is small.</param>
public sealed record ObservedIncidence(
    IReadOnlyList<double> Times,
    IReadOnlyList<double> Survival,
    IReadOnlyList<IReadOnlyList<double>> Incidence,
    IReadOnlyList<double> AtRisk
);

/// <summary>One subject's chance of one cause within a horizon after a landmark, given no event by then.</summary>
public sealed record Risk
{
    /// <summary>The subject's name in the data.</summary>
    public required string Subject { get; init; }

    /// <summary>The time up to which its visits were used, on the event's scale.</summary>
    public required double Landmark { get; init; }

    /// <summary>The length of the time after that.</summary>
    public required double Horizon { get; init; }

    /// <summary>The cause.</summary>
    public required string Cause { get; init; }

    /// <summary>The chance, with a confidence interval that carries the uncertainty of every estimate.</summary>
    public required Estimate Chance { get; init; }

    /// <summary>The number of measurements behind it.</summary>
    public required int Measurements { get; init; }

    /// <summary>The subject's probability of each class at the landmark.</summary>
    public required IReadOnlyList<double> Posterior { get; init; }
}

/// <summary>Dynamic predictions of an event.</summary>
/// <param name="Risks">By landmark, subject in the data's order, horizon and cause.</param>
/// <param name="Warnings">The subjects that got none, and where the model was carried beyond its data.</param>
public sealed record RiskPredictions(IReadOnlyList<Risk> Risks, IReadOnlyList<FitWarning> Warnings)
{
    /// <summary>Writes the columns subject, landmark, horizon, cause, risk, risk_lower, risk_upper, measurements, and p1 to pG.</summary>
    public void WriteCsv(TextWriter writer) => Prediction.EventTables.Risks(this).WriteCsv(writer);
}
