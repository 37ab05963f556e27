using TrajMix.Core;
using TrajMix.Parameters;

namespace TrajMix.Estimation;

/// <summary>
/// Orders subjects so that neighbours have like trajectories. Every k-th of them is then a finely stratified sample, whose likelihood
/// follows the whole one far more closely than a random sample's.
/// </summary>
internal static class Strata
{
    private const int ShortestPiece = 1 << 14,
        LargestCell = 8,
        PiecesBetweenCollections = 48;

    /// <summary>The subjects are already sorted by their length and first value, so each piece of them can be ordered alone.</summary>
    public static int[] Order(Problem problem, int threads)
    {
        int[] order = new int[problem.Subjects.Count];
        var regressions = new OwnRegressions(problem, null);
        int done = 0;
        Workers.OnPieces(order.Length, ShortestPiece, threads, (first, end) =>
        {
            var features = new SubjectFeatures(regressions, first, end);
            double[][] columns = [.. Enumerable.Range(0, features.Length).Select(f => Standardised(features, f))];
            Span<int> own = order.AsSpan(first..end);
            for (int i = 0; i < own.Length; i++)
                own[i] = first + i;
            Divide(own, columns, 0);
            if (Interlocked.Increment(ref done) % PiecesBetweenCollections == 0)
                Heap.Reclaim(problem.Subjects.Rows);
        });
        return order;
    }

    private static double[] Standardised(SubjectFeatures features, int f)
    {
        double[] values = new double[features.Count];
        for (int i = 0; i < values.Length; i++)
            values[i] = features[i][f];
        Dense.Scale(values, 1 / (Scatter.Of(values).Spread + 1e-100));
        return values;
    }

    // A k-d tree: the feature that varies most is cut at its mean. The columns move with the subjects, which are at the given place.
    private static void Divide(Span<int> subjects, double[][] columns, int place)
    {
        while (subjects.Length > LargestCell)
        {
            (double[] key, Scatter widest) = ([], default);
            foreach (double[] column in columns)
                if (Scatter.Of(column.AsSpan(place, subjects.Length)) is var own && own.Squares > widest.Squares)
                    (key, widest) = (column, own);
            int below = key is [] ? 0 : Partition(subjects, columns, place, key, widest.Mean);
            if (below == 0 || below == subjects.Length)
                return;

            // Only the shorter part recurses, which bounds the depth.
            bool firstIsShorter = 2 * below < subjects.Length;
            Divide(firstIsShorter ? subjects[..below] : subjects[below..], columns, firstIsShorter ? place : place + below);
            place += firstIsShorter ? below : 0;
            subjects = firstIsShorter ? subjects[below..] : subjects[..below];
        }
    }

    private static int Partition(Span<int> subjects, double[][] columns, int place, double[] key, double cut)
    {
        int below = 0;
        for (int i = 0; i < subjects.Length; i++)
        {
            int step = key[place + i] < cut ? 1 : 0;
            (subjects[i], subjects[below]) = (subjects[below], subjects[i]);
            foreach (double[] column in columns)
                (column[place + i], column[place + below]) = (column[place + below], column[place + i]);
            below += step;
        }
        return below;
    }
}
