using TrajMix.Core;
using TrajMix.Parameters;

namespace TrajMix.Estimation;

/// <summary>
/// Climbs starts on one likelihood and keeps their <see cref="Census"/>. Starts run in waves whose sizes do not depend on the threads,
/// and a wave knows only what the earlier ones found.
/// </summary>
internal sealed class Explorer
{
    private const int MostParents = 12,
        MostDonors = 60,
        DonorsPerMove = 4,
        BlocksPerThread = 8;

    // A parent's promise falls by a factor e for each so many units below the best, and to a quarter after so many moves from it.
    private const double Warmth = 2,
        Tiring = 20;

    private readonly SearchProgress progress;
    private readonly CancellationToken cancellation;
    private readonly SearchSettings settings;
    private readonly Climber?[] climbers;
    private readonly CounterRandom streams;

    public Explorer(ParameterMap map, SearchSettings settings, SearchProgress progress, CancellationToken cancellation)
    {
        (Map, this.settings, this.progress, this.cancellation) = (map, settings, progress, cancellation);
        climbers = new Climber?[settings.Threads];
        streams = new CounterRandom((ulong)settings.Seed).Stream(map.Classes);
        Census = new Census(settings.LeastSize(map.Problem), Search.SameMaximum * map.Problem.Grain);
    }

    public ParameterMap Map { get; }

    public Census Census { get; }

    /// <summary>Between waves, it has all the threads.</summary>
    public Climber Climber => ClimberOf(0);

    /// <summary>What the next wave may stop early by.</summary>
    public Landmarks Landmarks =>
        Landmarks.Below(
            Census.Maxima is [var best, ..] && Census.Counts(best.Top) ? best.Top.Value : double.NegativeInfinity,
            [.. Census.Maxima.Select(maximum => maximum.Top).Where(top => top.Status == FitStatus.Converged)],
            Map.Problem.Grain
        );

    public Solution SolutionOf(Climb climb) => new(Map, Climber.Likelihood, climb.Theta);

    /// <summary>Makes independent starts and moves until the effort is spent. A saved start takes the first place.</summary>
    public void Explore(Effort effort, Func<int, CounterRandom, Start> fresh, Moves? moves, double[]? saved, IReadOnlyList<Solution> donors)
    {
        int independent = 0;
        for (int planned; (planned = effort.Planned(Census, moves?.Trials ?? 0)) > Census.Climbs.Count;)
        {
            int first = Census.Climbs.Count,
                count = moves is null ? planned - first : Math.Min(Effort.WaveSize(first), planned - first);
            progress.Plan(planned - first);
            var wave = new Func<CounterRandom, Start>[count];
            for (int i = 0; i < count; i++)
            {
                int number = independent;
                if (first + i == 0 && saved is not null)
                    wave[i] = _ => new Start(StartKind.Saved, [.. saved], WarmsUp: false);
                else if (moves is not null && Census.Maxima.Count > 0 && !effort.IsIndependent(first + i, independent))
                    wave[i] = PlanMove(effort, moves, donors, first + i);
                else
                    (wave[i], independent) = (random => fresh(number, random), independent + 1);
            }
            Run(wave);
        }
    }

    /// <summary>Climbs one wave.</summary>
    public void Run(IReadOnlyList<Func<CounterRandom, Start>> starts)
    {
        int first = Census.Climbs.Count,
            taken = -1;
        var wave = new Climb[starts.Count];
        Landmarks landmarks = Landmarks;

        // Where one evaluation can keep every thread busy, no climb need wait for a longer one beside it.
        int lanes = Map.Problem.Subjects.Blocks >= BlocksPerThread * settings.Threads ? 1 : Math.Clamp(wave.Length, 1, settings.Threads),
            busy = lanes;
        void ShareThreads(int among)
        {
            foreach (Climber? climber in climbers)
                climber?.Likelihood.Threads = settings.Threads / Math.Max(1, among);
        }
        ShareThreads(lanes);
        Workers.Run(
            lanes,
            (lane, stopped) =>
            {
                Climber climber = ClimberOf(lane);
                climber.Likelihood.Threads = settings.Threads / Math.Max(1, Volatile.Read(ref busy));
                for (int i; !stopped() && (i = Interlocked.Increment(ref taken)) < wave.Length;)
                {
                    CounterRandom random = streams.Stream(first + i);
                    wave[i] = climber.Run(starts[i](random), random, landmarks);
                    progress.Finish(Map, wave[i]);
                }
                ShareThreads(Interlocked.Decrement(ref busy));
            },
            cancellation
        );
        ShareThreads(1);
        Array.ForEach(wave, Census.Add);
    }

    // The best maximum has its bounds and its neighbours checked first. It is then the likeliest parent, until so many moves from it have
    // failed that its rivals promise more.
    private Func<CounterRandom, Start> PlanMove(Effort effort, Moves moves, IReadOnlyList<Solution> donors, int number)
    {
        Maximum leader = Census.Maxima[0];
        if (leader.Checks < effort.Checks(Census, moves.Trials))
        {
            (Solution solution, int check) = (Solved(leader), leader.Checks++);
            return own => moves.Check(check, solution, own) with { Parent = leader };
        }

        Maximum[] parents = [.. Census.Maxima.Take(MostParents)];
        double best = parents[0].Top.Value;
        double Promise(Maximum maximum) =>
            Math.Exp(-Math.Abs(best - maximum.Top.Value) / (Warmth * Map.Problem.Grain)) / Math.Pow(1 + (maximum.Departures / Tiring), 2);
        CounterRandom random = streams.Stream(-1).Stream(number);
        Maximum parent = parents[random.NextIndex(Array.ConvertAll(parents, Promise))];
        int departures = parent.Departures++;

        Solution Donor(int place) => place < donors.Count ? donors[place] : Solved(Census.Maxima[place - donors.Count]);
        int offered = donors.Count + Math.Min(MostDonors, Census.Maxima.Count);
        Solution from = Solved(parent);
        Solution[] others = [.. Enumerable.Range(0, DonorsPerMove).Select(_ => Donor(random.Next(offered)))];
        foreach (Maximum lesser in Census.Maxima.Skip(MostDonors))
            lesser.Solution = null;
        return own => moves.Make(departures, from, others, own) with { Parent = parent };
    }

    private Climber ClimberOf(int lane) => climbers[lane] ??= new(Map, settings, settings.Threads, cancellation);

    private Solution Solved(Maximum maximum) => maximum.Solution ??= SolutionOf(maximum.Top);
}
