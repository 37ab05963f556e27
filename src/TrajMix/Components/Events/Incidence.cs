namespace TrajMix.Components;

/// <summary>One class's chances of each cause after a start, for subjects who are free of the event then.</summary>
internal sealed class Incidence
{
    private readonly ClassHazards hazards;

    // By cause: x′β of a subject to measure the others from, and that subject's hazard over each step.
    private readonly double[] logRisks;
    private readonly double[][] steps;

    /// <summary>
    /// Within a step the causes are taken as proportional. That is exact for one cause, and otherwise errs in the step's square.
    /// </summary>
    public Incidence(ClassHazards hazards, int causes, double[] times, int anySubject)
    {
        this.hazards = hazards;
        logRisks = [.. Enumerable.Range(0, causes).Select(k => hazards.LogRisk(k, anySubject))];
        double[] Steps(int k)
        {
            double[] totals = Array.ConvertAll(times, time => hazards.Cumulative(k, logRisks[k], time));
            return [.. totals.Zip(totals.Skip(1), (before, after) => Math.Max(0, after - before))];
        }
        steps = [.. Enumerable.Range(0, causes).Select(Steps)];
    }

    /// <summary>
    /// From the start to the end, with the knots between. The first step is halved again and again, for a hazard that starts at ∞.
    /// </summary>
    public static double[] Grid(IEnumerable<Baseline> baselines, double start, double end, int steps) =>
        Core.Dense.SortedDistinct([
            .. Enumerable.Range(0, steps).Select(i => start + ((end - start) * i / steps)),
            .. Enumerable.Range(1, start == 0 && steps > 1 ? 12 : 0).Select(i => end / steps / Math.Pow(2, i)),
            .. baselines.SelectMany(own => own.Knots).Where(knot => knot > start && knot < end),
            end,
        ]);

    /// <summary>Adds a subject's cumulative incidences, times a weight, to a table with the causes of each time together.</summary>
    public void Add(int subject, double weight, Span<double> byTimeAndCause)
    {
        int causes = steps.Length;
        Span<double> risks = stackalloc double[causes],
            totals = stackalloc double[causes];
        for (int k = 0; k < causes; k++)
            risks[k] = Math.Exp(hazards.LogRisk(k, subject) - logRisks[k]);
        for (int i = 0; i < steps[0].Length; i++)
        {
            double hazard = 0;
            for (int k = 0; k < causes; k++)
                hazard += risks[k] * steps[k][i];
            double leaving = weight * (hazard < 1e-5 ? hazard * (1 - (0.5 * hazard)) : 1 - Math.Exp(-hazard));
            for (int k = 0; k < causes; k++)
                byTimeAndCause[((i + 1) * causes) + k] += totals[k] += hazard > 0 ? leaving * risks[k] * steps[k][i] / hazard : 0;
            weight -= leaving;
        }
    }
}
