namespace TrajMix.Core;

/// <summary>
/// One class's damped exponential R = LL′ on a schedule, as L⁻¹ and the whitened derivatives L⁻¹ dR L⁻ᵀ. L is triangular, so a subject
/// who leaves early has their leading blocks. The triangles are packed by rows.
/// </summary>
internal sealed class ScheduleFactor
{
    private readonly Schedule schedule;
    private readonly SerialShape serial;
    private readonly int s;
    private readonly double[] known,
        logGaps,
        logCorrelations,
        scales,
        covariance,
        inverse,
        work,
        row;

    public ScheduleFactor(Schedule schedule, KernelShape shape)
    {
        (this.schedule, serial, s) = (schedule, shape.Serial, schedule.Visits);
        known = new double[serial.Parameters + shape.VarianceColumns];
        Array.Fill(known, double.NaN);
        (logGaps, logCorrelations, Whitener) = (new double[Place(s)], new double[Place(s)], new double[Place(s)]);
        (covariance, inverse, work) = (new double[s * s], new double[s * s], new double[s * s]);
        (scales, row, LogDeterminants) = (new double[s], new double[s], new double[s + 1]);
        Slopes = Array.ConvertAll(known, _ => new double[Place(s)]);
        LogDeterminantSlopes = Array.ConvertAll(known, _ => new double[s + 1]);
        for (int i = 0; i < s; i++)
            for (int j = 0; j < i; j++)
                logGaps[Place(i) + j] = Math.Max(Math.Log(schedule.Times[i] - schedule.Times[j]), -1e300);
    }

    /// <summary>L⁻¹.</summary>
    public double[] Whitener { get; }

    /// <summary>log|R|, by the number of visits. It is NaN from the first visit at which R is not positive definite.</summary>
    public double[] LogDeterminants { get; }

    /// <summary>For each serial and then variance parameter, L⁻¹ dR L⁻ᵀ with its diagonal halved.</summary>
    public double[][] Slopes { get; }

    public double[][] LogDeterminantSlopes { get; }

    /// <summary>Brings it up to date with a class, given that class's serial and variance parameters in ψ.</summary>
    public void Set(ClassCoefficients c, ReadOnlySpan<double> parameters)
    {
        if (parameters.SequenceEqual(known))
            return;
        parameters.CopyTo(known);
        FormCovariance(c);
        Invert();
        for (int parameter = 0; parameter < known.Length; parameter++)
        {
            for (int i = 0; i < s; i++)
                for (int j = 0; j <= i; j++)
                    work[(i * s) + j] = work[(j * s) + i] = covariance[(i * s) + j] * LogSlope(c.Serial, parameter, i, j);
            Whiten(Slopes[parameter], LogDeterminantSlopes[parameter]);
        }
    }

    private static int Place(int row) => row * (row + 1) / 2;

    // As in DenseRoute.
    private void FormCovariance(ClassCoefficients c)
    {
        double gamma = Math.Max(c.Serial.Gamma.Value, 1e-200);
        for (int i = 0; i < s; i++)
        {
            double logW = 0;
            for (int column = 0; column < c.Variance.Length; column++)
                logW += c.Variance[column] * schedule.Variance(column)[i];
            scales[i] = Math.Exp(logW);
            for (int j = 0; j < i; j++)
            {
                double log = logCorrelations[Place(i) + j] = -c.Serial.First.Value * Math.Exp(gamma * logGaps[Place(i) + j]);
                covariance[(i * s) + j] = scales[i] * scales[j] * (1 - c.Serial.Nugget.Value) * (log < -300 ? 0 : Math.Exp(log));
            }
            covariance[(i * s) + i] = scales[i] * scales[i];
        }
    }

    private double LogSlope(SerialCoefficients c, int parameter, int i, int j)
    {
        if (parameter >= serial.Parameters)
            return schedule.Variance(parameter - serial.Parameters)[i] + schedule.Variance(parameter - serial.Parameters)[j];
        return parameter switch
        {
            _ when i == j => 0,
            0 => logCorrelations[Place(i) + j],
            SerialShape.Damping => logCorrelations[Place(i) + j] * logGaps[Place(i) + j] * c.Gamma.Slope,
            _ => c.Nugget.Slope / (c.Nugget.Value - 1),
        };
    }

    private void Invert()
    {
        covariance.CopyTo(work, 0);
        Dense.Cholesky(work, s);
        Array.Clear(inverse);
        for (int i = 0; i < s; i++)
        {
            double pivot = work[(i * s) + i] > 0 ? work[(i * s) + i] : double.NaN;
            Span<double> own = inverse.AsSpan(i * s, i + 1);
            own[i] = 1;
            for (int j = 0; j < i; j++)
                Dense.AddScaled(own, -work[(i * s) + j], inverse.AsSpan(j * s, j + 1));
            Dense.Scale(own, 1 / pivot);
            own.CopyTo(Whitener.AsSpan(Place(i)));
            LogDeterminants[i + 1] = LogDeterminants[i] + (2 * Math.Log(pivot));
        }
    }

    // The derivative of R is in the work matrix.
    private void Whiten(double[] slopes, double[] traces)
    {
        for (int i = 0; i < s; i++)
        {
            for (int j = 0; j <= i; j++)
                row[j] = Dense.Dot(inverse.AsSpan(i * s, i + 1), work.AsSpan(j * s));
            for (int j = 0; j <= i; j++)
                slopes[Place(i) + j] = Dense.Dot(inverse.AsSpan(j * s, j + 1), row);
            traces[i + 1] = traces[i] + slopes[Place(i) + i];
            slopes[Place(i) + i] *= 0.5;
        }
    }
}
