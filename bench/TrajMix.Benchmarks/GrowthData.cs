using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace TrajMix.Benchmarks;

/// <summary>
/// Straight lines in up to three classes, with random intercepts and slopes, at equal gaps over ten units of time. The rows go straight
/// to their file, so there may be any number.
/// </summary>
internal sealed record GrowthData(int Subjects, int Visits, int Classes)
{
    public const string Formula = "y ~ time + (time | id)";

    private static readonly (double Level, double Slope)[] Lines = [(0, 0), (2, 0.5), (3, -0.5)];

    public int Seed { get; init; } = 1;

    /// <summary>The correlation of neighbouring errors.</summary>
    public double Phi { get; init; }

    /// <summary>The levels of the factor <c>site</c>, each with its own effect; 0 for no such column.</summary>
    public int Sites { get; init; }

    /// <summary>Whether the file has everyone's first visit, then everyone's second, and so on, in place of subject after subject.</summary>
    public bool IsByVisit { get; init; }

    /// <summary>The outcome keeps all 17 digits, which is the dearest form to read and to hold.</summary>
    public string Write()
    {
        string path = Path.Combine(Machine.Scratch, $"growth-{Subjects}-{Visits}-{Classes}-{Seed}-{Phi}-{Sites}{(IsByVisit ? "-by-visit" : "")}.csv");
        if (!File.Exists(path))
            OutputFile.Write(path, WriteRows);
        return path;
    }

    private void WriteRows(TextWriter writer)
    {
        writer.WriteLine(Sites > 0 ? "id,time,y,site" : "id,time,y");
        for (int pass = 0; pass < (IsByVisit ? Visits : 1); pass++)
            WriteRows(writer, IsByVisit ? pass : null);
    }

    // Every pass draws the same values.
    private void WriteRows(TextWriter writer, int? onlyVisit)
    {
        var random = new MersenneTwister(Seed);
        double Draw() => Normal.Sample(random, 0, 1);
        double[] siteEffects = [.. Enumerable.Range(0, Sites).Select(_ => Draw())];
        string[] times = [.. Enumerable.Range(0, Visits).Select(visit => $"{Time(visit)}")];
        for (int id = 1; id <= Subjects; id++)
        {
            double chance = random.NextDouble();
            (double level, double slope) = Lines[Math.Min(Classes - 1, chance < 0.5 ? 0 : chance < 0.8 ? 1 : 2)];
            (level, slope) = (level + Draw() + (Sites > 0 ? siteEffects[id % Sites] : 0), slope + (0.14 * Draw()));
            (string site, double error) = (Sites > 0 ? $",s{id % Sites}" : "", Draw());
            for (int visit = 0; visit < Visits; visit++, error = (Phi * error) + (Math.Sqrt(1 - (Phi * Phi)) * Draw()))
                if (visit == (onlyVisit ?? visit))
                    writer.WriteLine($"{id},{times[visit]},{level + (slope * Time(visit)) + error}{site}");
        }
    }

    // Whole numbers of a power of two, so that the gaps are exactly equal.
    private double Time(int visit) => visit * Math.Round(640.0 / Visits) / 64;
}
