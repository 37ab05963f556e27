namespace TrajMix.Core;

/// <summary>What one normal integral, relative to its bound, is multiplied by in each of the sums over τ.</summary>
/// <param name="Plain">For the probability.</param>
/// <param name="Root">The same times √τ.</param>
/// <param name="InverseRoot">Times 1/√τ.</param>
/// <param name="Tau">Times τ.</param>
/// <param name="Shape">Times <see cref="LogGammaGrid.ShapeScores"/>.</param>
/// <param name="Sigma">Times log(τ/τ̂).</param>
internal readonly record struct NodeWeights(double Plain, double Root, double InverseRoot, double Tau, double Shape, double Sigma)
{
    public static NodeWeights Normal => new(1, 1, 1, 1, 0, 0);
}

/// <summary>An upper bound on a rectangle's normal probability, as a function of the scale √τ of its limits.</summary>
internal interface IScaledBound
{
    /// <summary>The log of the bound, and two probes that change with the scale wherever the bound's slack does.</summary>
    (Wide Log, Wide Probe, Wide OtherProbe) At(Wide scales);
}

/// <summary>
/// The nodes of a <see cref="LogGammaGrid"/> that matter, each weighted by the bound. The probability relative to that bound changes
/// slowly with √τ. So a dear rule need find it only at the few Gauss nodes of these weights, and a polynomial gives the rest.
/// </summary>
internal sealed class ScaleNodes(WideArena arena)
{
    private const int MostVectors = 100,
        MostJumps = 40;

    // The probes change more than the slack does, by at least this factor in trials.
    private const double ProbeSlack = 5;

    private readonly WideVector sigmas = arena.Vector(MostVectors),
        shares = arena.Vector(MostVectors),
        shapes = arena.Vector(MostVectors),
        probes = arena.Vector(MostVectors),
        otherProbes = arena.Vector(MostVectors),
        lagrange = arena.Vector(MostVectors),
        current = arena.Vector(MostVectors),
        previous = arena.Vector(MostVectors);
    private readonly double[] centers = new double[Wide.Lanes],
        norms = new double[Wide.Lanes];
    private readonly Dictionary<(double, int, double), LogGammaGrid> grids = [];
    private LogGammaGrid grid;
    private double root;

    /// <summary>The vectors of nodes.</summary>
    public int Count { get; private set; }

    /// <summary>√τ at the nodes.</summary>
    public WideVector Scales { get; } = arena.Vector(MostVectors);

    public WideVector LogBounds { get; } = arena.Vector(MostVectors);

    /// <summary>Relative to the largest.</summary>
    public double TotalWeight => shares.Sum(Count).Sum();

    /// <summary>Finds the nodes, and returns the log of the largest weight, which the others are relative to; or NaN.</summary>
    public double Place(IScaledBound bound, double tauMean, double shape, int cells, Precision precision)
    {
        if (!grids.TryGetValue((shape, cells, precision.LogAccuracy), out grid))
        {
            if (grids.Count > 1000)
                grids.Clear();
            grids[(shape, cells, precision.LogAccuracy)] = grid = new(shape, cells, precision.LogAccuracy);
        }
        root = Math.Sqrt(tauMean);
        double first = FindPeak(bound, shape),
            highest = Largest(shares[0]);
        for (int direction = -1; direction <= 1; direction += 2)
            for (int last = 0, away = 1; Count < MostVectors && Matters(shares[last], direction, highest, precision); away++)
                highest = Math.Max(highest, Largest(Put(last = Count++, first + (direction * away * Wide.Lanes), bound)));
        for (int k = 0; k < Count; k++)
            (shares[k], shapes[k]) = (Wide.Exp(shares[k] - highest), grid.ShapeScores(sigmas[k]));
        return Count < MostVectors ? highest : double.NaN;
    }

    /// <summary>The weights of one of the nodes themselves.</summary>
    public NodeWeights At(int vector, int lane)
    {
        (double share, double scale) = (shares.Lane(vector, lane), Scales.Lane(vector, lane));
        return new(
            share,
            share * scale,
            share / scale,
            share * scale * scale,
            share * shapes.Lane(vector, lane),
            share * sigmas.Lane(vector, lane)
        );
    }

    // The sums over all the nodes of a function that is given at each.
    private NodeWeights Sums(WideVector values)
    {
        (Wide plain, Wide roots, Wide inverses, Wide taus, Wide shape, Wide sigma) = (0, 0, 0, 0, 0, 0);
        for (int k = 0; k < Count; k++)
        {
            Wide own = shares[k] * values[k];
            (plain, roots, inverses) = (plain + own, roots.Plus(own, Scales[k]), inverses + (own / Scales[k]));
            (taus, shape, sigma) = (taus.Plus(own * Scales[k], Scales[k]), shape.Plus(own, shapes[k]), sigma.Plus(own, sigmas[k]));
        }
        return new(plain.Sum(), roots.Sum(), inverses.Sum(), taus.Sum(), shape.Sum(), sigma.Sum());
    }

