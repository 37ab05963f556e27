namespace TrajMix.Core;

/// <summary>The sizes of a model's event. Cause k has the hazard exp(x′β_k) h_k(t), and the baseline h_k has only a shape.</summary>
/// <param name="Columns">Those of x, which span the constant.</param>
/// <param name="Splines">For each cause, the number of splines whose shares make up h_k; 0 where h_k is Weibull's.</param>
/// <param name="HasEntry">Whether subjects are seen only if they are free of the event at their entry.</param>
internal sealed record EventShape(int Columns, int[] Splines, bool HasEntry)
{
    public static EventShape None { get; } = new(0, [], false);

    public int Causes => Splines.Length;

    /// <summary>A cause's entries of ψ beside β: Weibull's shape, or the angles of the shares.</summary>
    public int ShapeParameters(int cause) => Splines[cause] == 0 ? 1 : Splines[cause] - 1;
}

/// <summary>One cause's data, by subject. Everything is 0 for a subject whose event is unknown.</summary>
/// <param name="Occurred">1 if follow-up ended by this cause, and otherwise 0.</param>
/// <param name="Offset">What is added to x′β.</param>
/// <param name="Hazard">Each spline at the end of follow-up. Weibull's hazard has none.</param>
/// <param name="ToEnd">Their integrals up to then. For Weibull's hazard: the log of the time, and 1 if it is above 0.</param>
/// <param name="ToEntry">The same at the entry; empty without one.</param>
internal sealed record CauseRows(double[] Occurred, double[] Offset, double[][] Hazard, double[][] ToEnd, double[][] ToEntry);

/// <summary>The event's data, by subject.</summary>
internal sealed record EventRows(double[][] Covariates, CauseRows[] Causes)
{
    public EventRows Select(int[] subjects)
    {
        double[] One(double[] column) => Dense.Gather(column, subjects);
        double[][] Each(double[][] columns) => Array.ConvertAll(columns, One);
        return new(
            Each(Covariates),
            Array.ConvertAll(Causes, own => new CauseRows(
                One(own.Occurred),
                One(own.Offset),
                Each(own.Hazard),
                Each(own.ToEnd),
                Each(own.ToEntry)
            ))
        );
    }
}

/// <summary>One batch's part of a <see cref="CauseRows"/>.</summary>
internal sealed record CauseBatch(Wide Occurred, Wide Offset, WideVector Hazard, WideVector ToEnd, WideVector ToEntry);

/// <summary>One batch's part of the <see cref="EventRows"/>.</summary>
internal sealed class EventBatch(SubjectBatch batch, EventRows rows, WideArena arena)
{
    public WideVector Covariates { get; } = batch.BySubject(rows.Covariates, arena);

    public CauseBatch[] Causes { get; } =
    [
        .. rows.Causes.Select(own => new CauseBatch(
            batch.BySubject(own.Occurred),
            batch.BySubject(own.Offset),
            batch.BySubject(own.Hazard, arena),
            batch.BySubject(own.ToEnd, arena),
            batch.BySubject(own.ToEntry, arena)
        )),
    ];
}
