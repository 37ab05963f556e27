namespace TrajMix.Frames;

/// <summary>
/// Finds the column that gives the visits' times on the event's scale. The likelihood does not need it, but ending the visits at the event
/// or at a landmark does, and a column in other units or from another origin would do that wrongly.
/// </summary>
internal static class EventClock
{
    public const string Option = "--event-clock";

    /// <summary>The option, or else the time column unless the data show that it runs on another scale.</summary>
    public static TimeSummary Choose(ModelFrame frame)
    {
        if (frame.Specification.EventClock is { } given)
            return new(given, $"given by {Option}");
        if (frame.TimeValues is not { } times)
            return new(null, "no column is plainly time");
        (FollowUp Own, double Last)[] subjects =
        [
            .. LastVisits(frame, times).Select(each => (frame.Event!.Subjects[each.Subject], each.Last)),
        ];
        bool IsUsual(Func<(FollowUp Own, double Last), bool> holds) => subjects.Count(holds) > subjects.Length / 2;
        double latest = subjects.Select(each => each.Last).DefaultIfEmpty().Max();
        string? doubt =
            IsUsual(each => each.Last < each.Own.Entry) ? "most subjects' visits end before their entry"
            : IsUsual(each => each.Last > each.Own.Time) ? "most subjects have visits after their follow-up ends"
            : IsUsual(each => 5 * latest < each.Own.Time) ? "most event times are over five times the latest visit's"
            : null;
        return doubt is null ? new(frame.Time.Column, "the time column") : new(null, $"by {frame.Time.Column}, {doubt}");
    }

    /// <summary>The clock's values, by row of the data, for a method that cannot do without them.</summary>
    public static double[] Require(ModelFrame frame, TimeSummary clock, string method, string cure) =>
        clock.Column is { } text
            ? Read(frame, text)
            : throw new InputException($"{method} needs the visits' times on the event's scale, and {clock.Reason}. {cure}");

    /// <summary>A column, or a function of columns such as 65 + 10 * age65.</summary>
    public static double[] Read(ModelFrame frame, string text) =>
        frame.Data.RequireFinite(
            frame.Data.Has(text)
                ? frame.Data.Numbers(frame.Data.FindForOption(text, Option))
                : frame.Evaluator.Numbers(Formulas.Parser.Parse(text, Option)),
            text
        );

    /// <summary>For each subject with a known event and a measurement, the time of its last one.</summary>
    public static IEnumerable<(int Subject, double Last)> LastVisits(ModelFrame frame, double[] times)
    {
        for (int subject = 0; subject < frame.Order.Count; subject++)
        {
            double last = double.NegativeInfinity;
            foreach (int row in frame.Order.RowsOf(subject))
                if (times[row] > last && Array.Exists(frame.Selection.Usable, usable => usable[row]))
                    last = times[row];
            if (double.IsFinite(last) && frame.Event!.Subjects[subject].IsKnown)
                yield return (subject, last);
        }
    }
}
