using System.Numerics;
using static TrajMix.Core.Strips;

namespace TrajMix.Core;

/// <summary>
/// Genz's transform for any covariance: each cell in turn is drawn within its bounds, given the earlier ones, at the points of a fixed
/// lattice. The draws are tilted towards the <see cref="Saddle"/>, which bounds the weights. The last cell is integrated exactly.
/// </summary>
internal sealed class LatticeRule(StandardForm form, PointSums sums, int capacity, WideArena arena)
{
    private const double GoldenRatio = 0.6180339887498949;
    private const int Block = PointSums.Block;

    private readonly WideMatrix draws = arena.Matrix(capacity, Block);
    private readonly TruncatedNormals cells = new(Math.Max(Block, (capacity / Wide.Lanes) + 1), arena),
        leading = new(Block, arena);
    private readonly double[] tilts = new double[capacity],
        variances = new double[capacity],
        centers = new double[capacity];

    /// <summary>
    /// Puts the rectangle in Cholesky form, taking at each step the cell that is least likely to be within its bounds when the
    /// earlier ones are at their truncated means (Gibson, Glasbey and Elston). Returns false if the covariance is singular.
    /// </summary>
    public bool TryPrepare(Rectangle rectangle, double scale)
    {
        int c = rectangle.Count;
        double[] factor = form.Loadings;
        int[] order = form.Cells;
        for (int i = 0; i < c; i++)
            (order[i], variances[i], centers[i]) = (i, rectangle.Covariance[(i * c) + i], 0);

        for (int i = 0; i < c; i++)
        {
            (int next, double mean) = LeastLikely(rectangle, scale, i);
            (order[i], order[next], variances[i], variances[next], centers[i], centers[next]) = (
                order[next],
                order[i],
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
                    (rectangle.Covariance[(order[later] * c) + order[i]] - Dense.Dot(factor.AsSpan(later * c, i), factor.AsSpan(i * c)))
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

    /// <summary>Adds the points for one lane of the saddle, each weighted relative to <paramref name="bound"/>.</summary>
    public void Integrate(Saddle saddle, int lane, double scale, double bound, int points, bool smooth)
    {
        int c = form.Count;
        double[] generator = Lattice.Generator(points, c - 1, smooth);
        Array.Clear(tilts);
        for (int i = 1; i < c; i++)
            Dense.AddScaled(tilts, saddle.Means.Lane(i, lane), form.Loadings.AsSpan(i * c, i));

        for (int first = 0; first < points; first += Block * Wide.Lanes)
        {
            for (int k = 0; k < Block; k++)
                (sums.Exponents[k], sums.Products[k], sums.ExcessLengths[k]) = (-bound, 1.0 / points, -c);
            for (int i = 0; i < c; i++)
            {
                // The first cell's law is the same at every point.
                TruncatedNormals own = i == 0 ? leading : cells;
                Confine(i, scale, i > 0 || first == 0 ? own : null);
                sums.Multiply(own, 0, Block);
                if (i < c - 1)
                    Draw(own, i, first, generator[i], smooth);
                else
                    draws.Row(i).SetScaled(1, cells.Means, Block);
                sums.Means.Row(i).AddScaled(1, draws.Row(i), Block);
                sums.ExcessLengths.AddProducts(draws.Row(i), draws.Row(i), Block);
            }
            sums.Variances.Row(c - 1).SetScaled(1, cells.Variances, Block);
            sums.ExcessLengths.AddScaled(1, cells.Variances, Block);
            sums.Add(c, c - 1, Block);
        }
    }

    // Cell i's shift by the earlier draws, and its law within its bounds unless that is known.
    private void Confine(int i, double scale, TruncatedNormals? law)
    {
        WideVector shifts = sums.Means.Row(i);
        shifts.Clear(Block);
        for (int j = 0; j < i; j++)
            shifts.AddScaled(form.Loadings[(i * form.Count) + j], draws.Row(j), Block);
        if (law is null)
            return;
        for (int k = 0; k < Block; k++)
            (law.Uppers[k], law.Widths[k]) = ((scale * form.Upper[i]) - tilts[i] - shifts[k], scale * form.Width[i]);
        law.Set(Block, TruncatedNormals.IsFinite(form.Width[i]));
    }

    // Coordinate i of the lattice points is shifted off the faces, and made periodic by a tent or a quintic.
    private void Draw(TruncatedNormals law, int i, int first, double generator, bool smooth)
    {
        Span<Strip> x = draws.Row(i).AsStrips(Block),
            jacobians = sums.Products.AsStrips(Block),
            exponents = sums.Exponents.AsStrips(Block);
        for (int k = 0; k < x.Length; k++)
        {
            Strip u = ((Strip.Indices + All(first + (k * Strip.Count))) * generator) + All((i + 1) * GoldenRatio);
            u -= Vector.Floor(u);
            Strip y = u * (Strip.One - u);
            x[k] = smooth ? u * u * u * All(10).Plus(u, All(-15).Plus(u, All(6))) : Strip.One - Vector.Abs(u + u - Strip.One);
            if (smooth)
                jacobians[k] *= 30 * y * y;
        }
        law.Quantiles(draws.Row(i), Block);
        Strip tilt = All(tilts[i]);
        for (int k = 0; k < x.Length; k++)
        {
            x[k] += tilt;
            exponents[k] = exponents[k].Plus(tilt, (0.5 * tilt) - x[k]);
        }
    }

    private (int Place, double Mean) LeastLikely(Rectangle rectangle, double scale, int first)
    {
        int left = rectangle.Count - first,
            count = (left + Wide.Lanes - 1) / Wide.Lanes;
        Span<double> uppers = cells.Uppers.AsDoubles(count * Wide.Lanes),
            widths = cells.Widths.AsDoubles(count * Wide.Lanes);
        if (left == 1)
            return (first, 0);
        uppers.Clear();
        widths.Fill(TruncatedNormals.Open);
        bool hasIntervals = false;
        for (int k = 0, i = first; k < left; k++, i++)
        {
            double spread = Math.Sqrt(Math.Max(variances[i], 1e-300));
            uppers[k] = ((scale * rectangle.Upper[form.Cells[i]]) - centers[i]) / spread;
            widths[k] = scale * rectangle.Width[form.Cells[i]] / spread;
            hasIntervals |= TruncatedNormals.IsFinite(widths[k]);
        }
        cells.Set(count, hasIntervals);
        WideMath.AddLogs(cells.Mantissas, cells.Exponents, count);

        // The margin keeps rounding from deciding between cells that are alike.
        ReadOnlySpan<double> logs = cells.Exponents.AsDoubles(left);
        int choice = 0;
        for (int k = 1; k < left; k++)
            choice = logs[k] < logs[choice] - 1e-9 ? k : choice;
        return (first + choice, cells.Means.AsDoubles(left)[choice]);
    }
}
