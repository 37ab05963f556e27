namespace TrajMix.Core;

/// <summary>
/// c(n) = log Γ((ν+n)/2) − log Γ(ν/2) − (n/2) log(ν/2), by which the t density's constant exceeds the normal one,
/// and its derivative in η = 1/ν. A recurrence avoids the cancellation that the direct formula suffers at large ν.
/// </summary>
internal sealed class StudentConstants(int largestCount)
{
    private const double SeriesLimit = 40;

    public double[] Values { get; } = new double[largestCount + 2];

    public double[] Slopes { get; } = new double[largestCount + 2];

    public void Set(double eta)
    {
        (Values[1], Slopes[1]) = First(eta);
        for (int n = 0; n + 2 < Values.Length; n++)
        {
            Values[n + 2] = Values[n] + Math.Log(1 + (n * eta));
            Slopes[n + 2] = Slopes[n] + (n / (1 + (n * eta)));
        }
    }

    // c(1) by the difference of two Stirling series, whose next term is below 4e-15, after Γ(x + 1) = xΓ(x) has raised ν far enough.
    private static (double Value, double Slope) First(double eta)
    {
        double nu = 1 / eta,
            raised = nu,
            product = 1,
            nuSlope = 0;
        for (; raised < SeriesLimit; raised += 2)
        {
            product *= raised / (raised + 1);
            nuSlope += 1 / (raised * (raised + 1));
        }
        double x = 1 / raised,
            square = x * x;
        double value = x * (-0.25 + (square * ((1.0 / 24) + (square * (-0.05 + (square * 17 / 112))))));
        double slope = -0.25 + (square * (0.125 + (square * (-0.25 + (square * 17 / 16)))));
        return (value + Math.Log(product * Math.Sqrt(raised / nu)), nu * nu * ((slope * square) - nuSlope - (0.5 * (x - (1 / nu)))));
    }
}
