namespace TrajMix.Core;

/// <summary>
/// Shares the blocks of one evaluation between the calling thread and pool threads. It is a parallel loop whose work items
/// are reused, because <see cref="Parallel.For(int, int, Action{int})"/> allocates on every call.
/// </summary>
internal sealed class BlockTeam
{
    private readonly Action<BlockWorker, int> runBlock;
    private readonly int blocks;
    private readonly Member[] members;
    private int nextBlock,
        finishedBlocks;

    public BlockTeam(IEnumerable<BlockWorker> workers, int blocks, Action<BlockWorker, int> runBlock)
    {
        (this.blocks, this.runBlock) = (blocks, runBlock);
        members = [.. workers.Select(worker => new Member(this, worker))];
    }

    public void RunAllBlocks()
    {
        finishedBlocks = 0;
        Interlocked.Exchange(ref nextBlock, 0);
        for (int i = 1; i < members.Length; i++)
            members[i].Wake();
        members[0].TakeBlocks();

        SpinWait wait = default;
        while (Volatile.Read(ref finishedBlocks) < blocks)
            wait.SpinOnce(sleep1Threshold: -1);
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
                team.runBlock(worker, block);
                Interlocked.Increment(ref team.finishedBlocks);
            }
        }
    }
}
