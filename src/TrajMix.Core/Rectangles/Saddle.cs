namespace TrajMix.Core;

/// <summary>
/// Finds Botev's minimax tilt for a rectangle in Cholesky form, by solving t = E·g(t). E is the excess covariance, and g_i the mean of
/// e_i given its bounds and t_i. The tilt keeps a lattice's points where they count, however far into the tails the rectangle lies.
/// Each lane has the bounds at another scale.
/// </summary>
internal sealed class Saddle(StandardForm form, int capacity, WideArena arena)
{
    private const int MostSteps = 60;

    private readonly TruncatedNormals cells = new(capacity, arena);
    private readonly WideVector t = arena.Vector(capacity),
        residual = arena.Vector(capacity),
        step = arena.Vector(capacity),
        roots = arena.Vector(capacity),
        solved = arena.Vector(capacity),
        scratch = arena.Vector(capacity);
    private readonly WideMatrix matrix = arena.Matrix(capacity, capacity);

    /// <summary>g at the solution.</summary>
    public WideVector Means => cells.Means;

    public WideVector Variances => cells.Variances;

    /// <summary>Solves for the bounds times these scales, and returns the log of an upper bound on every weight.</summary>
    public Wide Solve(Wide scales, double tolerance)
    {
        int c = form.Count;
        t.Clear(c);
        Wide error = Residual(scales),
            length = 0;
        for (int round = 0; round < MostSteps && Unsettled(error, tolerance, round == 0 ? 1 : length); round++)
        {
            NewtonStep(c);
            t.AddScaled(length = 1, step, c);
            Wide next = Residual(scales);

            // A lane that has settled may rise by rounding, and needs no shorter step.
            Wide allowed = Wide.Max(error, tolerance * tolerance);
            for (Wide back; ((back = Wide.Select(next < allowed, 0, 0.5 * length)) > 1e-6).Any; next = Residual(scales))
            {
                t.AddScaled(-back, step, c);
                length -= back;
            }
            error = next;
        }
        Wide logs = cells.Exponents.Sum(c) - (0.5 * t.Dot(Means, c));
        var mantissas = new WideLogProduct();
        for (int i = 0; i < c; i++)
            mantissas.Multiply(cells.Mantissas[i]);
        return logs + mantissas.Value;
    }

    // A lane whose step had to be cut to nothing can go no further.
    private static bool Unsettled(Wide error, double tolerance, Wide length) =>
        (Wide.Select(length > 4e-6, error, 0) > tolerance * tolerance).Any;

    // Updates g and its variance at t, and returns the squared length of t − Eg.
    private Wide Residual(Wide scales)
    {
        int c = form.Count;
        for (int i = 0; i < c; i++)
            (cells.Uppers[i], cells.Widths[i]) = ((scales * form.Upper[i]) - t[i], scales * form.Width[i]);
        cells.Set(c, form.HasFiniteWidths);
        for (int i = 0; i < c; i++)
            residual[i] = t[i] - Means.Dot(form.Excess.AsSpan(i * c, c));
        return residual.Dot(residual, c);
    }

    // g′ = −K with K = 1 − variance, so the Jacobian is I + EK. Its symmetric form I + √K E √K is positive definite.
    private void NewtonStep(int c)
    {
        for (int i = 0; i < c; i++)
        {
            roots[i] = Wide.Sqrt(1 - Variances[i]);
            matrix.Row(i).Clear(i + 1);
            matrix.Row(i).AddScaled(roots[i], form.Excess.AsSpan(i * c, i + 1));
            matrix.Row(i).SetProducts(matrix.Row(i), roots, i + 1);
            matrix[i, i] += 1;
        }
        solved.SetProducts(roots, residual, c);
        WideCholesky.SolveSmall(matrix, c, solved, scratch);
        solved.SetProducts(solved, roots, c);
        for (int i = 0; i < c; i++)
            step[i] = solved.Dot(form.Excess.AsSpan(i * c, c)) - residual[i];
    }
}
