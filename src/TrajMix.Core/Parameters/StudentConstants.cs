using MathNet.Numerics;

namespace TrajMix.Core;

/// <summary>
/// c(n) = log Γ((ν+n)/2) − log Γ(ν/2) − (n/2) log(ν/2), by which the t density's constant exceeds the normal one,
/// and its derivative in η = 1/ν. A recurrence avoids the cancellation that the direct formula suffers at large ν.
/// </summary>
internal sealed class StudentConstants(int largestCount)
{
    private const double SeriesLimit = 0.025;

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

    private static (double Value, double Slope) First(double eta)
    {
        if (eta < SeriesLimit)
        {
            // The difference of two Stirling series; the next term is below 4e-15.
            double square = eta * eta;
            return (eta * (-0.25 + (square * ((1.0 / 24) + (square * (-0.05 + (square * 17 / 112)))))),
                -0.25 + (square * (0.125 + (square * (-0.25 + (square * 17 / 16))))));
        }
        double x = 0.5 / eta;
        return (SpecialFunctions.GammaLn(x + 0.5) - SpecialFunctions.GammaLn(x) - (0.5 * Math.Log(x)),
            -2 * x * x * (SpecialFunctions.DiGamma(x + 0.5) - SpecialFunctions.DiGamma(x) - (0.5 / x)));
    }
}
