namespace TrajMix.Core;

/// <summary>
/// Finds the mode of the factors v of a rectangle in factor form, where v = Λ′g and g_i is the mean of e_i given its bounds and v.
/// It keeps a grid's points where they count, however far into the tails the rectangle lies. The cells go across the lanes.
/// </summary>
internal sealed class FactorMode(StandardForm form, int capacity, WideArena arena)
{
    public const int MostFactors = 4;
    private const int MostSteps = 60;

    // A grid needs its centre only roughly.
    private const double Tolerance = 0.03;

    private readonly TruncatedNormals cells = new((capacity / Wide.Lanes) + 1, arena);
    private readonly double[] mode = new double[MostFactors],
        gradient = new double[MostFactors],
        step = new double[MostFactors],
        curvature = new double[MostFactors * MostFactors];
    private int rank;

    public double this[int factor] => mode[factor];

    private int Vectors => (form.Count + Wide.Lanes - 1) / Wide.Lanes;

    /// <summary>Forgets the last solution, which is otherwise the next one's starting point.</summary>
    public void Reset(int factors)
    {
        rank = factors;
        mode.AsSpan().Clear();
    }

    /// <summary>Solves for the bounds times a scale, and returns the log of the integrand there.</summary>
    public double Solve(double scale)
    {
        double error = Gradient(scale);
        for (int round = 0; round < MostSteps && error > Tolerance * Tolerance; round++)
        {
            NewtonStep();
            double next,
                length = 1;
            for (Move(1); !((next = Gradient(scale)) < error) && length > 1e-6;)
                Move(-(length /= 2));
            if (!(next < error))
                break;
            error = next;
        }
        WideMath.AddLogs(cells.Mantissas, cells.Exponents, Vectors);
        double log = 0;
        foreach (double own in cells.Exponents.AsDoubles(form.Count))
            log += own;
        for (int a = 0; a < rank; a++)
            log -= 0.5 * mode[a] * mode[a];
        return log;
    }

    private void Move(double length)
    {
        for (int a = 0; a < rank; a++)
            mode[a] += length * step[a];
    }

    // Returns its squared length.
    private double Gradient(double scale)
    {
        int c = form.Count;
        for (int k = 0; k < Vectors; k++)
        {
            Wide upper = scale * Wide.LoadAt(form.Upper, k * Wide.Lanes);
            for (int a = 0; a < rank; a++)
                upper = upper.Plus(-mode[a], Wide.LoadAt(form.FactorLoadings(a), k * Wide.Lanes));
            (cells.Uppers[k], cells.Widths[k]) = (upper, scale * Wide.LoadAt(form.Width, k * Wide.Lanes));
        }
        cells.Set(Vectors, form.HasFiniteWidths);
        double squares = 0;
        for (int a = 0; a < rank; a++)
        {
            gradient[a] = Dense.Dot(cells.Means.AsDoubles(c), form.FactorLoadings(a)) - mode[a];
            squares += gradient[a] * gradient[a];
        }
        return squares;
    }

    // The curvature is I + Λ′KΛ, with K = 1 − variance.
    private void NewtonStep()
    {
        ReadOnlySpan<double> variances = cells.Variances.AsDoubles(form.Count);
        for (int a = 0; a < rank; a++)
            for (int b = 0; b <= a; b++)
            {
                ReadOnlySpan<double> left = form.FactorLoadings(a),
                    right = form.FactorLoadings(b);
                double sum = a == b ? 1 : 0;
                for (int i = 0; i < variances.Length; i++)
                    sum += (1 - variances[i]) * left[i] * right[i];
                curvature[(a * rank) + b] = sum;
            }
        if (rank == 1)
        {
            step[0] = gradient[0] / curvature[0];
            return;
        }
        gradient.CopyTo(step, 0);
        Dense.Cholesky(curvature, rank);
        Dense.Solve(curvature, step.AsSpan(0, rank));
    }
}
