using TrajMix.Core;

namespace TrajMix.Components;

/// <summary>
/// One cause's family of baseline hazards, in the data's units and where every covariate is 0. Weibull's has the integral
/// (t/scale)^shape. The others are sums of B-splines times rates, start at their first knot, and keep their last value beyond the last.
/// </summary>
internal sealed class Baseline(HazardForm form, double[] knots)
{
    public HazardForm Form => form;

    /// <summary>The first entry, any inner knots, and the last time.</summary>
    public double[] Knots => knots;

    /// <summary>Null for Weibull's.</summary>
    public IntegratedSplines? Splines { get; } = form == HazardForm.Weibull ? null : new(form == HazardForm.Piecewise ? 0 : 3, knots);

    /// <summary>The time from which it is defined.</summary>
    public double Origin => Splines is null ? 0 : knots[0];

    public int Count => Splines?.Count ?? 2;

    /// <summary>The names of its parameters.</summary>
    public IEnumerable<string> Names =>
        Splines is null
            ? ["scale", "shape"]
            : Enumerable.Range(1, Count).Select(k => form == HazardForm.Piecewise ? $"piece{k}" : $"spline{k}");

    /// <summary>The hazard's integral up to a time, from the logs of the parameters, for a subject whose x′β is given.</summary>
    public double Cumulative(double[] logs, double logRisk, double time) =>
        time <= Origin ? 0
        : Splines is null ? Math.Exp(logRisk + (Math.Exp(logs[1]) * (Math.Log(time) - logs[0])))
        : Sum(logs, logRisk, Splines.Integrals(time));

    public double Hazard(double[] logs, double logRisk, double time) =>
        time <= Origin ? 0
        : Splines is null ? Cumulative(logs, logRisk, time) * Math.Exp(logs[1]) / time
        : Sum(logs, logRisk, Splines.Values(time));

    private static double Sum(double[] logs, double logRisk, double[] splines)
    {
        double sum = 0;
        for (int k = 0; k < logs.Length; k++)
            sum += splines[k] > 0 ? splines[k] * Math.Exp(logRisk + logs[k]) : 0;
        return sum;
    }
}
