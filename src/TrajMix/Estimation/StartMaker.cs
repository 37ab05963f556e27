using TrajMix.Core;
using TrajMix.Models;

namespace TrajMix.Estimation;

/// <summary>Makes the starts of a mixture, of several kinds because no one kind finds every maximum.</summary>
/// <param name="map">The model.</param>
/// <param name="features">What subjects are clustered on.</param>
/// <param name="single">The fit with one class.</param>
/// <param name="smaller">The fit with one class, or one mirrored pair, fewer.</param>
internal sealed class StartMaker(ParameterMap map, SubjectFeatures features, Solution single, Solution smaller)
{
    private KernelShape Shape => map.Problem.Shape;

    private ClassLayout Layout => map.Problem.Layout;

    /// <summary>
    /// A start at the pooled fit, for one class or for known ones. The first shares the variance evenly between random effects and
    /// errors; the others vary that share and the serial correlation.
    /// </summary>
    public static Start Pooled(ParameterMap map, int number, CounterRandom random)
    {
        KernelShape shape = map.Problem.Shape;
        (double share, double correlation) = number switch
        {
            0 => (0.5, 0.3),
            1 => (0.05, 0.8),
            2 => (0.9, 0.05),
            _ => (random.NextDouble(), 0.9 * random.NextDouble()),
        };

        double[] theta = new double[map.Count];
        foreach (ClassPlaces places in map.Places)
        {
            for (int m = 0; m < shape.RandomEffects; m++)
                theta[places.Factor[m, m]] = Math.Sqrt(share * shape.Outcomes / shape.RandomEffects);
            for (int j = 0; j < shape.Outcomes && shape.RandomEffects > 0; j++)
                theta[places.Precision[j, j]] = -0.5 * Math.Log(1 - share);
            if (shape.SerialParameters > 0)
                theta[places.Serial] = Transforms.FromUnitCorrelation(shape.Serial, correlation);
            if (shape.SerialParameters > 1)
                theta[places.Serial + 1] = Transforms.FromDamping(number < 3 ? 0.8 : 0.2 + (1.3 * random.NextDouble()));
            if (shape.HeavyTails)
                theta[places.Tail] = Transforms.FromDegreesOfFreedom(10);
        }
        return new Start(number == 0 ? "pooled" : "perturbed", theta);
    }

    /// <summary>A start that owes nothing to the other starts of this model.</summary>
    public Start Fresh(int number, CounterRandom random)
    {
        Partitioner partitioner = NewPartitioner(plain: number == 0, random);
        double[][] copies = [.. Enumerable.Range(0, map.Classes).Select(_ => Loosen(single.Classes[0], random))];
        return (number % 5) switch
        {
            0 => Labelled("k-means", copies, partitioner.KMeans(map.Units)),
            1 when smaller.Map.Sides == map.Sides => Grow("split", smaller, smaller.Map.Units, partitioner, random),
            2 when !map.Problem.Specification.HasMasses => Labelled("random", copies, partitioner.Random(map.Classes)),
            3 => new Start("perturbed", map.Contract([.. copies.Select(psi => Perturb(psi, 1, random))])),
            4 when smaller.Map.Sides == map.Sides => Grow("reseed", smaller, smaller.Map.Units, partitioner, random),
            _ => Labelled("k-means", copies, partitioner.KMeans(map.Units)),
        };
    }

    /// <summary>A start one move from the best so far: a class is merged into the others, and returns by a split or at a new seed.</summary>
    public Start Move(Solution best, int number, CounterRandom random)
    {
        int kind = number % 3;
        if (map.Units == 1)
            return Fresh(number, random);
        if (kind == 2 && !map.Problem.Specification.HasMasses)
            return new Start(
                "shaken",
                map.Contract([.. best.Classes.Select(psi => Perturb(Loosen(psi, random), 0.5 + (2.5 * random.NextDouble()), random))])
            );

        Partitioner partitioner = NewPartitioner(plain: false, random);
        int[] labels = best.Labels();
        double[] chances = [.. Enumerable.Range(0, map.Units).Select(unit => 1 / (1 + LossWithout(best, labels, unit)))];
        return Grow(kind == 0 ? "merge-split" : "merge-reseed", best, random.NextIndex(chances), partitioner, random);
    }

    /// <summary>The smaller fit with one unit doubled. Its likelihood is that fit's, less a little if the twins are nudged apart.</summary>
    public Start Twin(int unit, double nudge, CounterRandom random)
    {
        List<double[]> classes = [.. smaller.Classes.Select(psi => psi.ToArray())];
        int sides = smaller.Map.Sides;
        for (int g = unit * sides; g < (unit + 1) * sides; g++)
        {
            classes[g][0] -= Math.Log(2);
            classes.Add(nudge > 0 ? Perturb([.. classes[g]], nudge, random) : [.. classes[g]]);
        }
        return new Start("twin", map.Contract(classes), WarmsUp: false);
    }

    private Partitioner NewPartitioner(bool plain, CounterRandom random) =>
        new(features, map.Sides, comparesSpread: map.Places[0].Precision != map.Places[^1].Precision, plain, random);

