using TrajMix.Reference;

namespace TrajMix.Benchmarks;

/// <summary>The native program beside the release's, on the work where that one was slowest.</summary>
internal static class ReleaseReport
{
    private const double SecondsForEach = 15,
        SameMaximum = 0.01;
    private const int MostRounds = 7;

    public static string Run(Settings settings)
    {
        const string Line = GrowthData.Formula,
            Long = "--time time --classes 2 --starts 4",
            Xu = "examples/xu/class-count.toml",
            GruenHornik = "examples/gruen-hornik/study.toml";
        string[] programs = [settings.Release, Machine.Program],
            series = [new GrowthData(1000, 30, 2) { Phi = 0.5 }.Write()],
            sites = [new GrowthData(2000, 5, 1) { Sites = 200 }.Write()],
            flat = [.. Enumerable.Range(1, 8).Select(seed => new GrowthData(300_000, 10, 2) { Seed = seed }.Write())],
            actg = settings.File("--actg") is { } file ? [file] : [];
        string[] fits =
        [
            Fits(programs, "The demo", 3, [Machine.Pbc], WangPbc.Formula, Machine.Demo),
            Fits(programs, "1,000 subjects with the same 30 times, `dec`, 2 classes, 4 starts", 10, series, Line, $"--serial dec {Long}"),
            Fits(programs, "The same under `car1`", null, series, Line, $"--serial car1 {Long}"),
            Fits(
                programs,
                "ACTG 315, censored, t, `car1`, 2 classes",
                10,
                actg,
                "log10rna ~ day + I(day^2) + (1 | id)",
                "--censored censored --family t --time day --serial car1 --classes 2"
            ),
            Fits(programs, "2,000 subjects, 5 visits, a factor of 200 levels", 20, sites, "y ~ time + site + (time | id)", ""),
            Fits(programs, "300,000 subjects, 10 visits, 3 classes where there are 2; eight data sets", 5, flat, Line, "--classes 3"),
        ];
        string[] studies =
        [
            Studies(programs, "Grün and Hornik's, as in `examples`", GruenHornik, 10),
            Studies(programs, "The same with standard errors", WithStandardErrors(GruenHornik), 10),
            Studies(programs, "Xu's class count, as in `examples`", Xu, 100),
            Studies(programs, "The same with standard errors", WithStandardErrors(Xu), 100),
        ];
        return $"""
            # Against release {Settings.ReleaseName}

            The release (commit {Settings.ReleaseCommit}) and this version are both native programs for this processor, and take turns on one thread.
            A time is the whole process's, with reading the file and with standard errors. It is the median of up to {MostRounds} runs, and a run
            of over {SecondsForEach} s is made once. Starts are each version's default, unless a number is given. Simulated data come from `GrowthData.cs`.
            With a class too many, each version ends at one of many chance maxima, so either may be the higher. That row adds up its times.

            | Fit | Release, s | Ours, s | Times faster | Aim | Our log-likelihood, less the release's |
            |---|--:|--:|--:|--:|--:|
            {string.Join('\n', fits)}

            In a study, the likelihoods are those of the model that each replicate chose, where both versions chose the same one.
            Higher and lower mean by more than {SameMaximum}. The example files ask for no standard errors in their grids.

            | Study | Replicates | Release, s | Ours, s | Times faster | Aim | Ours higher | Ours lower |
            |---|--:|--:|--:|--:|--:|--:|--:|
            {string.Join('\n', studies)}

            These are the fits that were tuned, so others gain less. Where maxima are hard to find, the default search takes longer than the
            release's: see [the search's report](search.md).
            {Machine.Footer("release")}
            """;
    }

    private static string Fits(string[] programs, string work, int? aim, string[] files, string formula, string options)
    {
        if (files.Length == 0)
            return $"| {work} | not run: no data file was given | | | {aim} | |";
        Console.Error.WriteLine(work);
        (double Seconds, double Value)[][] results = Array.ConvertAll(files, file =>
            TakeTurns(programs, program => Machine.Fit(file, formula, $"{options} --threads 1", program), run => run.Model.LogLikelihood)
        );
        (double theirs, double ours) = (results.Sum(pair => pair[0].Seconds), results.Sum(pair => pair[1].Seconds));
        IEnumerable<string> gains = results.Select(pair => $"{pair[1].Value - pair[0].Value:+0.000;−0.000;0.000}");
        return $"| {work} | {theirs:G3} | {ours:G3} | **{theirs / ours:F1}** | {aim} | {string.Join(", ", gains)} |";
    }

    private static string Studies(string[] programs, string work, string file, int replicates)
    {
        Console.Error.WriteLine(work);
        var results = TakeTurns(programs, program => Machine.RunStudy(file, replicates, 1, program), run => Likelihoods(run.Output));
        (double theirs, double ours) = (results[0].Seconds, results[1].Seconds);
        double[] gains =
        [
            .. results[0].Value.Join(results[1].Value, fit => fit.Key, fit => fit.Key, (before, now) => now.Value - before.Value),
        ];
        return $"| {work} | {replicates} | {theirs:G3} | {ours:G3} | **{theirs / ours:F1}** | 3 "
            + $"| {gains.Count(gain => gain > SameMaximum)} of {gains.Length} | {gains.Count(gain => gain < -SameMaximum)} |";
    }

    private static (double Seconds, T Value)[] TakeTurns<T>(string[] programs, Func<string, Finished> run, Func<Finished, T> read)
    {
        List<(double Seconds, T Value)[]> rounds = [];
        while (rounds.Count < MostRounds && rounds.Sum(round => round[0].Seconds) < SecondsForEach)
            rounds.Add([.. programs.Select(run).Select(finished => (finished.Seconds, read(finished)))]);
        return [.. rounds[0].Select((first, p) => (Machine.Median(rounds.Select(round => round[p].Seconds)), first.Value))];
    }

    // By replicate and model. A grid's key also has the model that BIC picked.
    private static Dictionary<string, double> Likelihoods(string folder)
    {
        Dataset table = Dataset.Read(Path.Combine(folder, "replicates.csv"));
        (string?[] replicates, string?[] models) = (table["replicate"].ToTexts(), table["model"].ToTexts());
        (string?[] parameters, string?[] kinds, string?[] values) = (
            table["parameter"].ToTexts(),
            table["kind"].ToTexts(),
            table["value"].ToTexts()
        );
        return Enumerable
            .Range(0, table.RowCount)
            .GroupBy(row => $"{replicates[row]} {models[row]}")
            .SelectMany(fit =>
                fit.Where(row => kinds[row] == "log-likelihood")
                    .Select(row => (
                        $"{fit.Key} {fit.Where(pick => kinds[pick] == "picked-by-bic").Select(pick => parameters[pick]).FirstOrDefault()}",
                        Machine.Number(values[row]!)
                    ))
            )
            .ToDictionary();
    }

    private static string WithStandardErrors(string file)
    {
        string path = Path.Combine(Machine.Scratch, $"with-errors-{Path.GetFileName(file)}");
        File.WriteAllLines(path, File.ReadLines(file).Where(line => line != "se = \"none\""));
        return path;
    }
}
