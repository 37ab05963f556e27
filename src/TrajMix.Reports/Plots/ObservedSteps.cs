namespace TrajMix.Reports;

/// <summary>The part of one class's Kaplan–Meier and Aalen–Johansen curves that has enough subjects at risk to be drawn.</summary>
internal sealed class ObservedSteps
{
    public const int LeastAtRisk = 5;

    private const int MostSteps = 150;

    private readonly EventCurves curves;
    private readonly ObservedIncidence observed;
    private readonly int g,
        first,
        last;

    /// <summary>It is the unbroken stretch about the largest risk set. Under delayed entry, that may begin late.</summary>
    public ObservedSteps(EventCurves curves, int g)
    {
        (this.curves, this.g, observed) = (curves, g, curves.Observed[g]);
        IReadOnlyList<double> atRisk = observed.AtRisk;
        first = last = atRisk.Index().MaxBy(each => each.Item).Index;
        while (first > 0 && atRisk[first] >= LeastAtRisk)
            first--;
        while (last + 1 < atRisk.Count && atRisk[last + 1] >= LeastAtRisk)
            last++;
    }

    public IEnumerable<(double X, double Y)> Survival() => Corners(observed.Survival, curves.Survival[g]);

    public IEnumerable<(double X, double Y)> Incidence(int cause) => Corners(observed.Incidence[cause], curves.Causes[cause].Classes[g]);

    // One event among the first few to enter would lower the whole curve, so a late start takes the model's value.
    private IEnumerable<(double X, double Y)> Corners(IReadOnlyList<double> values, IReadOnlyList<Estimate> fitted)
    {
        if (first == last || observed.Survival[first] <= 0)
            yield break;
        double start = AtStart(fitted),
            height = start,
            scale = AtStart(curves.Survival[g]) / observed.Survival[first];
        yield return (observed.Times[first], height);
        foreach (int i in Sample.Thin([.. Enumerable.Range(first + 1, last - first)], MostSteps))
        {
            yield return (observed.Times[i], height);
            yield return (observed.Times[i], height = start + (scale * (values[i] - values[first])));
        }
    }

    private double AtStart(IReadOnlyList<Estimate> fitted) =>
        MathNet.Numerics.Interpolate.Linear(curves.Times, fitted.Select(each => each.Value)).Interpolate(observed.Times[first]);
}
