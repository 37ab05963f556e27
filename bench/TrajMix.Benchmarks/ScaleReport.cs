using System.Globalization;

namespace TrajMix.Benchmarks;

/// <summary>Large data, two threads, reading and start-up.</summary>
internal static class ScaleReport
{
    private const string Formula = "y ~ time + (time | id)";

    public static string Run()
    {
        (string tenth, string million) = (Data(100_000, 10), Data(1_000_000, 10));
        string subjects = Growth("100,000 → 1,000,000 subjects, 10 visits", tenth, million, "");
        (string few, string many) = (Data(5000, 10), Data(5000, 100));
        IEnumerable<string> visits = ((string[])["none", "ar1", "car1"]).Select(serial =>
            Growth($"10 → 100 visits, 5,000 subjects, `{serial}`", few, many, $"--time time --serial {serial} --starts 6")
        );
        return $"""
            # Scale

            ## Ten times the data

            Three classes with random intercepts and slopes, fitted from a CSV file by the native program on one thread. Times and peak
            resident memory are the whole process's.

            | Change | Seconds | Ratio | MB | Ratio |
            |---|--:|--:|--:|--:|
            {subjects}
            {string.Join('\n', visits)}

            ## Two threads

            {Threads(tenth)}

            ## Reading and start-up

            | Work | Ours | R | Ours ÷ R |
            |---|--:|--:|--:|
            {Reading(million)}
            {StartUp()}
            {Machine.Footer("scale")}
            """;
    }

    private static string Data(int subjects, int visits) =>
        Machine.Simulate(
            $"{subjects}-{visits}",
            $$"""
            design = { subjects = {{subjects}}, times = [{{string.Join(
                ", ",
                Enumerable.Range(0, visits).Select(v => 10.0 * v / visits)
            )}}] }
            [truth]
            formula = "{{Formula}}"
            serial = "ar1"
            phi = 0.3
            random = [1, 0.02]
            residual = 1
            class = [{ weight = 0.5, fixed = [0, 0] }, { weight = 0.3, fixed = [2, 0.5] }, { weight = 0.2, fixed = [3, -0.5] }]
            """
        );

    private static string Growth(string label, string small, string large, string options)
    {
        Finished[] runs =
        [
            .. new[] { small, large }.Select(data => Machine.Fit(data, Formula, $"--classes 3 --threads 1 {options}").Process),
        ];
        return $"| {label} | {runs[0].Seconds:F1} → {runs[1].Seconds:F1} | {runs[1].Seconds / runs[0].Seconds:F1} "
            + $"| {runs[0].PeakBytes / 1e6:N0} → {runs[1].PeakBytes / 1e6:N0} | {(double)runs[1].PeakBytes / runs[0].PeakBytes:F1} |";
    }

    private static string Threads(string data)
    {
        double Fit(int threads) =>
            Machine.Fit(data, Formula, $"--classes 3 --time time --serial car1 --starts 8 --threads {threads}").Model.Run.Seconds;
        double Study(int threads)
        {
            string folder = Path.Combine(Machine.Scratch, Path.GetRandomFileName());
            return Machine
                .Run(
                    Machine.Program,
                    ["study", "run", "examples/xu/study.toml", "--out", folder, "--replicates", "150", "--threads", $"{threads}"]
                )
                .Seconds;
        }
        double Copies(int count) =>
            Machine.Time(
                () =>
                    Parallel.For(0, count, _ =>
                        Machine.Fit(Machine.Pbc, "log(bili) ~ years + (years | id)", "--classes 2 --starts 400 --threads 1")
                    ),
                seconds: 0
            ) / count;
        static string Row(string label, Func<int, double> seconds) =>
            (seconds(1), seconds(2)) is var (one, two) ? $"| {label} | {one:F2} | {two:F2} | {one / two:F2} |" : "";
        return $"""
            | Work | One thread, s | Two, s | Gain |
            |---|--:|--:|--:|
            {Row("One fit of 100,000 subjects under `car1`", Fit)}
            {Row("150 replicates of Xu's study", Study)}
            {Row("The machine's own limit: separate one-thread processes, for each", Copies)}
            """;
    }

    private static string Reading(string data)
    {
        // The program reads the whole file before it finds that the formula's column is not there.
        double ours = Machine.Time(
            () =>
                Machine.Run(Machine.Program, ["fit", data, "-f", "absent ~ (1 | id)"], error =>
                    error.Contains("no column 'absent'", StringComparison.Ordinal)
                ),
            seconds: 0
        );
        double? theirs = Machine.Peer("data.table", data) is null
            ? null
            : Machine.Median(
                Enumerable
                    .Range(0, 3)
                    .Select(_ => double.Parse(Machine.Peer("data.table", data)!.Value.Words[0], CultureInfo.InvariantCulture))
            );
        return $"| Reading 10 million rows ({new FileInfo(data).Length / 1e6:F0} MB) by the native program, against `data.table::fread`; one thread each | {ours:F2} s "
            + $"| {(theirs is null ? "R does not have it" : $"{theirs:F2} s")} | {ours / theirs:F2} |";
    }

    private static string StartUp()
    {
        double ours = Machine.Time(
            () => Machine.Run(Machine.Program, ["fit", "examples/data/orthodont.csv", "-f", "distance ~ age * sex + (age | subject)"]),
            seconds: 1
        );
        double? theirs = Machine.Peer("nlme-car1", Machine.Pbc) is null
            ? null
            : Machine.Time(() => Machine.Run("Rscript", ["-e", "0"]), seconds: 3);
        return $"| The whole process of an Orthodont fit, against `Rscript -e 0` | {1000 * ours:F0} ms | {(theirs is null ? "no R" : $"{1000 * theirs:F0} ms")} | {ours / theirs:F2} |";
    }
}
