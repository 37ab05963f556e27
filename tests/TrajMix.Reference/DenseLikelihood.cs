using MathNet.Numerics;

namespace TrajMix.Reference;

/// <summary>The likelihood as the papers write it: each subject's full covariance, formed and factored in plain scalar code.</summary>
public static class DenseLikelihood
{
    public static double LogLikelihood(IEnumerable<DenseSubject> subjects, DenseClass[] classes, DenseSerial serial) =>
        subjects.Sum(subject => subject.Weight * LogSumExp(LogJoint(subject, classes, serial)));

    /// <summary>log(w_g f_g) for each class, given that the subject was free of the event at its entry.</summary>
    public static double[] LogJoint(DenseSubject subject, DenseClass[] classes, DenseSerial serial)
    {
        double[] logits = Array.ConvertAll(classes, own => Dot(own.Logit, subject.Membership));
        DenseFollowUp? followUp = subject.FollowUp;
        double Entering(DenseClass own) => followUp is null ? 0 : DenseHazard.LogSurvival(followUp.Entry, followUp.X, own.Hazards);
        double logTotal = LogSumExp([.. classes.Select((own, g) => logits[g] + Entering(own))]);
        double Given(DenseClass own) =>
            LogDensity(Transformed(subject, own), own, serial)
            + subject.Values.Sum(value => value.Bounds is null && TransformOf(value, own) is { } h ? Math.Log(h.Slope(value.Y)) : 0)
            + (followUp is null ? 0 : DenseHazard.LogDensity(followUp, own.Hazards));
        return [.. classes.Select((own, g) => (subject.Group ?? g) == g ? logits[g] - logTotal + Given(own) : double.NegativeInfinity)];
    }

    /// <summary>The subject with its values and their bounds on the scale of the model.</summary>
    public static DenseSubject Transformed(DenseSubject subject, DenseClass own) =>
        subject with
        {
            Values = Array.ConvertAll(subject.Values, value =>
                TransformOf(value, own) is not { } h ? value
                : value.Bounds is var (lower, upper) ? value with { Bounds = (h.At(lower), h.At(upper)) }
                : value with { Y = h.At(value.Y) }
            ),
        };

    /// <summary>
    /// The density of the exact values, times the conditional probability that the censored ones are within their bounds.
    /// </summary>
    public static double LogDensity(DenseSubject subject, DenseClass own, DenseSerial serial)
    {
        if (Array.TrueForAll(subject.Values, value => value.Bounds is null))
            return LogDensity(Residuals(subject, own), Covariance(subject, own, serial), own.Df);

        // With the exact values first, the Cholesky factor holds the conditional law of the rest.
        subject = subject with { Values = [.. subject.Values.OrderBy(value => value.Bounds is not null)] };
        int n = subject.Values.Count(value => value.Bounds is null);
        double[] e = Residuals(subject, own)[..n];
        double exact = LogDensity(e, Covariance(subject, own, serial)[..n], own.Df);
        double[][] factor = Covariance(subject, own, serial);
        LogDensity(new double[factor.Length], factor, own.Df);

        double[] means = [.. subject.Values.Select((value, i) => i < n ? 0 : Dot(value.X, own.Beta) + Dot(e, factor[i]))];
        double[] Bounds(double root, Func<(double Lower, double Upper), double> end) =>
            [.. subject.Values.Skip(n).Select((value, i) => root * (end(value.Bounds!.Value) - means[n + i]))];
        double[][] conditional = [.. factor.Skip(n).Select(row => row[n..])];
        return exact
            + Math.Log(
                RectangleReference.OverScale((own.Df + n) / 2, (own.Df + Dot(e, e)) / 2, root =>
                    RectangleReference.Nested(conditional, Bounds(root, bounds => bounds.Lower), Bounds(root, bounds => bounds.Upper))
                )
            );
    }

    public static double[] Residuals(DenseSubject subject, DenseClass own) =>
        Array.ConvertAll(subject.Values, value => value.Y - Dot(value.X, own.Beta));

