using MathNet.Numerics;

namespace TrajMix.Core;

/// <summary>
/// Integrates over the few factors v that link otherwise independent cells, by the trapezoid rule. As a function of v the
/// integrand is a mixture of normal densities with precision K = I + Λ′Λ. So a grid of spacing h in K's metric has a relative error
/// near 2 exp(−2π²/h²) for any bounds, which Gauss–Hermite cannot promise when random effects dwarf the errors.
/// </summary>
internal sealed class GridRule(StandardForm form, PointSums sums, int capacity, WideArena arena)
{
    private const int MostFactors = FactorMode.MostFactors,
        Block = PointSums.Block;

    private readonly TruncatedNormals cells = new(capacity * Block, arena);
    private readonly FactorMode mode = new(form, capacity, arena);
    private readonly WideMatrix points = arena.Matrix(MostFactors, Block);
    private readonly double[] remaining = new double[capacity];
    private readonly double[] factor = new double[MostFactors * MostFactors],
        axes = new double[MostFactors * MostFactors];
    private readonly double[] displacement = new double[MostFactors],
        steps = new double[MostFactors];
    private double radius,
        cellVolume,
        scale,
        reference;
    private int rank,
        waiting;

    /// <summary>Puts the rectangle in factor form. Returns false if the grid would need more points than allowed.</summary>
    public bool TryPrepare(Rectangle rectangle, Precision precision, double mostPoints)
    {
        int c = rectangle.Count;
        for (int i = 0; i < c; i++)
            (form.Cells[i], form.Units[i]) = (i, Math.Sqrt(rectangle.OwnVariance[i]));
        form.Standardise(rectangle);
        if (!FindLoadings(c))
            return false;
        mode.Reset(rank);

        radius = precision.GridRadius + (0.2 * (rank - 1));
        for (int a = 0; a < rank; a++)
            for (int b = 0; b <= a; b++)
                factor[(a * rank) + b] = (a == b ? 1 : 0) + Dense.Dot(form.FactorLoadings(a)[..c], form.FactorLoadings(b));
        Dense.Cholesky(factor, rank);

        // Axis a is h times column a of the factor's inverse transpose, so it moves only the factors up to a.
        double count = cellVolume = 1;
        for (int a = 0; a < rank; a++)
        {
            Span<double> axis = axes.AsSpan(a * MostFactors, rank);
            axis.Clear();
            axis[a] = precision.GridSpacing;
            Dense.SolveUpper(factor, axis);
            cellVolume *= axis[a] * Constants.InvSqrt2Pi;
            count *= (2 - (0.3 * a)) * radius / axis[a];
        }
        return count <= mostPoints;
    }

    /// <summary>Centres the grid for the bounds times a scale, and returns the log of an upper bound on the integrand.</summary>
    public double Center(double boundScale) => mode.Solve(scale = boundScale);

    /// <summary>Adds the points around that centre, each weighted relative to <paramref name="bound"/>.</summary>
    public void Integrate(double bound)
    {
        reference = bound;
        if (rank == 0)
            Queue(0, Wide.Select(Wide.Indices < 1, 1, 0));
        else
            Sweep(rank - 1, radius * radius);
        AddWaiting();
    }

    // A pivoted Cholesky factor of the excess covariance, whose rank is at most the number of random effects.
    private bool FindLoadings(int c)
    {
        double largest = 1;
        for (int i = 0; i < c; i++)
            largest = double.MaxNative(largest, remaining[i] = form.Excess[(i * c) + i]);
        for (rank = 0; ; rank++)
        {
            int pivot = 0;
            for (int i = 1; i < c; i++)
                pivot = remaining[i] > remaining[pivot] ? i : pivot;
            if (rank == c || remaining[pivot] < 1e-11 * largest)
                return true;
            if (rank == MostFactors)
                return false;
            double inverse = 1 / Math.Sqrt(remaining[pivot]);
            Span<double> loadings = form.FactorLoadings(rank);
            for (int i = 0; i < c; i++)
            {
                double loading = form.Excess[(i * c) + pivot];
                for (int a = 0; a < rank; a++)
                    loading -= form.FactorLoadings(a)[i] * form.FactorLoadings(a)[pivot];
                loadings[i] = loading *= inverse;
                remaining[i] -= loading * loading;
            }
            ((Wide)0).CopyTo(loadings[c..]);
        }
    }

    // Visits the grid within the radius of the mode. The integrand falls at least as fast as a standard normal, so the rest is negligible.
    private void Sweep(int axis, double room)
    {
        double start = 0,
            step = axes[(axis * MostFactors) + axis],
            reach = Math.Sqrt(Math.Max(room, 0));
        for (int a = axis + 1; a < rank; a++)
            start += steps[a] * axes[(a * MostFactors) + axis];
        double first = Math.Ceiling((-reach - start) / step),
            last = Math.Floor((reach - start) / step);

        // The first axis has the most points, so it runs across the lanes.
        for (double k = first; k <= last && axis == 0; k += Wide.Lanes)
            Queue(mode[0] + start + (step * (Wide.Indices + k)), cellVolume);
        for (steps[axis] = first; steps[axis] <= last && axis > 0; steps[axis]++)
        {
            displacement[axis] = start + (steps[axis] * step);
            Sweep(axis - 1, room - (displacement[axis] * displacement[axis]));
        }
    }

    private void Queue(Wide leading, Wide weights)
    {
        (points[0, waiting], sums.Products[waiting]) = (leading, weights);
        for (int a = 1; a < rank; a++)
            points[a, waiting] = mode[a] + displacement[a];
        if (++waiting == Block)
            AddWaiting();
    }

    private void AddWaiting()
    {
        (int c, int count) = (form.Count, waiting);
        if (count == 0)
            return;
        waiting = 0;
        for (int k = 0; k < count; k++)
        {
            Wide squares = points.Column(k).Dot(points.Column(k), rank);
            (sums.Exponents[k], sums.ExcessLengths[k]) = ((-0.5 * squares) - reference, squares - (c + rank));
        }
        for (int i = 0; i < c; i++)
            Confine(i, count);
        cells.Set(c * count, form.HasFiniteWidths);
        for (int i = 0; i < c; i++)
            for (int k = 0, place = i * count; k < count; k++, place++)
                sums.ExcessLengths[k] += cells.Variances[place].Plus(cells.Means[place], cells.Means[place]);
        sums.AddIndependent(cells, c, count);
    }

    private void Confine(int i, int count)
    {
        WideVector shifts = sums.Means.Row(i);
        shifts.Clear(count);
        for (int a = 0; a < rank; a++)
            shifts.AddScaled(form.FactorLoadings(a)[i], points.Row(a), count);
        for (int k = 0; k < count; k++)
            (cells.Uppers[(i * count) + k], cells.Widths[(i * count) + k]) = ((scale * form.Upper[i]) - shifts[k], scale * form.Width[i]);
    }
}
