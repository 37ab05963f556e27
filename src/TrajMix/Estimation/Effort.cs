namespace TrajMix.Estimation;

/// <summary>Decides how many starts a search makes, and how many of them are independent.</summary>
/// <param name="fixedStarts">The number that was asked for; null to go on for as long as rival maxima suggest.</param>
/// <param name="classes">The number of classes or masses.</param>
/// <param name="budget">The work at which a search that adapts gives up, in climbs from an independent start to their end.</param>
/// <param name="grain">The weight of an ordinary subject.</param>
/// <param name="smaller">The log-likelihood with one class fewer.</param>
internal sealed class Effort(int? fixedStarts, int classes, int budget, double grain, double smaller)
{
    private const int FirstIndependent = 8;

    // For each class, the starts that must fail to beat the best: a few, one for each lesser maximum, and more for those within reach.
    private const int LeastPatience = 4,
        PatiencePerRival = 10,
        MostPatience = 120;

    // A class that gains less than this, in grains, may be one of a sample's own accidents. Ranking those says little about all the data.
    private const double ChanceGain = 25;
    private const int PatienceOnChance = 12;

    private const int MostNearChecks = 16;
    private const double RivalReach = 12;

    /// <summary>Waves start small, so that later starts can stop early at what the first ones found.</summary>
    public static int WaveSize(int done) => 2 * Math.Clamp(done / 12, 1, 64);

    /// <summary>The number of starts as it looks now. Even a spent budget pays for the checks of a late best.</summary>
    public int Planned(Census census, int trials)
    {
        if (fixedStarts is int starts)
            return starts;
        int patience =
            classes * Math.Min(MostPatience, LeastPatience + (PatiencePerRival * Rivals(census)) + Math.Max(0, census.Maxima.Count - 2));
        if (grain > 1 && census.Maxima is [var best, ..] && best.Top.Value < smaller + (ChanceGain * grain))
            patience = Math.Min(patience, Math.Max(classes * PatienceOnChance, (int)(patience / grain)));
        int checkedAt = Math.Max(FirstIndependent, census.BestFoundAt) + Checks(census, trials);
        return census.Independent < FirstIndependent
            ? checkedAt + patience
            : Math.Clamp(Affordable(census), checkedAt, checkedAt + patience);
    }

    /// <summary>
    /// The moves that each new best gets before any other: the trials of its bounds and forms and, among rivals, a look at its neighbours.
    /// </summary>
    public int Checks(Census census, int trials) => trials + Math.Min(MostNearChecks, 2 * Rivals(census));

    /// <summary>
    /// Whether the start of this number is independent, given how many of the earlier ones are. After the first, a fifth are. Once they
    /// suffice to judge the landscape that falls to a twentieth, since moves find more for their cost.
    /// </summary>
    public bool IsIndependent(int number, int independent)
    {
        int first = Math.Clamp((fixedStarts ?? int.MaxValue) / 2, 2, FirstIndependent);
        return number < first || independent < Math.Min(first + (0.2 * (number - first)), 30 + (0.05 * number));
    }

    // In iterations, with the EM steps and the scouting that come before them.
    private static double Work(Climb climb) => climb.Iterations + (climb.Kind == StartKind.Scouted ? 60 : 12);

    private int Rivals(Census census) =>
        census.Maxima.Skip(1).Count(maximum => maximum.Top.Value > census.Maxima[0].Top.Value - (RivalReach * grain));

    // How many starts like those so far the budget pays for.
    private int Affordable(Census census)
    {
        IEnumerable<Climb> independent = census.Climbs.Where(climb => climb.Kind.IsIndependent());
        double whole = independent.Where(climb => climb.Ending == Ending.Finished).DefaultIfEmpty(census.Best).Average(Work);
        return (int)(budget * whole / census.Climbs.Average(Work));
    }
}
