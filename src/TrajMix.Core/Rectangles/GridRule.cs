using MathNet.Numerics;

namespace TrajMix.Core;

/// <summary>
/// Integrates over the few factors v that link otherwise independent cells, by the trapezoid rule. As a function of v the
/// integrand is a mixture of normal densities with precision K = I + Λ′Λ. So a grid of spacing h in K's metric has a relative error
/// near 2 exp(−2π²/h²) for any bounds, which Gauss–Hermite cannot promise when random effects dwarf the errors.
/// </summary>
internal sealed class GridRule(StandardForm form, PointSums sums, int capacity)
{
    private const int MostFactors = 4;

    private readonly double[] remaining = new double[capacity],
        offsets = new double[capacity];
    private readonly double[] factor = new double[MostFactors * MostFactors],
        axes = new double[MostFactors * MostFactors];
    private readonly double[] mode = new double[MostFactors],
        displacement = new double[MostFactors],
        steps = new double[MostFactors];
    private double radius,
        logCellVolume,
        scale,
        reference;

    public int Rank { get; private set; }

    /// <summary>Puts the rectangle in factor form. Returns false if the grid would need more points than allowed.</summary>
    public bool TryPrepare(Rectangle rectangle, Precision precision, double mostPoints)
    {
        int c = rectangle.Count;
        for (int i = 0; i < c; i++)
            (form.Cells[i], form.Units[i]) = (i, Math.Sqrt(c == 1 ? rectangle.Covariance[0] : rectangle.OwnVariance[i]));
        form.Standardise(rectangle);
        if (!FindLoadings(c))
            return false;

        double logTolerance = -Math.Log(precision.Tolerance),
            spacing = Math.PI * Math.Sqrt(2 / logTolerance);
        radius = Math.Sqrt(2 * logTolerance) + (0.2 * (Rank - 2));
        for (int a = 0; a < Rank; a++)
            for (int b = 0; b <= a; b++)
            {
                factor[(a * Rank) + b] = a == b ? 1 : 0;
                for (int i = 0; i < c; i++)
                    factor[(a * Rank) + b] += form.Loadings[(i * c) + a] * form.Loadings[(i * c) + b];
            }
        Dense.Cholesky(factor, Rank);

        // Axis a is h times column a of the factor's inverse transpose, so it moves only the factors up to a.
        double points = 1;
        logCellVolume = 0;
        for (int a = 0; a < Rank; a++)
        {
            Span<double> axis = axes.AsSpan(a * MostFactors, Rank);
            axis.Clear();
            axis[a] = spacing;
            Dense.SolveUpper(factor, axis);
            logCellVolume += Math.Log(axis[a]) - Constants.LogSqrt2Pi;
            points *= (2 - (0.3 * a)) * radius / axis[a];
        }
        return points <= mostPoints;
    }

    /// <summary>Adds the points, each weighted relative to <paramref name="bound"/>.</summary>
    public void Integrate(Saddle saddle, double boundScale, double bound)
    {
        (scale, reference) = (boundScale, bound - logCellVolume);
        for (int a = 0; a < Rank; a++)
        {
            mode[a] = 0;
            for (int i = 0; i < form.Count; i++)
                mode[a] += form.Loadings[(i * form.Count) + a] * saddle.Means[i];
        }
        Sweep(Rank - 1, radius * radius);
    }

    // A pivoted Cholesky factor of the excess covariance, whose rank is at most the number of random effects.
    private bool FindLoadings(int c)
    {
        double largest = 1;
        for (int i = 0; i < c; i++)
            largest = Math.Max(largest, remaining[i] = form.Excess[(i * c) + i]);
        for (Rank = 0; ; Rank++)
        {
            int pivot = 0;
            for (int i = 1; i < c; i++)
                pivot = remaining[i] > remaining[pivot] ? i : pivot;
            if (Rank == c || remaining[pivot] < 1e-11 * largest)
                return true;
            if (Rank == MostFactors)
                return false;
            double root = Math.Sqrt(remaining[pivot]);
            for (int i = 0; i < c; i++)
            {
                double loading =
                    (form.Excess[(i * c) + pivot] - Dense.Dot(form.Loadings.AsSpan(i * c, Rank), form.Loadings.AsSpan(pivot * c))) / root;
                form.Loadings[(i * c) + Rank] = loading;
                remaining[i] -= loading * loading;
            }
        }
    }

    // Visits the grid within the radius of the mode. The integrand falls at least as fast as a standard normal, so the rest is negligible.
    private void Sweep(int axis, double room)
    {
        if (axis < 0)
        {
            AddPoints(0, Wide.Select(Wide.Indices < 1, 1, 0));
            return;
        }
        double start = 0,
            step = axes[(axis * MostFactors) + axis],
            reach = Math.Sqrt(Math.Max(room, 0));
        for (int a = axis + 1; a < Rank; a++)
            start += steps[a] * axes[(a * MostFactors) + axis];
        double first = Math.Ceiling((-reach - start) / step),
            last = Math.Floor((reach - start) / step);
        if (axis == 0)
        {
            SweepLine(mode[0] + start, step, first, last);
            return;
        }
        for (steps[axis] = first; steps[axis] <= last; steps[axis]++)
        {
            displacement[axis] = start + (steps[axis] * step);
            Sweep(axis - 1, room - (displacement[axis] * displacement[axis]));
        }
    }

    // The first axis has the most points, so it runs across the lanes.
    private void SweepLine(double origin, double step, double first, double last)
    {
        for (double k = first; k <= last; k += Wide.Lanes)
            AddPoints(origin + (step * (Wide.Indices + k)), 1);
    }

    private void AddPoints(Wide leading, Wide inUse)
    {
        int c = form.Count;
        Wide squares = leading * leading;
        offsets.AsSpan(0, c).Clear();
        for (int a = 1; a < Rank; a++)
        {
            double v = mode[a] + displacement[a];
            squares += v * v;
            for (int i = 0; i < c; i++)
                offsets[i] += form.Loadings[(i * c) + a] * v;
        }

        Wide exponent = -0.5 * squares;
        var mantissas = new WideLogProduct();
        TruncatedNormal cell = default;
        for (int i = 0; i < c; i++)
        {
            Wide t = Rank == 0 ? 0 : (form.Loadings[i * c] * leading) + offsets[i];
            cell.Set((scale * form.Upper[i]) - t, scale * form.Width[i]);
            mantissas.Multiply(cell.Mantissa);
            exponent += cell.Exponent;
            squares += (cell.Mean * cell.Mean) + cell.Variance;
            sums.Means[i] = t + cell.Mean;
            sums.Variances[i] = cell.Variance;
        }
        sums.Add(c, inUse * mantissas.TimesExp(exponent - reference), squares - (c + Rank));
    }
}
