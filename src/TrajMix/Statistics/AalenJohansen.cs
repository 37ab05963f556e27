namespace TrajMix.Statistics;

/// <summary>
/// Aalen and Johansen's cumulative incidences, with weights and delayed entry. With one cause, they are Kaplan and Meier's.
/// </summary>
internal static class AalenJohansen
{
    /// <summary>A subject is at risk after its entry and up to its time. Its cause counts from 1, and is 0 if it was censored.</summary>
    public static ObservedIncidence Of(
        IEnumerable<(double Entry, double Time, int Cause, double Weight)> subjects,
        int causes,
        double start
    )
    {
        // Going back in time keeps the late, small risk sets free of the early ones' rounding.
        var byTime = subjects.Where(own => own.Weight > 0 && own.Time > own.Entry).OrderByDescending(own => own.Time).ToArray();
        var byEntry = byTime.OrderByDescending(own => own.Entry).ToArray();
        List<(double Time, double AtRisk, double[] Events)> steps = [];
        double atRisk = 0;
        for (int next = 0, left = 0; next < byTime.Length;)
        {
            (double time, double[] events, double ending) = (byTime[next].Time, new double[causes + 1], 0);
            for (; left < byEntry.Length && byEntry[left].Entry >= time; left++)
                atRisk -= byEntry[left].Weight;
            for (; next < byTime.Length && byTime[next].Time == time; ending += byTime[next++].Weight)
                events[byTime[next].Cause] += byTime[next].Weight;
            atRisk = Math.Max(atRisk, 0) + ending;
            if (steps.Count == 0 || events.AsSpan(1).ContainsAnyExcept(0))
                steps.Add((time, atRisk, events[1..]));
        }
        steps.Reverse();

        List<double> survival = [1];
        List<double>[] incidences = [.. Enumerable.Range(0, causes).Select(List<double> (_) => [0])];
        foreach ((_, double size, double[] events) in steps)
        {
            for (int k = 0; k < causes; k++)
                incidences[k].Add(incidences[k][^1] + (survival[^1] * events[k] / size));
            survival.Add(survival[^1] * Math.Max(0, 1 - (events.Sum() / size)));
        }
        return new([start, .. steps.Select(step => step.Time)], survival, incidences, [0, .. steps.Select(step => step.AtRisk)]);
    }
}
