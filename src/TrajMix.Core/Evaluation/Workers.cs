using System.Runtime.ExceptionServices;

namespace TrajMix.Core;

internal static class Workers
{
    private const int MostPieces = 256;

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

    /// <summary>How many threads to use, given the most that the user allows.</summary>
    public static int Allowed(int? most) => Math.Min(most ?? int.MaxValue, Environment.ProcessorCount);

    /// <summary>Gives each place from 0 to the next free thread.</summary>
    public static void ForEach(int count, int threads, Action<int> work) =>
        ForEach(count, threads, (_, place) => work(place), CancellationToken.None);

    /// <summary>The same, for work that keeps scratch by the thread's number, which comes first.</summary>
    public static void ForEach(int count, int threads, Action<int, int> work, CancellationToken cancellation)
    {
        int taken = -1;
        Run(
            Math.Min(threads, count),
            (thread, stopped) =>
            {
                for (int place; !stopped() && (place = Interlocked.Increment(ref taken)) < count;)
                    work(thread, place);
            },
            cancellation
        );
    }

    /// <summary>
    /// Cuts a range into pieces, gives the work each one's start and end, and returns its results in order. The pieces depend on the
    /// length alone, so the threads change no bit of what is made of those results.
    /// </summary>
    public static T[] OnPieces<T>(int length, int shortest, int threads, Func<int, int, T> work)
    {
        var results = new T[Math.Clamp(length / shortest, 1, MostPieces)];
        int Start(int piece) => (int)((long)length * piece / results.Length);
        ForEach(results.Length, threads, piece => results[piece] = work(Start(piece), Start(piece + 1)));
        return results;
    }

    public static void OnPieces(int length, int shortest, int threads, Action<int, int> work) =>
        OnPieces(
            length,
            shortest,
            threads,
            (start, end) =>
            {
                work(start, end);
                return true;
            }
        );
}
