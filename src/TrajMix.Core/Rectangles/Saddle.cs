namespace TrajMix.Core;

/// <summary>
/// Finds where a rectangle's probability is concentrated, by solving t = E·g(t). E is the excess covariance, and g_i the mean
/// of e_i given its bounds and t_i. In factor form this gives the mode of the factors, and in Cholesky form Botev's minimax
/// tilt. Either keeps a rule's points where they count, however far into the tails the rectangle lies.
/// </summary>
internal sealed class Saddle(StandardForm form, int capacity)
{
    private const int MostSteps = 60;

    private readonly double[] t = new double[capacity + Wide.Lanes],
        means = new double[capacity + Wide.Lanes],
        variances = new double[capacity + Wide.Lanes];
    private readonly double[] residual = new double[capacity],
        step = new double[capacity],
        roots = new double[capacity],
        solved = new double[capacity];
    private readonly double[] matrix = new double[capacity * capacity];
    private double logProbabilities;

    /// <summary>g at the solution.</summary>
    public ReadOnlySpan<double> Means => means.AsSpan(0, form.Count);

    public ReadOnlySpan<double> Shifts => t.AsSpan(0, form.Count);

    /// <summary>Forgets the last solution, which is otherwise the next one's starting point.</summary>
    public void Reset() => Array.Clear(t);

    /// <summary>Solves for the bounds times <paramref name="scale"/>, and returns the log of an upper bound on every weight.</summary>
    public double Solve(double scale, double tolerance)
    {
        int c = form.Count;
        double error = Residual(scale);
        for (int round = 0; round < MostSteps && error > tolerance * tolerance; round++)
        {
            NewtonStep(c);
            Dense.AddScaled(t, 1, step.AsSpan(0, c));
            double next = Residual(scale),
                length = 1;
            for (; !(next < error) && length > 1e-6; next = Residual(scale))
                Dense.AddScaled(t, -(length /= 2), step.AsSpan(0, c));
            if (!(next < error))
                break;
            error = next;
        }
        return logProbabilities - (0.5 * Dense.Dot(Shifts, Means));
    }

    // Updates g and its variance at t, and returns the squared length of t − Eg.
    private double Residual(double scale)
    {
        int c = form.Count;
        TruncatedNormal cell = default;
        Wide logs = 0;
        for (int i = 0; i < c; i += Wide.Lanes)
        {
            cell.Set((scale * Wide.Load(form.Upper.AsSpan(i))) - Wide.Load(t.AsSpan(i)), scale * Wide.Load(form.Width.AsSpan(i)));
            cell.Mean.CopyTo(means.AsSpan(i));
            cell.Variance.CopyTo(variances.AsSpan(i));
            logs += Wide.Select(Wide.Indices < c - i, cell.LogProbability(), 0);
        }
        logProbabilities = logs.Sum();
        for (int i = 0; i < c; i++)
            residual[i] = t[i] - Dense.Dot(form.Excess.AsSpan(i * c, c), means);
        return Dense.Dot(residual.AsSpan(0, c), residual);
    }

    // g′ = −K with K = 1 − variance, so the Jacobian is I + EK. Its symmetric form I + √K E √K is positive definite.
    private void NewtonStep(int c)
    {
        for (int i = 0; i < c; i++)
        {
            roots[i] = Math.Sqrt(1 - variances[i]);
            solved[i] = roots[i] * residual[i];
            for (int j = 0; j <= i; j++)
                matrix[(i * c) + j] = (roots[i] * form.Excess[(i * c) + j] * roots[j]) + (i == j ? 1 : 0);
        }
        Dense.Cholesky(matrix, c);
        Dense.Solve(matrix, solved.AsSpan(0, c));
        for (int i = 0; i < c; i++)
            solved[i] *= roots[i];
        for (int i = 0; i < c; i++)
            step[i] = Dense.Dot(form.Excess.AsSpan(i * c, c), solved) - residual[i];
    }
}
