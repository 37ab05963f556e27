using System.Diagnostics;
using TrajMix.Core;

namespace TrajMix.Studies;

/// <summary>Shares a shard's unfinished replicates between threads, each of which saves to its own journal.</summary>
internal sealed class StudyRunner(Study study, string path, Shard shard, CancellationToken cancellation)
{
    public int Run(int? threads, IProgress<WorkProgress>? progress)
    {
        if (shard.Number < 1 || shard.Number > shard.Count)
            throw new InputException($"--shard is {shard.Number}/{shard.Count}. Shards count from 1 up to their number, as in 2/8.");
        if (threads < 1)
            throw new InputException($"--threads is {threads}. Give 1 or more.");

        var engine = Engine.Describe();
        var folder = StudyFolder.For(study, path, shard.Count);
        IEnumerable<ReplicateKey> unfinished = folder.Missing(shard, cancellation);
        int total = unfinished.Count(),
            done = 0;
        if (total > 0)
        {
            OutputFile.CheckFolder(path);
            MergedFiles.Remove(folder);
        }
        progress?.Report(new WorkProgress(0, total));
        using IEnumerator<ReplicateKey> queue = unfinished.GetEnumerator();
        var gate = new Lock();
        ReplicateKey? Next()
        {
            lock (gate)
                return queue.MoveNext() ? queue.Current : null;
        }

        Workers.Run(
            Math.Min(threads ?? int.MaxValue, total),
            (_, stopped) =>
            {
                using var journal = new JournalWriter(folder, shard, engine);
                while (!stopped() && Next() is { } key)
                {
                    long started = Stopwatch.GetTimestamp();
                    ReplicateResult result = study.RunReplicate(study.Scenarios[key.Scenario], key.Replicate, cancellation);
                    journal.Append(key, Stopwatch.GetElapsedTime(started).TotalSeconds, result.Saved);
                    lock (gate)
                    {
                        done++;
                        progress?.Report(new WorkProgress(done, total));
                    }
                }
                journal.Finish();
            },
            cancellation
        );
        return done;
    }
}
