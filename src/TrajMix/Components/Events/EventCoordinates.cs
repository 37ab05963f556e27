using TrajMix.Core;
using TrajMix.Formulas;
using TrajMix.Frames;
using TrajMix.Parameters;

namespace TrajMix.Components;

/// <summary>
/// The event in working coordinates. The covariates are orthonormal, time is in units of a typical event's, and each spline is scaled by
/// the subjects' mean exposure to it, so that its share is that of the events. ψ = 0 is about the pooled hazard.
/// </summary>
internal sealed class EventCoordinates
{
    private readonly EventDesign design;

    // By cause: each spline's mean exposure, and what is added to x′β.
    private readonly double[][] exposures;
    private readonly double[] pooledLevels;

    public EventCoordinates(ModelFrame frame)
    {
        design = frame.Event!;
        Columns = [.. design.Columns.Select(column => column with { Lazy = BySubject((_, subject) => column.Values[subject]) })];
        Space = new ColumnSpace(Columns, design.Subjects.Length, frame.Threads);
        if (!frame.Predicts)
            Space.Subspace(Columns, (column, others) =>
                throw new InputException($"The terms of {design.Terms.Name} are collinear: {OutcomeBasis.Collinearity(column, others)}")
            );

        double[] logTimes = [.. design.Subjects.Where(own => own.IsKnown && own.Cause > 0).Select(own => Math.Log(own.Time))];
        Unit = frame.Predicts ? design.Baselines[0].Knots[^1] : Math.Exp(logTimes.Average());
        LogTimeSpread = logTimes is [] ? 1 : Math.Max(Scatter.Of(logTimes).Spread, 0.01);
        (exposures, pooledLevels) = (new double[design.Causes.Length][], new double[design.Causes.Length]);
        Rows = new EventRows(Space.Vectors.Whole, [.. design.Baselines.Select((_, k) => RowsOf(k, frame.Predicts))]);
        Shape = new EventShape(Space.Rank, [.. design.Baselines.Select(own => own.Splines?.Count ?? 0)], design.Terms.Entry is not null);
    }

    /// <summary>The design's columns, with 0 for the subjects who do not enter.</summary>
    public DesignColumn[] Columns { get; }

    public ColumnSpace Space { get; }

    public double Unit { get; }

    /// <summary>The standard deviation of the log event times.</summary>
    public double LogTimeSpread { get; }

    public EventRows Rows { get; }

    public EventShape Shape { get; }

    /// <summary>What turns the events' working densities into the data's units, if the weights' mean is 1.</summary>
    public double LogJacobian(double meanWeight) =>
        -Math.Log(Unit) * design.Causes.Select((_, k) => design.Events(k).Sum(own => own.Weight)).Sum() / meanWeight;

    /// <summary>A cause's intercept and then its covariates' coefficients.</summary>
    public double[] Coefficients(ReadOnlySpan<double> linear) => Space.Coefficients(linear[..Space.Rank]);

    /// <summary>A baseline's natural form, from the intercept and its entries of ψ.</summary>
    public double[] ToBaseline(int cause, double intercept, ReadOnlySpan<double> shape)
    {
        double level = intercept + pooledLevels[cause];
        if (design.Baselines[cause].Splines is null && Transforms.WeibullShape(shape[0]).Value is var power)
            return [Math.Log(Unit) - (level / power), Math.Log(power)];
        return [.. Simplex.Shares(shape).Zip(exposures[cause], (share, unit) => level + Math.Log(share + 1e-100) - Math.Log(unit))];
    }

    public (double Intercept, double[] Shape) FromBaseline(int cause, double[] logs)
    {
        if (design.Baselines[cause].Splines is null && Math.Exp(logs[1]) is var power)
            return ((power * (Math.Log(Unit) - logs[0])) - pooledLevels[cause], [Transforms.FromWeibullShape(power)]);
        double[] shares = [.. logs.Zip(exposures[cause], (log, unit) => log + Math.Log(unit))];
        return (Softmax.Apply(shares) - pooledLevels[cause], Simplex.Angles(shares));
    }

    /// <summary>The shape to start from: a constant hazard for Weibull's, and otherwise each spline's share of the events.</summary>
    public double[] PooledShape(int cause)
    {
        if (design.Baselines[cause].Splines is not { } splines)
            return [Transforms.FromWeibullShape(1)];
        double[] events = [.. Enumerable.Repeat(0.25, splines.Count)];
        foreach ((double time, _) in design.Events(cause))
            Dense.AddScaled(events, 1, splines.Values(time));
        return Simplex.Angles(events);
    }

    private CauseRows RowsOf(int cause, bool predicts)
    {
        Baseline baseline = design.Baselines[cause];
        double[] offsets = BySubject((_, subject) => design.Offset?.Values[subject] ?? 0),
            occurred = BySubject((own, _) => own.IsKnown && own.Cause == cause + 1 ? 1 : 0);
        double[][] Table(Func<FollowUp, double[]> rowOf)
        {
            double[]?[] rows = Array.ConvertAll(design.Subjects, own => own.Enters ? rowOf(own) : null);
            return [.. Enumerable.Range(0, baseline.Count).Select(k => Array.ConvertAll(rows, row => row?[k] ?? 0))];
        }
        double[] UpTo(double time) =>
            baseline.Splines?.Integrals(Math.Max(time, baseline.Origin)) ?? (time > 0 ? [Math.Log(time / Unit), 1] : [0, 0]);
        double[][] hazard = baseline.Splines is { } splines ? Table(own => splines.Values(own.End)) : [],
            toEnd = Table(own => UpTo(own.End)),
            toEntry = design.Terms.Entry is null ? [] : Table(own => UpTo(own.Entry));

        exposures[cause] = new double[hazard.Length];
        for (int k = 0; k < hazard.Length; k++)
        {
            double exposure = predicts ? Unit : toEnd[k].Average() - (toEntry is [] ? 0 : toEntry[k].Average());
            exposures[cause][k] = exposure = Math.Max(exposure, 1e-9 * Unit);
            Dense.Scale(hazard[k], Unit / exposure);
            foreach (double[][] integrals in ((double[][][])[toEnd, toEntry]).Where(table => table.Length > 0))
                Dense.Scale(integrals[k], 1 / exposure);
        }
        double atRisk = BySubject((own, subject) => Math.Exp(offsets[subject]) * (hazard is [] ? (own.End - own.Entry) / Unit : 1)).Sum();
        pooledLevels[cause] = predicts ? 0 : Math.Log(occurred.Sum() / atRisk);
        return new(occurred, BySubject((_, subject) => offsets[subject] + pooledLevels[cause]), hazard, toEnd, toEntry);
    }

    private double[] BySubject(Func<FollowUp, int, double> valueOf) =>
        [.. design.Subjects.Select((own, subject) => own.Enters ? valueOf(own, subject) : 0)];
}
