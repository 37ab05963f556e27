using TrajMix.Core;

namespace TrajMix.Statistics;

/// <summary>Runs independent pieces of work in parallel, and returns their results in order.</summary>
internal static class Replicates
{
    public static T[] Run<T>(
        int count,
        Func<int, T> work,
        int? threads,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellation
    ) => RunUntil(count, work, _ => false, threads, progress, cancellation);

    /// <summary>
    /// Ends with the first result that <paramref name="isLast"/> accepts. That sees the results one at a time and in order, and whatever
    /// other threads had begun beyond it is dropped, so their number changes nothing.
    /// </summary>
    public static T[] RunUntil<T>(
        int count,
        Func<int, T> work,
        Func<T, bool> isLast,
        int? threads,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellation
    )
    {
        var results = new T[count];
        bool[] isDone = new bool[count];
        int taken = -1,
            done = 0,
            judged = 0,
            end = count;
        var gate = new Lock();
        int Take() => Interlocked.Increment(ref taken);
        void Finish(int i)
        {
            isDone[i] = true;
            for (; judged < end && isDone[judged]; judged++)
                if (isLast(results[judged]))
                    Volatile.Write(ref end, judged + 1);
            done++;
            progress?.Report(new WorkProgress(done, count));
        }

        progress?.Report(new WorkProgress(0, count));
        Workers.Run(
            Math.Min(threads ?? int.MaxValue, count),
            (_, stopped) =>
            {
                for (int i = Take(); !stopped() && i < Volatile.Read(ref end); i = Take())
                {
                    results[i] = work(i);
                    lock (gate)
                        Finish(i);
                }
            },
            cancellation
        );
        return end == count ? results : results[..end];
    }
}
