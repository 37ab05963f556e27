namespace TrajMix.Reference;

public enum DenseBaseline
{
    Weibull,
    Piecewise,
    Splines,
}

/// <summary>One subject's time at risk, and the cause that ended it, from 1; 0 if it was censored.</summary>
public sealed record DenseFollowUp(double Entry, double Time, int Cause, double[] X);

/// <summary>One cause in one class. The baseline is Weibull's scale and shape, or the rates of the pieces or cubic B-splines.</summary>
public sealed record DenseHazard(DenseBaseline Form, double[] Knots, double[] Baseline, double[] Beta)
{
    private readonly DenseSplines? splines =
        Form == DenseBaseline.Weibull ? null : new(Form == DenseBaseline.Piecewise ? 0 : 3, Knots, Baseline);

    /// <summary>The log of the density of the follow-up's end, or of the chance to last that long.</summary>
    public static double LogDensity(DenseFollowUp own, DenseHazard[] causes) =>
        LogSurvival(own.Time, own.X, causes) + (own.Cause == 0 ? 0 : causes[own.Cause - 1].LogRate(own.Time, own.X));

    public static double LogSurvival(double time, double[] x, DenseHazard[] causes) => -causes.Sum(cause => cause.Cumulative(time, x));

    // Logs keep these finite where a coefficient on its way to infinity is offset by the baseline.
    private double Cumulative(double time, double[] x) =>
        Math.Exp(
            DenseLikelihood.Dot(x, Beta)
                + (splines is null ? Baseline[1] * Math.Log(time / Baseline[0]) : Math.Log(splines.Integral(Math.Max(time, Knots[0]))))
        );

    private double LogRate(double time, double[] x) =>
        DenseLikelihood.Dot(x, Beta)
        + (splines is null ? Math.Log(Baseline[1] / time) + (Baseline[1] * Math.Log(time / Baseline[0])) : Math.Log(splines.At(time)));
}
