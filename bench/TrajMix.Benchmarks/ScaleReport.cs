namespace TrajMix.Benchmarks;

/// <summary>Large data, reading and start-up.</summary>
internal static class ScaleReport
{
    public static string Run()
    {
        string[] subjects =
            [
                .. ((int[])[100_000, 1_000_000, 10_000_000]).Select(count => Row(new(count, 10, 3), "none")),
                Row(new(1_000_000, 10, 3) { IsByVisit = true }, "none"),
            ],
            visits =
            [
                .. from serial in (string[])["ar1", "car1"]
                from count in (int[])[10, 100]
                select Row(new(5000, count, 3) { Phi = 0.3 }, serial),
            ];
        return $"""
            # Scale

            The native program fits three classes with random intercepts and slopes, on one thread, with default settings and standard
            errors. The CSV file's outcome has 17 digits. Times and peak resident memory are the whole process's.

            | Subjects | Visits | Rows go by | Serial | File, MB | Starts | Seconds | Memory, MB |
            |--:|--:|---|---|--:|--:|--:|--:|
            {string.Join('\n', subjects.Concat(visits))}

            These favour us:

            - With many subjects, [the starts run on samples](../docs/search.md#large-data), and only the best maxima are climbed on all the
              data. The estimates, the likelihood and the standard errors use every subject.
            - The classes are real and fairly distinct, so the search is short. [The release's report](release.md) has a class too many.
            - The subjects' names are numbers, and all have the same, equally spaced times. That spares a logarithm for each subject and
              class, and makes `car1` as cheap as `ar1`. [Other data take more memory](../docs/limits.md#memory).

            ## Reading and start-up

            | Work | Ours, s | R, s | Ours ÷ R |
            |---|--:|--:|--:|
            {Reading(new GrowthData(1_000_000, 10, 3).Write())}
            {StartUp()}
            {Machine.Footer("scale")}
            """;
    }

    private static string Row(GrowthData data, string serial)
    {
        string file = data.Write();
        Finished run = Machine.Fit(file, GrowthData.Formula, $"--classes 3 --time time --serial {serial} --threads 1");
        return $"| {data.Subjects:N0} | {data.Visits} | {(data.IsByVisit ? "visit" : "subject")} | `{serial}` "
            + $"| {new FileInfo(file).Length / 1e6:N0} | {run.Model.Starts.Count} | {run.Seconds:F1} | {run.PeakBytes / 1e6:N0} |";
    }

    private static string Reading(string file)
    {
        const string Fread = "library(data.table); cat(median(replicate(3, system.time(fread(commandArgs(TRUE), nThread = 1))[[3]])))";

        // The program reads the whole file before it finds that the formula's column is not there.
        string[] arguments = ["fit", file, "-f", "absent ~ (1 | id)", "--threads", "1"];
        double ours = Machine.Time(
            () => Machine.Run(Machine.Program, arguments, error => error.Contains("no column 'absent'", StringComparison.Ordinal)),
            seconds: 0
        );
        double? theirs = InR("-e", Fread, file) is { } run ? Machine.Number(run.Output) : null;
        return Compared("Reading 10 million rows, against `data.table::fread`; one thread each", ours, theirs);
    }

    private static string StartUp()
    {
        string[] arguments = ["fit", "examples/data/orthodont.csv", "-f", "distance ~ age * sex + (age | subject)"];
        return Compared(
            "The whole process of an Orthodont fit, against `Rscript -e 0`",
            Machine.Time(() => Machine.Run(Machine.Program, arguments), seconds: 1),
            InR("-e", "0") is null ? null : Machine.Time(() => InR("-e", "0"), seconds: 3)
        );
    }

    private static string Compared(string work, double ours, double? theirs) =>
        $"| {work} | {ours:G2} | {(theirs is null ? "not run: R does not have it" : $"{theirs:G2}")} | {ours / theirs:F2} |";

    private static Finished? InR(params string[] arguments)
    {
        try
        {
            return Machine.Run("Rscript", arguments);
        }
        catch (Exception error) when (error is System.ComponentModel.Win32Exception or InvalidOperationException)
        {
            return null;
        }
    }
}
