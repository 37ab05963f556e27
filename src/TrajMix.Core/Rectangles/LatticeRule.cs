namespace TrajMix.Core;

/// <summary>
/// Genz's transform for any covariance: each cell in turn is drawn within its bounds, given the earlier ones, at the points of a fixed
/// lattice. The draws are tilted towards the <see cref="Saddle"/>, which bounds the weights. The last cell is integrated exactly.
/// </summary>
internal sealed class LatticeRule(StandardForm form, PointSums sums, int capacity, WideArena arena)
{
    private const double GoldenRatio = 0.6180339887498949;

    private readonly WideVector draws = arena.Vector(capacity);
    private readonly double[] tilts = new double[capacity],
        variances = new double[capacity + Wide.Lanes],
        centers = new double[capacity];
    private readonly double[] uppers = new double[capacity + Wide.Lanes],
        widths = new double[capacity + Wide.Lanes];

    /// <summary>
    /// Puts the rectangle in Cholesky form, taking at each step the cell that is least likely to be within its bounds when the
    /// earlier ones are at their truncated means (Gibson, Glasbey and Elston). Returns false if the covariance is singular.
    /// </summary>
    public bool TryPrepare(Rectangle rectangle, double scale)
    {
        int c = rectangle.Count;
        double[] factor = form.Loadings;
        int[] cells = form.Cells;
        for (int i = 0; i < c; i++)
            (cells[i], variances[i], centers[i]) = (i, rectangle.Covariance[(i * c) + i], 0);

        for (int i = 0; i < c; i++)
        {
            (int next, double mean) = LeastLikely(rectangle, scale, i);
            (cells[i], cells[next], variances[i], variances[next], centers[i], centers[next]) = (
                cells[next],
                cells[i],
                variances[next],
                variances[i],
                centers[next],
                centers[i]
            );
            for (int j = 0; j < i; j++)
                (factor[(i * c) + j], factor[(next * c) + j]) = (factor[(next * c) + j], factor[(i * c) + j]);
            if (!(variances[i] > 0))
                return false;

            form.Units[i] = Math.Sqrt(variances[i]);
            for (int later = i + 1; later < c; later++)
            {
                double loading =
                    (rectangle.Covariance[(cells[later] * c) + cells[i]] - Dense.Dot(factor.AsSpan(later * c, i), factor.AsSpan(i * c)))
                    / form.Units[i];
                factor[(later * c) + i] = loading;
                variances[later] -= loading * loading;
                centers[later] += loading * mean;
            }
            Dense.Scale(factor.AsSpan(i * c, i), 1 / form.Units[i]);
        }
        form.Standardise(rectangle);
        return true;
    }

    /// <summary>Adds the points, each weighted relative to <paramref name="bound"/>.</summary>
    public void Integrate(Saddle saddle, double scale, double bound, int points, bool smooth)
    {
        int c = form.Count;
        double[] generator = Lattice.Generator(points, Math.Max(1, c - 1), smooth);
        Array.Clear(tilts);
        for (int i = 1; i < c; i++)
            Dense.AddScaled(tilts, saddle.Means[i], form.Loadings.AsSpan(i * c, i));

        sums.Variances.Clear(c);
        TruncatedNormal cell = default;
        for (int k = 0; k < points; k += Wide.Lanes)
        {
            Wide exponent = -bound,
                squares = 0,
                jacobian = 1.0 / points;
            var mantissas = new WideLogProduct();
            for (int i = 0; i < c; i++)
            {
                Wide t = draws.Dot(form.Loadings.AsSpan(i * c, i));
                cell.Set((scale * form.Upper[i]) - tilts[i] - t, scale * form.Width[i]);
                mantissas.Multiply(cell.Mantissa);
                Wide x = draws[i] = i == c - 1 ? cell.Mean : tilts[i] + cell.Quantile(Share(k, i, generator[i], smooth, ref jacobian));
                exponent += cell.Exponent + (tilts[i] * ((0.5 * tilts[i]) - x));
                squares = squares.Plus(x, x);
                sums.Means[i] = t + x;
            }
            sums.Variances[c - 1] = cell.Variance;
            sums.Add(c, jacobian * mantissas.TimesExp(exponent), squares + cell.Variance - c);
        }
    }

    // Coordinate i of eight lattice points, shifted off the faces and made periodic by a tent or a quintic.
    private static Wide Share(int first, int i, double generator, bool smooth, ref Wide jacobian)
    {
        Wide u = ((Wide.Indices + first) * generator) + ((i + 1) * GoldenRatio);
        u -= Wide.Floor(u);
        if (!smooth)
            return 1 - Wide.Abs((2 * u) - 1);
        Wide y = u * (1 - u);
        jacobian *= 30 * y * y;
        return u * u * u * (10 + (u * ((6 * u) - 15)));
    }

    private (int Place, double Mean) LeastLikely(Rectangle rectangle, double scale, int first)
    {
        int c = rectangle.Count;
        for (int i = first; i < c + Wide.Lanes; i++)
        {
            double spread = i < c ? Math.Sqrt(Math.Max(variances[i], 1e-300)) : 1;
            uppers[i] = i < c ? ((scale * rectangle.Upper[form.Cells[i]]) - centers[i]) / spread : 0;
            widths[i] = i < c ? scale * rectangle.Width[form.Cells[i]] / spread : TruncatedNormal.Open;
        }

        (int Place, double Mean) choice = (first, 0);
        double least = double.PositiveInfinity;
        TruncatedNormal cell = default;
        for (int i = first; i < c; i += Wide.Lanes)
        {
            cell.Set(Wide.Load(uppers.AsSpan(i)), Wide.Load(widths.AsSpan(i)));
            Wide logs = cell.LogProbability();
            // The margin keeps rounding from deciding between cells that are alike.
            for (int lane = 0; lane < Math.Min(Wide.Lanes, c - i); lane++)
                if (logs[lane] < least - 1e-9)
                    (least, choice) = (logs[lane], (i + lane, cell.Mean[lane]));
        }
        return choice;
    }
}