    // Fills the empty unit with half of another, or with the neighbourhood of a subject that fits badly.
    private Start Grow(string kind, Solution from, int emptyUnit, Partitioner partitioner, CounterRandom random)
    {
        int[] labels = from.Labels(emptyUnit);
        int parent;
        if (kind.EndsWith("split", StringComparison.Ordinal))
        {
            double[] sizes = new double[map.Units];
            foreach (int label in labels)
                sizes[label / map.Sides]++;
            parent = random.NextIndex([.. sizes.Select(size => Math.Max(0, size - 1))]);
            partitioner.Split(labels, parent, emptyUnit);
        }
        else
        {
            int subject = random.NextIndex(Misfits(from, labels));
            parent = labels[subject] / map.Sides;
            double least = map.Problem.Specification.HasMasses ? 1 : Math.Max(3, 0.01 * labels.Length),
                most = Math.Max(least, labels.Length / (double)map.Classes);
            partitioner.Reseed(labels, subject, (int)(least * Math.Pow(most / least, random.NextDouble())), emptyUnit);
        }

        parent = Math.Min(parent, from.Map.Units - 1);
        int Source(int g) => g / map.Sides == emptyUnit ? (parent * map.Sides) + (g % map.Sides) : g;
        return Labelled(kind, [.. Enumerable.Range(0, map.Classes).Select(g => Loosen(from.Classes[Source(g)], random))], labels);
    }

    private Start Labelled(string kind, double[][] classes, int[] labels)
    {
        foreach (double[] psi in classes)
            Array.Clear(psi, 0, Shape.MembershipColumns);
        double[] padded = new double[map.Problem.Subjects.PaddedCount];
        for (int i = 0; i < labels.Length; i++)
            padded[i] = labels[i];
        return new Start(kind, map.Contract(classes), padded);
    }

    // A copy moved off every boundary, since neither EM nor a gradient can leave one.
    private double[] Loosen(double[] source, CounterRandom random)
    {
        double[] psi = [.. source];
        Dense.Scale(psi.AsSpan(Layout.Factors..Layout.FactorScale), Layout.FactorMultiplier(psi));
        psi[Layout.FactorScale] = 0;
        foreach ((int m, WorkingEffect effect) in map.Problem.Effects.Index())
        {
            Span<double> column = psi.AsSpan(Layout.Factor(m, effect.Outcome), Shape.RandomColumns);
            double diagonal = Dense.Dot(column, effect.Direction),
                least = 0.1 * Math.Exp(-psi[Layout.Precision(effect.Outcome, effect.Outcome)]);
            if (Math.Abs(diagonal) < least)
                Dense.AddScaled(column, Math.CopySign(least, diagonal) - diagonal, effect.Direction);
        }
        if (
            Shape.SerialParameters > 0
            && Transforms.UnitCorrelation(Shape.Serial, psi[Layout.Serial]) is double rho
            && (Math.Abs(rho) is < 0.05 or > 0.98)
        )
            psi[Layout.Serial] = Transforms.FromUnitCorrelation(Shape.Serial, rho > 0.5 ? 0.9 : 0.05 + (0.4 * random.NextDouble()));
        if (Shape.SerialParameters > 1)
            psi[Layout.Serial + 1] = Transforms.FromDamping(Math.Clamp(Transforms.Damping(psi[Layout.Serial + 1]).Value, 0.2, 1.5));
        if (Shape.HeavyTails)
            psi[Layout.Tail] = Transforms.FromDegreesOfFreedom(Math.Clamp(1 / Transforms.Tail(psi[Layout.Tail]).Value, 3, 30));
        return psi;
    }

    // Shifts the means by the pooled spread times the size, and changes the spreads and the serial correlation to match.
    private double[] Perturb(double[] psi, double size, CounterRandom random)
    {
        for (int i = Layout.Means; i < Layout.Factors; i++)
            psi[i] += size * random.NextNormal() * 0.5 / Math.Sqrt(Shape.DesignColumns);
        Dense.Scale(psi.AsSpan(Layout.Factors..Layout.FactorScale), Math.Exp(0.4 * size * random.NextNormal()));
        for (int j = 0; j < Shape.Outcomes; j++)
            psi[Layout.Precision(j, j)] += 0.4 * size * random.NextNormal();
        if (Shape.SerialParameters > 0)
            psi[Layout.Serial] += 0.5 * size * random.NextNormal();
        return psi;
    }

    // How far the log-likelihood would fall if the unit's members went to their second choices.
    private static double LossWithout(Solution solution, int[] labels, int unit) =>
        solution.Labels(unit).Select((second, i) => solution.LogJoint[labels[i]][i] - solution.LogJoint[second][i]).Sum();

    // The square of how much worse than the median each subject fits, per visit.
    private double[] Misfits(Solution solution, int[] labels)
    {
        double[] fits = [.. labels.Select((label, i) => solution.LogJoint[label][i] / map.Problem.Rows.Visits(i))];
        double median = MathNet.Numerics.Statistics.ArrayStatistics.MedianInplace([.. fits]);
        return Array.ConvertAll(fits, fit => fit < median ? (median - fit) * (median - fit) : 0);
    }
}
