using TrajMix.Core;
using TrajMix.Frames;
using TrajMix.Parameters;

namespace TrajMix.Components;

/// <summary>One class's errors over a frame's visits, in units of Σ and before the variance function.</summary>
internal sealed class ErrorSeries(ModelFrame frame, NaturalClass own)
{
    private readonly SerialCorrelation serial = frame.Specification.Serial;
    private readonly (double Process, double Noise) variances = SerialParameters.Variances(own);

    // κ in the frame's own unit of time.
    private readonly double diffusion = (Diffusion.Kind.Of(own) ?? 0) * frame.Times.Unit;

    /// <summary>The variance at one of the ordered rows.</summary>
    public double Variance(int place) => ProcessVariance(place) + variances.Noise;

    /// <summary>The variance at a time of the frame's <see cref="VisitTimes"/>, which only Brownian motion depends on.</summary>
    public double VarianceAt(double time) => (diffusion > 0 ? diffusion * time : variances.Process) + variances.Noise;

    /// <summary>Turns series of independent normals, one for each outcome, into the errors of the subject whose rows start here.</summary>
    public void Correlate(double[][] series, int start, CounterRandom random)
    {
        if (serial == SerialCorrelation.None)
            return;
        if (serial == SerialCorrelation.Dec)
            FactorWhole(series, start);
        else
            StepForward(series, start);
        if (variances.Noise == 0)
            return;
        foreach (double[] errors in series)
            for (int v = 0; v < errors.Length; v++)
                errors[v] += Math.Sqrt(variances.Noise) * random.NextNormal();
    }

    private double ProcessVariance(int place) => diffusion > 0 ? diffusion * frame.Times.Values[place] : variances.Process;

    private double Gap(int place, int other) => Math.Abs(frame.Times.Values[place] - frame.Times.Values[other]);

    private void StepForward(double[][] series, int start)
    {
        foreach (double[] errors in series)
            errors[0] *= Math.Sqrt(ProcessVariance(start));
        for (int v = 1; v < series[0].Length; v++)
        {
            double gap = Gap(start + v, start + v - 1),
                rho = serial == SerialCorrelation.Brownian ? 1 : Persistence.Across(frame, own, gap),
                innovation = (variances.Process * (1 - (rho * rho))) + (diffusion * gap);
            foreach (double[] errors in series)
                errors[v] = (rho * errors[v - 1]) + (Math.Sqrt(innovation) * errors[v]);
        }
    }

    private void FactorWhole(double[][] series, int start)
    {
        int visits = series[0].Length;
        double[] factor = new double[visits * visits];
        for (int v = 0; v < visits; v++)
            for (int w = 0; w <= v; w++)
                factor[(v * visits) + w] = variances.Process * (v == w ? 1 : Persistence.Across(frame, own, Gap(start + v, start + w)));
        Dense.Cholesky(factor, visits);
        for (int v = visits - 1; v >= 0; v--)
            foreach (double[] errors in series)
                errors[v] = Dense.Dot(factor.AsSpan(v * visits, v + 1), errors);
    }
}
