using System.Collections;
using MathNet.Numerics.Statistics;
using TrajMix.Core;
using TrajMix.Frames;
using TrajMix.Parameters;

namespace TrajMix.Estimation;

/// <summary>
/// Weighted samples of the subjects, whose likelihood estimates that of all. A rare class lies among the subjects that a fit without it
/// explains worst, or far too well, so those are all taken, with their own weights. Each of the others stands for its neighbours in the
/// <see cref="Strata"/>.
/// </summary>
internal sealed class SubjectSample(Problem whole, int threads)
{
    private const double WorstShare = 0.2,
        BestShare = 0.02;
    private const int LabelledPerClass = 100,
        SubjectsForMedian = 20_000,
        FewSampled = 8;

    private readonly int[] order = Strata.Order(whole, threads);

    // From the most extreme on.
    private int[] worst = [],
        best = [],
        labelled = [];

    /// <summary>
    /// Whether a class owes its size to a few sampled subjects who each stand for many. It fits them as if they had that many copies,
    /// which all the data do not have.
    /// </summary>
    public static bool HasAccidentalClass(ParameterMap map, Likelihood likelihood, Climb climb)
    {
        double grain = map.Problem.Grain;
        if (grain < 2 || map.Problem.Specification.HasMasses || climb.Sizes[0] > FewSampled * grain)
            return false;
        var solution = new Solution(map, likelihood, climb.Theta);
        double Sampled(int g) => solution.LogJoint[g].Select((own, i) => Math.Exp(own - solution.LogDensities[i])).Sum();
        bool IsAccidental(int g, double size) =>
            size <= FewSampled * grain && Sampled(g) is < FewSampled and var count && size > 0.5 * grain * count;
        return solution.Sizes.Index().Any(own => IsAccidental(own.Index, own.Item));
    }

    /// <summary>From now on, samples of up to this size hold the extremes of a solution on all the subjects.</summary>
    public void CenterOn(Solution fit, int largestCount)
    {
        double Density(int subject)
        {
            double highest = double.NegativeInfinity;
            foreach (double[] own in fit.LogJoint)
                highest = Math.Max(highest, own[subject]);
            return highest;
        }
        double perVisit = ArrayStatistics.MedianInplace([.. Spaced(SubjectsForMedian).Select(i => Density(i) / whole.Rows.Visits(i))]);

        // How far a subject's log-density lies below what is usual for its number of visits, in units of its spread under a normal law.
        double Misfit(int i) => ((perVisit * whole.Rows.Visits(i)) - Density(i)) / Math.Sqrt(whole.Rows.Visits(i));
        worst = Highest(Misfit, (int)(WorstShare * largestCount));
        best = Highest(subject => -Misfit(subject), (int)(BestShare * largestCount));
        labelled =
        [
            .. (whole.Rows.Labels ?? [])
                .Index()
                .Where(subject => subject.Item >= 0)
                .GroupBy(subject => subject.Item, subject => subject.Index)
                .Where(own => own.Count() <= LabelledPerClass)
                .SelectMany(own => own),
        ];
    }

    public Problem Take(int count)
    {
        List<int> subjects = [.. worst.Take((int)(WorstShare * count)).Union(best.Take((int)(BestShare * count))).Union(labelled)];
        var isCertain = new BitArray(order.Length);
        subjects.ForEach(subject => isCertain[subject] = true);
        int rest = order.Length - subjects.Count,
            drawn = Math.Min(rest, Math.Max(count / 2, count - subjects.Count)),
            passed = 0,
            taken = 0;
        double grain = rest / (double)drawn;
        foreach (int subject in order)
            if (!isCertain[subject] && ++passed > (taken + 0.5) * grain)
            {
                subjects.Add(subject);
                taken++;
            }
        subjects.Sort();
        return whole.Sample([.. subjects], [.. subjects.Select(subject => isCertain[subject] ? 1 : grain)], grain);
    }

    private IEnumerable<int> Spaced(int most) =>
        Enumerable.Range(0, Math.Min(most, order.Length)).Select(i => order[(int)((long)i * order.Length / Math.Min(most, order.Length))]);

    // Nearly all subjects fall below a bound that the spaced ones suggest, and only the others are sorted.
    private int[] Highest(Func<int, double> key, int count)
    {
        double[] spaced = [.. Spaced(SubjectsForMedian).Select(key).OrderDescending()];
        for (double rank = 10 + (1.2 * count * spaced.Length / order.Length); ; rank *= 2)
        {
            double bound = rank < spaced.Length ? spaced[(int)rank] : double.NegativeInfinity;
            int[] Above(int first, int end) => [.. Enumerable.Range(first, end - first).Where(subject => !(key(subject) < bound))];
            int[] found = [.. Workers.OnPieces(order.Length, SubjectOrder.SubjectsPerPiece, threads, Above).SelectMany(own => own)];
            if (found.Length >= Math.Min(count, order.Length))
                return [.. found.OrderByDescending(key).Take(count)];
        }
    }
}
