using MathNet.Numerics.Distributions;

namespace TrajMix.Benchmarks;

/// <summary>The search on data that it samples: whether a rare class survives, and how the time grows.</summary>
internal static class LargeSearchReport
{
    private const string Formula = "y ~ time + (1 | id)",
        Options = "--equal random,residual --threads 1 --se none";
    private const int DataSets = 20,
        Rare = 12;

    public static string Run(string release)
    {
        string[] programs = [Machine.Program, release];
        FittedModel[] Fit(string data, int classes) =>
            Array.ConvertAll(programs, program => Machine.Fit(data, Formula, $"--classes {classes} {Options}", program).Model);
        FittedModel[][] rare = [.. Enumerable.Range(1, DataSets).Select(seed => Fit(Draw(seed, 80_000, 0.14), 2))];
        string Found(int program) =>
            $"{rare.Count(fits => fits[program].Classes.Any(own => own.Fixed[1].Estimate > 4))} of {DataSets} data sets, "
            + $"in {rare.Average(fits => fits[program].Run.Seconds):F2} s";
        IEnumerable<string> growth = ((int[])[3000, 6000, 6001, 23_999, 24_001, 29_999, 30_000, 95_999, 96_001]).Select(subjects =>
        {
            FittedModel[][] fits = [.. Enumerable.Range(1, 3).Select(seed => Fit(Draw(seed, subjects, 0.5), 3))];
            return $"| {subjects:N0} | {string.Join(" | ", programs.Select((_, p) => $"{fits.Average(own => own[p].Run.Seconds):F2}"))} |";
        });
        return $"""
            ## Large data

            80,000 subjects have 4 visits, a unit random intercept, unit errors and slopes of ±0.14, but {Rare} have a slope of 5. Two
            classes with `--equal random,residual` find those {Rare} in {Found(0)} on one thread.
            The release finds them in {Found(1)}.

            Three classes on such data with slopes of ±0.5, at sizes on both sides of the points where a sample is added.
            Each time is the mean over three data sets.

            | Subjects | Seconds | Release's |
            |--:|--:|--:|
            {string.Join('\n', growth)}
            """;
    }

    private static string Draw(int seed, int subjects, double slope)
    {
        string path = Path.Combine(Machine.Scratch, "rare.csv");
        var normal = new Normal(new MathNet.Numerics.Random.MersenneTwister(seed));
        using var writer = new StreamWriter(path);
        writer.WriteLine("id,time,y");
        for (int id = 0; id < subjects; id++)
        {
            (double level, double own) = (normal.Sample(), id < Rare ? 5 : slope * ((2 * (id % 2)) - 1));
            for (int time = 0; time < 4; time++)
                writer.WriteLine($"{id},{time},{level + (own * time) + normal.Sample():F4}");
        }
        return path;
    }
}
