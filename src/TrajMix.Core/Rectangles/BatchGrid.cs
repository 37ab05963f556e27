using MathNet.Numerics;

namespace TrajMix.Core;

/// <summary>
/// The <see cref="GridRule"/> for a whole batch at once, with a subject in each lane. It serves normal cells that at most one random effect
/// links, where a subject's grid is so short that setting it up alone would cost more than its points do.
/// Cell i is λ_i v + e_i, for standard normals v and e_i.
/// </summary>
internal sealed class BatchGrid(int capacity, WideArena arena)
{
    private const int Block = PointSums.Block,
        MostSteps = 60;

    // On each side of the mode. A subject who needs more does better with its own points across the lanes.
    private const int MostPoints = 24;

    // The centre lies within this of the mode.
    private const double Tolerance = 0.2;

    // No density is left so many standard deviations out.
    private const double Far = 100;

    private readonly TruncatedNormals cells = new(capacity * Block, arena);
    private readonly PointSums sums = new(capacity, arena);
    private readonly WideVector points = arena.Vector(Block),
        uppers = arena.Vector(capacity),
        widths = arena.Vector(capacity),
        loadings = arena.Vector(capacity);
    private bool hasFiniteWidths;

    /// <summary>The most cells in a lane. A lane with fewer is filled up with free ones.</summary>
    public int Count { get; private set; }

    /// <summary>The cells' means, given that all lie within their bounds.</summary>
    public WideVector Means { get; } = arena.Vector(capacity);

    /// <summary>The means of their products.</summary>
    public WideMatrix Products { get; } = arena.Matrix(capacity, capacity);

    /// <summary>1 in the lanes whose Σ λ_i² gives a grid that is short enough, and 0 in the others.</summary>
    public static Wide Suits(Wide links, Precision precision) =>
        Wide.Select(precision.GridRadius * Wide.Sqrt(1 + links) < MostPoints * precision.GridSpacing, 1, 0);

    public void Clear() => (Count, hasFiniteWidths) = (0, false);

    /// <summary>Confines each lane's cell at its own place to (upper − width, upper]. A lane whose place is −1 is left out.</summary>
    public void Put(Wide places, Wide upper, Wide width, Wide loading)
    {
        for (; (places > Count - 1).Any; Count++)
            (uppers[Count], widths[Count], loadings[Count]) = (Far, TruncatedNormals.Open, 0);
        WideMask isFinite = Wide.Select(places < 0, TruncatedNormals.Open, width) < TruncatedNormals.LargestWidth;
        hasFiniteWidths |= isFinite.Any;
        for (int i = 0; i < Count; i++)
        {
            WideMask isOwn = Wide.Same(places, i);
            uppers[i] = Wide.Select(isOwn, upper, uppers[i]);
            widths[i] = Wide.Select(isOwn, Wide.Select(isFinite, width, TruncatedNormals.Open), widths[i]);
            loadings[i] = Wide.Select(isOwn, loading, loadings[i]);
        }
    }

    /// <summary>Returns log P, and sets the moments. Every lane must suit.</summary>
    public Wide Integrate(Precision precision)
    {
        // Where nothing links the cells, the centre alone is exact.
        Wide links = loadings.Dot(loadings, Count),
            step = Wide.Select(links > 0, precision.GridSpacing / Wide.Sqrt(1 + links), Far),
            volume = Wide.Select(links > 0, Constants.InvSqrt2Pi * step, 1);
        (Wide center, Wide reference) = FindMode();
        int last = 0;
        while (((last + 1) * step < precision.GridRadius + Tolerance).Any)
            last++;

        sums.Clear(Count);
        for (int first = -last; first <= last; first += Block)
        {
            int length = Math.Min(Block, last + 1 - first);
            for (int k = 0; k < length; k++)
            {
                Wide point = points[k] = center.Plus(first + k, step);
                (sums.Exponents[k], sums.Products[k]) = ((-0.5 * point * point) - reference, volume);
            }
            Confine(length);
            sums.AddIndependent(cells, Count, length);
        }
        Wide inverse = 1 / sums.Mass;
        for (int i = 0; i < Count; i++)
        {
            Means[i] = inverse * sums.OfCell(i);
            for (int j = 0; j <= i; j++)
                Products[i, j] = Products[j, i] = inverse * sums.OfProduct(Count, i, j);
        }
        return reference + Wide.Log(sums.Mass);
    }

    // Newton's method within a bracket. The curvature is at least 1, so the mode is no further away than the slope is large.
    // It returns the centre, and the log of the integrand there.
    private (Wide Center, Wide Log) FindMode()
    {
        Wide center = 0,
            low = double.NegativeInfinity,
            high = double.PositiveInfinity;
        for (int round = 0; ; round++)
        {
            points[0] = center;
            Confine(1);
            Wide slope = loadings.Dot(cells.Means, Count) - center,
                curvature = 1;
            WideMask moves = Wide.Abs(slope) > Tolerance;
            if (!moves.Any || round == MostSteps)
                break;
            for (int i = 0; i < Count; i++)
                curvature = curvature.Plus(1 - cells.Variances[i], loadings[i] * loadings[i]);
            (low, high) = (Wide.Select(slope > 0, center, low), Wide.Select(slope < 0, center, high));
            Wide next = center + (slope / curvature),
                middle = 0.5 * (low + high);
            center = Wide.Select(moves, Wide.Select(next > low, Wide.Select(next < high, next, middle), middle), center);
        }
        var mantissas = new WideLogProduct();
        for (int i = 0; i < Count; i++)
            mantissas.Multiply(cells.Mantissas[i]);
        return (center, mantissas.Value + cells.Exponents.Sum(Count) - (0.5 * center * center));
    }

    private void Confine(int length)
    {
        for (int i = 0; i < Count; i++)
        {
            (WideVector shifts, WideVector bounds, Wide upper) = (sums.Means.Row(i), cells.Uppers.From(i * length), uppers[i]);
            shifts.SetScaled(loadings[i], points, length);
            for (int k = 0; k < length; k++)
                bounds[k] = upper - shifts[k];
            for (int k = 0; k < length && hasFiniteWidths; k++)
                cells.Widths[(i * length) + k] = widths[i];
        }
        cells.Set(Count * length, hasFiniteWidths);
    }
}
