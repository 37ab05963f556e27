using TrajMix.Core;
using TrajMix.Frames;

namespace TrajMix.Simulation;

/// <summary>
/// The visits and the censoring that subjects would have had without their events, since a drawn event may come later than the real one.
/// A subject goes on from its event with the visits of another, drawn from those then at risk, and so on until one is censored. That draws
/// the censoring time from its Kaplan–Meier estimate, given that it came after the event.
/// </summary>
internal sealed class FullFollowUp
{
    private readonly ModelFrame given;
    private readonly double[] clock;
    private readonly int[] byEnd;
    private readonly double[] ends;
    private readonly ILookup<int, int> rowsOfCode;

    public FullFollowUp(ModelFrame given, TimeSummary clockColumn)
    {
        const string Method = "To end the visits at drawn events, a simulation",
            Cure = $"Fit the model with {EventClock.Option}.";
        (this.given, clock) = (given, EventClock.Require(given, clockColumn, Method, Cure));
        FollowUp[] known = given.FollowUps!;
        if (!Array.Exists(known, own => own.Enters))
            throw new InputException(
                $"Events are drawn from the entry and covariates of {given.Terms.Event!.Name}, and no subject has them. Add them."
            );
        byEnd = [.. given.Order.Codes.Where(code => known[code].IsKnown).OrderBy(code => known[code].Time)];
        ends = Array.ConvertAll(byEnd, code => known[code].Time);
        rowsOfCode = Enumerable.Range(0, clock.Length).ToLookup(row => given.SubjectCodes[row]);

        // Each added row has the subject's own constants, and the rest from its donor.
        List<(int Own, int Donor)> rows = [.. Enumerable.Range(0, clock.Length).Select(row => (row, row))];
        Censoring = [.. Enumerable.Repeat(double.NaN, known.Length)];
        foreach ((int subject, int code) in given.Order.Codes.Index().Where(each => known[each.Item].Enters))
            Censoring[code] = byEnd is []
                ? Math.Max(known[code].Entry, LastVisit(code))
                : Continue(code, new CounterRandom(0).Stream(subject), rows);
        rows = [.. rows.OrderBy(row => given.SubjectCodes[row.Own] is >= 0 and int code ? given.Subjects.FirstRows[code] : row.Own)];
        Added = rows.Count - clock.Length;

        (int[] own, int[] donors) = ([.. rows.Select(row => row.Own)], [.. rows.Select(row => row.Donor)]);
        HashSet<Column> measured = [.. given.ColumnsOf(given.Terms.Outcomes.Select(outcome => outcome.Response))];
        bool IsConstant(Column column) => !measured.Contains(column) && SubjectValues.IsSubjectLevel(column, given.Subjects);
        Dataset data = given.Data.Select(own);
        data = data.Replace([.. given.Data.Columns.Where(column => !IsConstant(column)).Select(column => column.Select(donors))]);
        var settings = new FrameSettings
        {
            Encodings = given.Evaluator.Encodings,
            Predicts = true,
            Subjects = SubjectIndex.Of(given.SubjectColumn.Select(own)),
            Time = given.Time,
        };
        (Frame, Clock) = (new ModelFrame(data, given.Terms, settings), Dense.Gather(clock, donors));
    }

    /// <summary>The data with the further visits. Its subjects have the same codes.</summary>
    public ModelFrame Frame { get; }

    /// <summary>By row of those data, the time on the event's scale.</summary>
    public double[] Clock { get; }

    /// <summary>By subject's code, when follow-up would end without an event; NaN where the event stays unknown.</summary>
    public double[] Censoring { get; }

    /// <summary>The number of further visits.</summary>
    public int Added { get; }

    private double LastVisit(int code) => rowsOfCode[code].Select(row => clock[row]).Where(double.IsFinite).DefaultIfEmpty().Max();

    private double Continue(int code, CounterRandom random, List<(int Own, int Donor)> rows)
    {
        FollowUp[] known = given.FollowUps!;
        (FollowUp last, double latest) = (known[code], LastVisit(code));
        while (last.Cause > 0 && AtRisk(last.Time, random) is int donor)
        {
            double from = Math.Max(last.Time, latest);
            last = known[donor];
            rows.AddRange(
                rowsOfCode[donor].Where(row => clock[row] > from && clock[row] <= last.Time).Select(row => (known[code].Row, row))
            );
        }
        return last.Time;
    }

    // The code of a random subject who is under observation just after this time; null if there is none.
    private int? AtRisk(double time, CounterRandom random)
    {
        int first = Array.BinarySearch(ends, Math.BitIncrement(time));
        for (first = first < 0 ? ~first : first; first > 0 && ends[first - 1] > time;)
            first--;
        bool HasEntered(int code) => given.FollowUps![code].Entry <= time;
        for (int tries = 0; tries < 50 && first < ends.Length; tries++)
            if (byEnd[first + random.Next(ends.Length - first)] is var code && HasEntered(code))
                return code;
        return Array.FindAll(byEnd[first..], HasEntered) is [_, ..] entered ? entered[random.Next(entered.Length)] : null;
    }
}
