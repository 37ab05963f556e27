using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;

namespace TrajMix.Benchmarks;

internal static class LikelihoodReport
{
    public static string Run()
    {
        Summary summary = BenchmarkRunner.Run<LikelihoodBenchmarks>(
            ManualConfig
                .CreateMinimumViable()
                .AddJob(
                    Job.Default.WithToolchain(InProcessEmitToolchain.Instance)
                        .WithIterationTime(TimeInterval.FromMilliseconds(200))
                        .WithWarmupCount(6)
                        .WithIterationCount(15)
                )
                .WithArtifactsPath(Path.Combine(AppContext.BaseDirectory, "results"))
        );
        if (summary.Reports.IsEmpty || summary.Reports.Any(report => !report.Success))
            throw new InvalidOperationException("A benchmark failed; its log is above.");

        IEnumerable<string> rows = summary
            .Reports.GroupBy(report => report.BenchmarkCase.Parameters["Serial"])
            .Select(group =>
            {
                double[] times = [.. group.Select(report => report.ResultStatistics!.Median / 1000)];
                long allocated = Allocated((SerialCorrelation)group.Key);
                return $"| {group.Key.ToString()!.ToLowerInvariant()} | {times[0]:N0} | {times[1]:F1} | **{times[0] / times[1]:F0}** | {times[2]:F1} | {allocated} |";
            });
        return $"""
            # One likelihood evaluation

            Wang's two-class t model of the PBC data (312 subjects, 3,890 values, two outcomes, random intercepts and slopes), at its
            maximum, on one thread. *Dense* is `tests/TrajMix.Reference`, which forms and factors each subject's full covariance in
            scalar C#. *Lanes* is the engine. The run first checks that they agree to 1e-8. Times are medians from BenchmarkDotNet.
            Bytes are the total over 1,000 evaluations of each kind.

            | Serial | Dense, µs | Lanes, µs | Dense ÷ lanes | Lanes with the score, µs | Bytes that lanes allocate |
            |---|--:|--:|--:|--:|--:|
            {string.Join('\n', rows)}
            {Machine.Footer("likelihood")}
            """;
    }

    // BenchmarkDotNet's own count would include its other threads in this process.
    private static long Allocated(SerialCorrelation serial)
    {
        var benchmarks = new LikelihoodBenchmarks { Serial = serial };
        benchmarks.Prepare();
        benchmarks.LanesWithScore();
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int i = 0; i < 1000; i++)
        {
            benchmarks.Lanes();
            benchmarks.LanesWithScore();
        }
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
