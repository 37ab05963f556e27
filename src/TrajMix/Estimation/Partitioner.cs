using TrajMix.Core;

namespace TrajMix.Estimation;

/// <summary>
/// Makes and edits class labels for starts, by distance between <see cref="SubjectFeatures"/>. With two sides, label 2u + 1 is
/// the mirror image of label 2u: its members are compared with their features reflected in a pivot.
/// </summary>
internal sealed class Partitioner
{
    private const int KMeansRounds = 8;
    private const double PivotErrors = 1.5;

    private readonly SubjectFeatures features;
    private readonly int sides;
    private readonly CounterRandom random;
    private readonly double[] weights,
        pivot;

    /// <summary>Prepares a distance. A plain one compares curves; the others weigh the features at random, so that starts differ.</summary>
    public Partitioner(SubjectFeatures features, int sides, bool comparesSpread, bool plain, CounterRandom random)
    {
        (this.features, this.sides, this.random) = (features, sides, random);
        weights =
        [
            .. Enumerable
                .Range(0, features.Length)
                .Select(f =>
                    f >= features.Coefficients && (plain || !comparesSpread) ? 0
                    : plain ? 1
                    : Math.Exp((comparesSpread ? 2 : 1) * random.NextNormal())
                ),
        ];

        // Each centre of symmetry has maxima of its own, and the mean gives it only to within its standard error.
        double spread = sides == 2 && !plain ? PivotErrors / Math.Sqrt(features.Count) : 0;
        pivot = Array.ConvertAll(weights, _ => spread > 0 ? spread * random.NextNormal() : 0);
    }

    public int[] Random(int classes)
    {
        int[] labels = [.. Enumerable.Range(0, features.Count).Select(i => i % classes)];
        random.Shuffle(labels);
        return labels;
    }

    public int[] KMeans(int units)
    {
        int[] labels = new int[features.Count];
        Cluster([.. Enumerable.Range(0, features.Count)], labels, [.. Enumerable.Range(0, units)]);
        return labels;
    }

    /// <summary>Divides a unit's members between it and an empty one.</summary>
    public void Split(int[] labels, int unit, int emptyUnit) =>
        Cluster([.. Enumerable.Range(0, labels.Length).Where(i => labels[i] / sides == unit)], labels, [unit, emptyUnit]);

    /// <summary>Moves a subject and its nearest neighbours to an empty unit.</summary>
    public void Reseed(int[] labels, int subject, int count, int emptyUnit)
    {
        foreach (int i in Neighbours(subject, count))
            labels[i] = (emptyUnit * sides) + Distance(i, features[subject]).Side;
    }

    /// <summary>So many subjects nearest to this one, itself among them.</summary>
    public int[] Neighbours(int subject, int count)
    {
        var nearest = new PriorityQueue<int, double>(count);
        for (int i = 0; i < features.Count; i++)
        {
            double closeness = -Distance(i, features[subject]).Distance;
            if (nearest.Count < count)
                nearest.Enqueue(i, closeness);
            else
                nearest.EnqueueDequeue(i, closeness);
        }
        return [.. nearest.UnorderedItems.Select(item => item.Element)];
    }

    // Lloyd's algorithm from k-means++ centres.
    private void Cluster(int[] members, int[] labels, int[] units)
    {
        if (members.Length == 0)
            return;
        double[][] centers = new double[units.Length][];
        double[] nearest = new double[members.Length];
        Array.Fill(nearest, double.MaxValue);
        for (int c = 0; c < centers.Length; c++)
        {
            centers[c] = features[members[c == 0 ? random.Next(members.Length) : random.NextIndex(nearest)]].ToArray();
            for (int m = 0; m < members.Length; m++)
                nearest[m] = Math.Min(nearest[m], Distance(members[m], centers[c]).Distance);
        }

        int[] clusters = new int[members.Length],
            counts = new int[units.Length];
        for (int round = 0; Assign(members, centers, units, clusters, labels) && round < KMeansRounds; round++)
        {
            Array.Clear(counts);
            for (int m = 0; m < members.Length; m++)
            {
                double[] center = centers[clusters[m]];
                double share = 1.0 / ++counts[clusters[m]];
                Dense.Scale(center, 1 - share);
                bool isMirrored = labels[members[m]] % sides == 1;
                Dense.AddScaled(center, isMirrored ? -share : share, features[members[m]]);
                if (isMirrored)
                    Dense.AddScaled(center, 2 * share, pivot);
            }
        }
    }

    // Returns whether any label changed.
    private bool Assign(int[] members, double[][] centers, int[] units, int[] clusters, int[] labels)
    {
        bool changed = false;
        for (int m = 0; m < members.Length; m++)
        {
            (double Distance, int Side) best = (double.PositiveInfinity, 0);
            for (int c = 0; c < centers.Length; c++)
                if (Distance(members[m], centers[c]) is var place && place.Distance < best.Distance)
                    (best, clusters[m]) = (place, c);
            int label = (units[clusters[m]] * sides) + best.Side;
            changed |= label != labels[members[m]];
            labels[members[m]] = label;
        }
        return changed;
    }

    private (double Distance, int Side) Distance(int subject, ReadOnlySpan<double> center)
    {
        ReadOnlySpan<double> x = features[subject];
        double near = 0,
            mirrored = 0;
        for (int f = 0; f < x.Length; f++)
            near += weights[f] * (x[f] - center[f]) * (x[f] - center[f]);
        for (int f = 0; f < x.Length && sides == 2; f++)
        {
            double reflected = x[f] + center[f] - (2 * pivot[f]);
            mirrored += weights[f] * reflected * reflected;
        }
        return sides == 2 && mirrored < near ? (mirrored, 1) : (near, 0);
    }
}