    /// <summary>
    /// Finds Gauss nodes in √τ that give about this error, and returns their number; or 0 if a vector of them would not do. Each further
    /// node gains about the square of their relative spread, and the probes must confirm that. The bound is left at these nodes.
    /// </summary>
    public int Reduce(IScaledBound bound, double error, int fewest, Span<NodeWeights> weights, out Wide nodes, out Wide logBounds)
    {
        for (int k = 0; k < Count; k++)
            (current[k], previous[k]) = (1, 0);
        double total = Recur(0, 1),
            norm = Recur(1, total),
            probed = shares.Dot(probes, Count).Sum(),
            otherProbed = shares.Dot(otherProbes, Count).Sum(),
            needed = Math.Ceiling(Math.Log(10 * error) / Math.Log(Math.Min(0.5, norms[1] / (centers[0] * centers[0]))));
        for (int count = 2; count <= Wide.Lanes; norm = count < Wide.Lanes ? Recur(count, norm) : 0, count++)
        {
            if (count < Math.Max(needed, fewest))
                continue;
            (logBounds, Wide probe, Wide other) = bound.At(nodes = Zeros(count));
            (double miss, double otherMiss) = (probed, otherProbed);
            for (int node = 0; node < count; node++)
            {
                double weight = (weights[node] = OfGaussNode(nodes, count, node)).Plain;
                (miss, otherMiss) = (miss - (weight * probe[node]), otherMiss - (weight * other[node]));
            }
            if (Math.Max(Math.Abs(miss), Math.Abs(otherMiss)) < ProbeSlack * error * total)
                return count;
        }
        (nodes, logBounds) = (default, default);
        return 0;
    }

    // One step of Stieltjes' procedure for the recurrence of the orthogonal polynomials. Returns this one's squared norm.
    private double Recur(int degree, double earlierNorm)
    {
        (Wide squares, Wide moment) = (0, 0);
        for (int k = 0; k < Count; k++)
        {
            Wide own = shares[k] * current[k] * current[k];
            (squares, moment) = (squares + own, moment.Plus(own, Scales[k]));
        }
        double norm = squares.Sum();
        (centers[degree], norms[degree]) = (moment.Sum() / norm, degree == 0 ? 0 : norm / earlierNorm);
        for (int k = 0; k < Count; k++)
            (current[k], previous[k]) = (((Scales[k] - centers[degree]) * current[k]) - (norms[degree] * previous[k]), current[k]);
        return norm;
    }

    // The sums of the node's Lagrange polynomial.
    private NodeWeights OfGaussNode(Wide nodes, int count, int node)
    {
        double divisor = 1;
        for (int other = 0; other < count; other++)
            divisor *= other == node ? 1 : nodes[node] - nodes[other];
        for (int k = 0; k < Count; k++)
        {
            lagrange[k] = 1 / divisor;
            for (int other = 0; other < count; other++)
                if (other != node)
                    lagrange[k] *= Scales[k] - nodes[other];
        }
        return Sums(lagrange);
    }

    private static double Largest(Wide values)
    {
        double largest = values[0];
        for (int lane = 1; lane < Wide.Lanes; lane++)
            largest = Math.Max(largest, values[lane]);
        return largest;
    }

    // The log weights are concave, so the next node lies no higher than the line through the last two.
    private static bool Matters(Wide logs, int direction, double highest, Precision precision)
    {
        int end = direction < 0 ? 0 : Wide.Lanes - 1;
        return (2 * logs[end]) - logs[end - direction] > highest - precision.LogAccuracy;
    }

    // Leaves a vector of nodes near the peak, and returns the first one's number. A bound of exp(−λτ) would put that at τ/τ̂ = a/(a + λ).
    private double FindPeak(IScaledBound bound, double shape)
    {
        const int Middle = Wide.Lanes / 2;
        Count = 1;
        double first = -Middle;
        for (int jump = 0; ; jump++)
        {
            Wide logs = Put(0, first, bound);
            double sigma = (first + Middle - 0.5) * grid.Spacing,
                slope = (logs[Middle] - logs[Middle - 1]) / grid.Spacing,
                gap = Math.Round(-Math.Log(Math.Max(0.1, 1 - (slope / shape))) / grid.Spacing);
            if (!(Math.Abs(gap) > Wide.Lanes) || jump == MostJumps || Math.Abs(sigma) > 200)
                return first;
            first += gap;
        }
    }

    // Returns the log weights, which wait in the shares' place.
    private Wide Put(int place, double first, IScaledBound bound)
    {
        Wide sigma = sigmas[place] = (Wide.Indices + first) * grid.Spacing;
        (LogBounds[place], probes[place], otherProbes[place]) = bound.At(Scales[place] = root * Wide.Exp(0.5 * sigma));
        return shares[place] = grid.LogWeights(sigma) + LogBounds[place];
    }

    // The Aberth–Ehrlich iteration, from nodes like those of a normal law.
    private Wide Zeros(int count)
    {
        Wide places = Wide.Select(Wide.Indices < count, Wide.Indices, count - 1);
        double spread = Math.Sqrt(norms[1]);
        Wide x = centers[count / 2] + ((places - (0.5 * (count - 1))) * (spread * 2.9 / Math.Sqrt(count)));
        for (int round = 0; round < 40; round++)
        {
            (Wide value, Wide before, Wide slope, Wide slopeBefore, Wide repulsion) = (1, 0, 0, 0, 0);
            for (int degree = 0; degree < count; degree++)
            {
                Wide gap = x - centers[degree];
                (slope, slopeBefore) = (value.Plus(gap, slope).Minus(norms[degree], slopeBefore), slope);
                (value, before) = ((gap * value).Minus(norms[degree], before), value);
                repulsion += Wide.Select(Wide.Abs(places - degree) > 0, 1 / (x - x[degree]), 0);
            }
            Wide step = value / slope.Minus(value, repulsion);
            x -= step;
            if (!(Wide.Abs(step) > 1e-4 * spread).Any)
                break;
        }
        return x;
    }
}
