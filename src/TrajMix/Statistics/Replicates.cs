using System.Runtime.ExceptionServices;

namespace TrajMix.Statistics;

/// <summary>Runs independent pieces of work in parallel, and returns their results in order.</summary>
internal static class Replicates
{
    public static T[] Run<T>(int count, Func<int, T> work, int? threads, IProgress<WorkProgress>? progress, CancellationToken cancellation)
    {
        var results = new T[count];
        int taken = -1,
            done = 0;
        var gate = new Lock();
        progress?.Report(new WorkProgress(0, count));
        Workers.Run(
            Math.Min(threads ?? int.MaxValue, count),
            (_, stopped) =>
            {
                for (int i; !stopped() && (i = Interlocked.Increment(ref taken)) < count;)
                {
                    results[i] = work(i);
                    lock (gate)
                        progress?.Report(new WorkProgress(++done, count));
                }
            },
            cancellation
        );
        return results;
    }
}

internal static class Workers
{
    /// <summary>
    /// Runs the work on up to so many threads, and throws the first one's error as it is. Each gets its number, and a way to ask
    /// whether another has failed.
    /// </summary>
    public static void Run(int threads, Action<int, Func<bool>> work, CancellationToken cancellation)
    {
        if (Math.Min(threads, Environment.ProcessorCount) <= 1)
        {
            work(0, () => false);
            return;
        }
        try
        {
            Parallel.For(
                0,
                Math.Min(threads, Environment.ProcessorCount),
                new ParallelOptions { CancellationToken = cancellation },
                (number, loop) => work(number, () => loop.ShouldExitCurrentIteration)
            );
        }
        catch (AggregateException error)
        {
            ExceptionDispatchInfo.Throw(error.InnerExceptions[0]);
        }
    }
}