    /// <summary>The lower triangle of Λ = ZDZ′ + Σ ⊗ WCW, for the values that the subject has.</summary>
    public static double[][] Covariance(DenseSubject subject, DenseClass own, DenseSerial serial)
    {
        DenseVisit[] visits = subject.Visits;
        double[] w = Array.ConvertAll(visits, visit => visit.Variance.Length == 0 ? 1 : Math.Exp(Dot(visit.Variance, own.Variance)));
        double[,] r = new double[visits.Length, visits.Length];
        for (int v = 0; v < visits.Length; v++)
            for (int u = 0; u <= v; u++)
                r[v, u] = r[u, v] = w[v] * w[u] * ErrorCovariance(visits[v], visits[u], u == v, own, serial);

        DenseValue[] values = subject.Values;
        double[][] lambda = new double[values.Length][];
        double[] zd = new double[own.D.Length];
        for (int a = 0; a < values.Length; a++)
        {
            for (int m = 0; m < zd.Length; m++)
                zd[m] = Dot(own.D[m], values[a].Z);
            lambda[a] = new double[a + 1];
            for (int b = 0; b <= a; b++)
                lambda[a][b] =
                    Dot(zd, values[b].Z) + (own.Sigma[values[a].Outcome][values[b].Outcome] * r[values[a].Visit, values[b].Visit]);
        }
        return lambda;
    }

    /// <summary>The normal or t log-density. Both arrays are overwritten: by L⁻¹e, and by the Cholesky factor L.</summary>
    public static double LogDensity(double[] e, double[][] lambda, double df)
    {
        int n = e.Length;
        double logDeterminant = 0;
        for (int i = 0; i < n; i++)
        {
            double[] row = lambda[i];
            for (int j = 0; j < i; j++)
                row[j] = (row[j] - Dot(lambda[j].AsSpan(0, j), row)) / lambda[j][j];
            row[i] = Math.Sqrt(row[i] - Dot(row.AsSpan(0, i), row));
            e[i] = (e[i] - Dot(row.AsSpan(0, i), e)) / row[i];
            logDeterminant += 2 * Math.Log(row[i]);
        }

        double distance = Dot(e, e);
        return double.IsPositiveInfinity(df)
            ? -0.5 * ((n * Math.Log(2 * Math.PI)) + logDeterminant + distance)
            : SpecialFunctions.GammaLn((df + n) / 2)
                - SpecialFunctions.GammaLn(df / 2)
                - (0.5 * ((n * Math.Log(df * Math.PI)) + logDeterminant + ((df + n) * SpecialFunctions.Log1p(distance / df))));
    }

    public static double LogSumExp(double[] logs)
    {
        double largest = logs.Max();
        return largest + Math.Log(logs.Sum(log => Math.Exp(log - largest)));
    }

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    private static DenseTransform? TransformOf(DenseValue value, DenseClass own) => own.Transforms.ElementAtOrDefault(value.Outcome);

    private static double ErrorCovariance(DenseVisit a, DenseVisit b, bool same, DenseClass own, DenseSerial serial)
    {
        if (serial == DenseSerial.Brownian)
            return (own.Kappa * Math.Min(a.Time, b.Time)) + (same ? 1 : 0);
        return same ? 1 : (1 - own.Nugget) * Correlation(a, b, own, serial);
    }

    private static double Correlation(DenseVisit a, DenseVisit b, DenseClass own, DenseSerial serial) =>
        serial switch
        {
            DenseSerial.Ar1 => Math.Pow(own.Phi, Math.Abs(a.Number - b.Number)),
            DenseSerial.Car1 => Math.Pow(own.Phi, Math.Abs(a.Time - b.Time)),
            DenseSerial.Dec => a.Time == b.Time ? 1 : Math.Pow(own.Phi, Math.Pow(Math.Abs(a.Time - b.Time), own.Gamma)),
            _ => 0,
        };
}
