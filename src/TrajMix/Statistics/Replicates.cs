using System.Runtime.ExceptionServices;

namespace TrajMix.Statistics;

/// <summary>Runs independent pieces of work in parallel, and returns their results in order.</summary>
internal static class Replicates
{
    public static T[] Run<T>(int count, Func<int, T> work, int? threads, IProgress<WorkProgress>? progress, CancellationToken cancellation)
    {
        var results = new T[count];
        int taken = -1, done = 0, lanes = Math.Clamp(Math.Min(threads ?? int.MaxValue, Environment.ProcessorCount), 1, Math.Max(1, count));
        var gate = new Lock();
        progress?.Report(new WorkProgress(0, count));
        try
        {
            Parallel.For(0, lanes, new ParallelOptions { CancellationToken = cancellation }, (_, loop) =>
            {
                for (int i; !loop.ShouldExitCurrentIteration && (i = Interlocked.Increment(ref taken)) < count;)
                {
                    results[i] = work(i);
                    lock (gate)
                        progress?.Report(new WorkProgress(++done, count));
                }
            });
        }
        catch (AggregateException error)
        {
            ExceptionDispatchInfo.Throw(error.InnerExceptions[0]);
        }
        return results;
    }
}
