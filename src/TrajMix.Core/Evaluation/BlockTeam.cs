using System.Runtime.ExceptionServices;

namespace TrajMix.Core;

/// <summary>
/// Shares the blocks of one evaluation between the calling thread and pool threads. It is a parallel loop whose work items
/// are reused, because <see cref="Parallel.For(int, int, Action{int})"/> allocates on every call.
/// </summary>
internal sealed class BlockTeam
{
    private readonly Action<BlockWorker, int> runBlock;
    private readonly int blocks;
    private readonly Func<BlockWorker> newWorker;
    private readonly List<Member> members;
    private int nextBlock,
        finishedBlocks;
    private Exception? fault;

    public BlockTeam(Func<BlockWorker> newWorker, int blocks, Action<BlockWorker, int> runBlock)
    {
        (this.newWorker, this.blocks, this.runBlock) = (newWorker, blocks, runBlock);
        members = [new Member(this, newWorker())];
    }

    public void RunAllBlocks(int threads)
    {
        threads = Math.Min(threads, blocks);
        while (members.Count < threads)
            members.Add(new Member(this, newWorker()));
        finishedBlocks = 0;
        Interlocked.Exchange(ref nextBlock, 0);
        for (int i = 1; i < threads; i++)
            members[i].Wake();
        members[0].TakeBlocks();

        SpinWait wait = default;
        while (Volatile.Read(ref finishedBlocks) < blocks)
            wait.SpinOnce(sleep1Threshold: -1);
        if (Interlocked.Exchange(ref fault, null) is { } error)
            ExceptionDispatchInfo.Throw(error);
    }

    private sealed class Member(BlockTeam team, BlockWorker worker) : IThreadPoolWorkItem
    {
        private bool queued;

        // A member still queued from an earlier evaluation joins this one instead.
        public void Wake()
        {
            if (!Interlocked.Exchange(ref queued, true))
                ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }

        public void Execute()
        {
            TakeBlocks();
            Volatile.Write(ref queued, false);
        }

        public void TakeBlocks()
        {
            for (int block; (block = Interlocked.Increment(ref team.nextBlock) - 1) < team.blocks;)
            {
                try
                {
                    team.runBlock(worker, block);
                }
                catch (Exception error)
                {
                    // Left to itself on a pool thread, it would end the host's process.
                    team.fault = error;
                }
                Interlocked.Increment(ref team.finishedBlocks);
            }
        }
    }
}
