using MathNet.Numerics;
using static TrajMix.Reference.DenseLikelihood;

namespace TrajMix.Reference;

public enum DenseFamily
{
    Binomial,
    Ordinal,
    Poisson,
    NegativeBinomial,
}

/// <summary>One discrete outcome's law in one class. An outcome without extra zeros has no inflation coefficients.</summary>
public sealed record DenseLaw(DenseFamily Family, bool IsProbit, double[] Thresholds, double Size, double[] Inflation);

/// <summary>One count, or one grade from 0, with its full rows of X and Z. Its outcome is a place among the discrete ones.</summary>
public sealed record DiscreteValue(int Outcome, double Y, double Trials, double[] X, double[] Z, double[] Inflation);

public sealed record MixedSubject(DenseSubject Continuous, DiscreteValue[] Discrete);

/// <summary>β and D cover all outcomes, and Σ the continuous ones.</summary>
public sealed record MixedClass(DenseClass Dense, DenseLaw[] Laws);

/// <summary>The likelihood of any mix of discrete and continuous outcomes, from the textbook's formulas in plain scalar code.</summary>
public static class DiscreteLikelihood
{
    /// <summary>log(w_g f_g) for each class. The tolerance is that of <see cref="NestedKronrod"/>.</summary>
    public static double[] LogJoint(MixedSubject subject, MixedClass[] classes, DenseSerial serial, double tolerance) =>
        [
            .. DenseLikelihood
                .LogJoint(subject.Continuous, Array.ConvertAll(classes, own => own.Dense), serial)
                .Select((log, g) => log + NestedKronrod.LogMean(Factors(subject, classes[g], serial), tolerance)),
        ];

    /// <summary>log p(y) as a function of η.</summary>
    public static Func<double, double> LogProbability(DenseLaw law, double y, double trials, double[] covariates)
    {
        Func<double, double> logCdf = law.IsProbit ? LogNormalCdf : LogLogistic;
        if (law.Family == DenseFamily.Binomial)
        {
            double ways = SpecialFunctions.BinomialLn((int)trials, (int)y);
            return eta => ways + (y > 0 ? y * logCdf(eta) : 0) + (y < trials ? (trials - y) * logCdf(-eta) : 0);
        }
        if (law.Family == DenseFamily.Ordinal)
            return Grade(logCdf, law.Thresholds, (int)y);

        Func<double, double> count = Count(law, y);
        if (law.Inflation.Length == 0)
            return count;
        double extra = 1 / (1 + Math.Exp(-Dot(law.Inflation, covariates))),
            logCounted = LogLogistic(-Dot(law.Inflation, covariates));
        return y > 0 ? eta => logCounted + count(eta) : eta => Math.Log(extra + Math.Exp(logCounted + count(eta)));
    }

    // Given the continuous values, the effects are normal with mean DZ′Λ⁻¹e and covariance D − DZ′Λ⁻¹ZD.
    private static Factor[] Factors(MixedSubject subject, MixedClass own, DenseSerial serial)
    {
        double[] Whitened(double[] vector)
        {
            LogDensity(vector, Covariance(subject.Continuous, own.Dense, serial), double.PositiveInfinity);
            return vector;
        }
        double[] e = Whitened(Residuals(Transformed(subject.Continuous, own.Dense), own.Dense));
        double[][] links = [.. own.Dense.D.Select(row => Whitened([.. subject.Continuous.Values.Select(value => Dot(row, value.Z))]))],
            given = [.. own.Dense.D.Select((row, a) => row.Select((entry, b) => entry - Dot(links[a], links[b])).ToArray())];
        double[] mean = Array.ConvertAll(links, link => Dot(link, e));

        DiscreteValue[] values = subject.Discrete;
        double[][] loadings = Root(values.Length, (a, b) => given.Select((row, m) => values[a].Z[m] * Dot(row, values[b].Z)).Sum());
        return
        [
            .. values.Select((value, i) => new Factor(
                LogProbability(own.Laws[value.Outcome], value.Y, value.Trials, value.Inflation),
                Dot(value.X, own.Dense.Beta) + Dot(value.Z, mean),
                loadings[i]
            )),
        ];
    }

    // Cholesky with pivots, on the covariance of the subject's η. It has only as many columns as that has rank.
    private static double[][] Root(int order, Func<int, int, double> covariance)
    {
        double[][] root = [.. Enumerable.Repeat<double[]>([], order)];
        double Rest(int a, int b) => covariance(a, b) - Dot(root[a], root[b]);
        double negligible = 1e-13 * Enumerable.Range(0, order).Sum(a => covariance(a, a));
        while (order > 0 && Enumerable.Range(0, order).MaxBy(a => Rest(a, a)) is int pivot && Rest(pivot, pivot) > negligible)
            root = [.. root.Select((row, a) => (double[])[.. row, Rest(a, pivot) / Math.Sqrt(Rest(pivot, pivot))])];
        return root;
    }

    private static Func<double, double> Count(DenseLaw law, double y)
    {
        double factorial = SpecialFunctions.GammaLn(y + 1),
            k = law.Size;
        if (law.Family == DenseFamily.Poisson)
            return eta => (y * eta) - Math.Exp(eta) - factorial;
        double ways = SpecialFunctions.GammaLn(y + k) - SpecialFunctions.GammaLn(k) - factorial,
            logSize = Math.Log(k);
        return eta => ways + (k * LogLogistic(logSize - eta)) + (y > 0 ? y * LogLogistic(eta - logSize) : 0);
    }

    // The difference is taken in the tail that keeps its digits.
    private static Func<double, double> Grade(Func<double, double> logCdf, double[] thresholds, int y)
    {
        double Between(double high, double low) => logCdf(high) is var log ? log + Math.Log(1 - Math.Exp(logCdf(low) - log)) : 0;
        if (y == 0 || y == thresholds.Length)
            return y == 0 ? eta => logCdf(thresholds[0] - eta) : eta => logCdf(eta - thresholds[^1]);
        (double lower, double upper) = (thresholds[y - 1], thresholds[y]);
        return eta => eta > lower ? Between(upper - eta, lower - eta) : Between(eta - lower, eta - upper);
    }

    private static double LogLogistic(double x) => Math.Min(x, 0) - SpecialFunctions.Log1p(Math.Exp(-Math.Abs(x)));

    private static double LogNormalCdf(double x)
    {
        if (x > -30)
            return Math.Log(RectangleReference.NormalCdf(x));
        double z = 1 / (x * x);
        return (-0.5 * x * x) - Math.Log(-x * Constants.Sqrt2Pi) + Math.Log(1 - (z * (1 - (3 * z * (1 - (5 * z * (1 - (7 * z))))))));
    }
}
