using TrajMix.Frames;

namespace TrajMix.Results;

/// <summary>What the reader of a result should know about its event's data.</summary>
internal static class EventWarnings
{
    public static IEnumerable<FitWarning> OfFit(ModelFrame frame)
    {
        if (frame.Event is not { } design)
            yield break;
        foreach (FitWarning warning in Unknown(frame, "Their measurements count, and their events do not."))
            yield return warning;
        if (Names(frame, subject => !frame.HasMeasurements(subject)) is [_, ..] unmeasured)
            yield return new(
                "event-only",
                $"{Wording.Count(unmeasured.Length, "subject")} with no usable measurement entered the fit "
                    + $"by the event alone: {Listed(unmeasured)}."
            );
        TimeSummary clock = EventClock.Choose(frame);
        string? column = clock.Column ?? frame.Time.Column;
        if (column is null)
            yield break;
        double[] times = EventClock.Read(frame, column);
        HashSet<int> late =
        [
            .. EventClock
                .LastVisits(frame, times)
                .Where(each => IsAfter(each.Last, design.Subjects[each.Subject].Time))
                .Select(each => each.Subject),
        ];
        if (Names(frame, late.Contains) is [_, ..] names)
            yield return new(
                "visit-after-event",
                $"{Wording.Count(names.Length, "subject")} had a visit after the event or the end of follow-up, with {column} above "
                    + $"{design.Terms.Time.Label}: {Listed(names)}. Those visits were used. If the two are on different scales, "
                    + $"name a column on the event's with {EventClock.Option}."
            );
    }

    /// <summary>Names the subjects that have measurements, but whose event cannot be used.</summary>
    public static IEnumerable<FitWarning> Unknown(ModelFrame frame, string consequence)
    {
        if (
            frame.Event is { } design
            && Names(frame, subject => frame.HasMeasurements(subject) && !design.Subjects[subject].IsKnown) is [_, ..] names
        )
            yield return new(
                "unknown-events",
                $"A time, status or covariate of {design.Terms.Name} is missing for {Wording.Count(names.Length, "subject")}: "
                    + $"{Listed(names)}. {consequence}"
            );
    }

    /// <summary>With a margin for two columns that were rounded differently.</summary>
    public static bool IsAfter(double visit, double end) => visit > end + (1e-6 * Math.Abs(end));

    private static string[] Names(ModelFrame frame, Func<int, bool> holds) =>
        [.. Enumerable.Range(0, frame.Order.Count).Where(holds).OrderBy(subject => frame.Order.Codes[subject]).Select(frame.SubjectName)];

    private static string Listed(string[] names) => Wording.List(names.Select(Wording.Quote));
}
