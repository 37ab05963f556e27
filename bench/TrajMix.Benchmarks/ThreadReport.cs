namespace TrajMix.Benchmarks;

/// <summary>What a second thread gains, and what that says of more.</summary>
internal static class ThreadReport
{
    private const int Rounds = 3;

    public static string Run()
    {
        const string Line = GrowthData.Formula,
            Bilirubin = "log(bili) ~ years + (years | id)";
        (string million, string serial) = (new GrowthData(1_000_000, 10, 3).Write(), new GrowthData(30_000, 10, 3) { Phi = 0.3 }.Write());
        string[] select = ["select", Machine.Pbc, "-f", Bilirubin, "--classes", "1..4", "--serial", "none,ar1", "--time", "years"];
        string[] rows =
        [
            Row("1,000,000 subjects, 10 visits, 3 classes", threads => Machine.Fit(million, Line, $"--classes 3 --threads {threads}")),
            Row(
                "30,000 subjects, `car1` with a nugget",
                threads => Machine.Fit(serial, Line, $"--classes 3 --time time --serial car1 --nugget --threads {threads}")
            ),
            Row("PBC, 6 classes", threads => Machine.Fit(Machine.Pbc, Bilirubin, $"--classes 6 --threads {threads}")),
            Row("PBC, a grid of 8 models", threads => Machine.Run(Machine.Program, [.. select, "--threads", $"{threads}"])),
            Row("150 replicates of Xu's study", threads => Machine.RunStudy("examples/xu/study.toml", 150, threads)),
        ];
        return $"""
            # Threads

            Times are the whole process's, with reading the file, and are the shortest of {Rounds} runs. The machine's limit is the gain from
            running two one-thread copies of the same work at once.

            | Work | One thread, s | Two, s | Gain | Machine's limit | Serial share by gain, % | By idle time, % | 16 cores | 64 cores |
            |---|--:|--:|--:|--:|--:|--:|--:|--:|
            {string.Join('\n', rows)}

            The serial share s is measured in two ways. By gain, it solves 1/gain = s + (1 − s)/limit. By idle time, it is the time for which
            one of the two cores had no work, over the processor time. That way is steadier, but takes a thread that spins for one that works.

            The last two columns are not measurements. They are Amdahl's 1/(s + (1 − s)/cores) for the larger share, and so are upper bounds.
            They leave out the memory's bandwidth, and that small data have too few pieces for many cores:
            see [how the work is shared](../docs/speed.md#threads).
            {Machine.Footer("threads")}
            """;
    }

    private static string Row(string work, Func<int, Finished> run)
    {
        Console.Error.WriteLine(work);
        (double one, double two, double pair, double idleShare) = (double.MaxValue, double.MaxValue, double.MaxValue, double.NaN);
        for (int round = 0; round < Rounds; round++)
        {
            one = Math.Min(one, run(1).Seconds);
            double before = Machine.ProcessorSeconds(),
                seconds = run(2).Seconds,
                busy = Machine.ProcessorSeconds() - before;
            if (seconds < two)
                (two, idleShare) = (seconds, Math.Max(0, (2 * seconds / busy) - 1));
            Task<Finished> beside = Task.Run(() => run(1));
            pair = Math.Min(pair, (run(1).Seconds + beside.Result.Seconds) / 2);
        }
        (double gain, double limit) = (one / two, Math.Min(2, 2 * one / pair));
        double gainShare = Math.Max(0, ((1 / gain) - (1 / limit)) / (1 - (1 / limit))),
            share = double.MaxNumber(gainShare, idleShare);
        double Bound(int cores) => 1 / (share + ((1 - share) / cores));
        return $"| {work} | {one:F2} | {two:F2} | **{gain:F2}** | {limit:F2} | {100 * gainShare:F1} | {100 * idleShare:F1} "
            + $"| {Bound(16):F1} | {Bound(64):F1} |";
    }
}
