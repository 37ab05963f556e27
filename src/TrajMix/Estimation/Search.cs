using TrajMix.Core;
using TrajMix.Models;

namespace TrajMix.Estimation;

/// <summary>Points that are known before a search, each as θ.</summary>
/// <param name="First">Takes the place of the first start.</param>
/// <param name="Related">Fits of neighbouring models, which are further starts.</param>
/// <param name="Fewer">The fit with one class or pair fewer, which then need not be searched for.</param>
internal sealed record SearchHints(double[]? First, IReadOnlyList<double[]> Related, double[]? Fewer)
{
    public static SearchHints None { get; } = new(null, [], null);
}

/// <summary>Every climb of a search, and the solution of the best.</summary>
internal sealed record SearchResult(IReadOnlyList<Climb> Climbs, Climb Best, Solution Solution, Likelihood Likelihood);

/// <summary>
/// Looks for the global maximum. It fits one class, then two, and so on, so that each model can start from splits of the one
/// before. Starts run in waves whose sizes do not depend on the threads, and a later wave moves from the best of the earlier ones.
/// </summary>
internal sealed class Search(ParameterMap target, SearchSettings settings, IProgress<FitProgress>? progress, CancellationToken cancellation)
{
    /// <summary>Log-likelihoods this close count as the same maximum.</summary>
    public const double SameMaximum = 0.01;

    // Starts are screened on a sample of so many subjects for each class, if that saves at least this factor.
    private const int SampledPerClass = 2500,
        LeastSaving = 4;

    private readonly Lock progressLock = new();
    private FitProgress state;
    private bool reportsValues;

    public SearchResult Run(SearchHints hints)
    {
        Problem whole = target.Problem;
        int sampled = SampledPerClass * Math.Max(2, target.Classes);
        bool screens =
            whole.Subjects.Count >= LeastSaving * sampled
            && settings is { Algorithm: Algorithm.Auto, Starts: > 1, MaxIterations: > 0 }
            && whole.Frame.Groups is null;
        ParameterMap explored = screens ? new ParameterMap(whole.Sample(sampled), target.Classes) : target;
        Problem problem = explored.Problem;
        reportsValues = !screens;

        bool seeded = target.Classes > 1 && whole.Frame.Groups is null && (hints.First is null || settings.Starts > 1);
        int[] ladder = !seeded
            ? []
            :
            [
                .. Enumerable
                    .Range(1, hints.Fewer is null ? target.Classes - 1 : 1)
                    .Where(classes => classes == 1 || classes % target.Sides == 0),
            ];
        state = new FitProgress(
            0,
            settings.Starts + hints.Related.Count + ladder.Sum(classes => settings.ForSeeding(classes).Starts),
            null
        );
        progress?.Report(state);

        SubjectFeatures? features = seeded ? new SubjectFeatures(problem) : null;
        Solution? single = null,
            smaller = null;
        foreach (int classes in ladder)
        {
            var map = new ParameterMap(problem, classes);
            smaller = Fit(map, map, settings.ForSeeding(classes), SearchHints.None, features, single, smaller).Solution;
            single ??= smaller;
        }
        if (seeded && hints.Fewer is not null)
        {
            var map = new ParameterMap(problem, target.Classes - target.Sides);
            Likelihood likelihood = map.CreateLikelihood(settings.Threads, cancellation);
            likelihood.Precision = settings.ForExploring(problem).Precision;
            smaller = new Solution(map, likelihood, hints.Fewer);
        }
        return Fit(explored, target, settings, hints, features, single, smaller);
    }

    // A sound start beats a degenerate one whatever their likelihoods. Between two at the same maximum, a converged one is preferred.
    private static Climb Best(List<Climb> climbs)
    {
        Climb highest = climbs.MaxBy(climb => (climb.IsSound, climb.Value))!;
        return climbs
            .Where(climb => climb.Status == FitStatus.Converged && climb.Value > highest.Value - SameMaximum)
            .MaxBy(climb => climb.Value)
            ?? highest;
    }

    // The starts climb on the first map, and are finished on the second.
    private SearchResult Fit(
        ParameterMap map,
        ParameterMap whole,
        SearchSettings own,
        SearchHints hints,
        SubjectFeatures? features,
        Solution? single,
        Solution? smaller
    )
    {
        StartMaker? maker = smaller is null ? null : new StartMaker(map, features!, single!, smaller);
        int fresh = maker is null ? own.Starts : Math.Min(own.Starts, Math.Max(2, own.Starts / 2));
        int wave = Math.Max(4, own.Starts / 10),
            lanes = Math.Min(own.Threads, fresh);
        SearchSettings exploring = own.ForExploring(map.Problem);
        Climber[] climbers = [.. Enumerable.Range(0, lanes).Select(_ => new Climber(map, exploring, own.Threads / lanes, cancellation))];
        CounterRandom streams = new CounterRandom((ulong)own.Seed).Stream(map.Classes);
        List<Climb> climbs = [];
        Solution? best = null;

        RunWave(climbers, climbs, fresh, streams, (number, random) =>
            number == 0 && hints.First is not null
                ? new Start("saved", [.. hints.First], WarmsUp: false)
                : maker?.Fresh(number, random) ?? StartMaker.Pooled(map, number, random)
        );
        while (climbs.Count < own.Starts)
        {
            Climb leader = Best(climbs);
            best =
                !leader.IsSound ? null
                : best?.Theta == leader.Theta ? best
                : new Solution(map, climbers[0].Likelihood, leader.Theta);
            RunWave(climbers, climbs, Math.Min(wave, own.Starts - climbs.Count), streams, (number, random) =>
                best is null ? maker!.Fresh(number, random) : maker!.Move(best, number, random)
            );
        }

        RunWave(climbers, climbs, hints.Related.Count, streams, (number, _) =>
            new Start("related", [.. hints.Related[number - own.Starts]], WarmsUp: false)
        );

        // More classes can always do as well as fewer. If no start did, add some that begin at the smaller fit itself.
        bool FallsShort() => own.MaxIterations > 0 && Best(climbs) is var top && (!top.IsSound || top.Value < smaller.Value - SameMaximum);
        if (smaller is not null && smaller.Map.Sides == map.Sides && FallsShort())
        {
            int first = climbs.Count;
            RunWave(climbers, climbs, smaller.Map.Units, streams, (number, random) => maker!.Twin(number - first, 0.1, random));
            if (FallsShort())
                RunWave(climbers, climbs, 1, streams, (_, random) =>
                    maker!.Twin(Enumerable.Range(0, smaller.Map.Units).MaxBy(smaller.UnitSize), 0, random)
                );
        }

        Likelihood final = climbers[0].Likelihood;
        if (exploring != own || whole != map)
        {
            var finisher = new Climber(whole, own, own.Threads, cancellation);
            Refinement.Finish(climbs, final, finisher, wasSampled: whole != map);
            final = finisher.Likelihood;
        }
        Climb winner = Best(climbs);
        return winner.Status == FitStatus.Failed
            ? throw new InputException(
                "The likelihood cannot be computed at any start. Check the data for extreme values, or simplify the model."
            )
            : new SearchResult(climbs, winner, new Solution(whole, final, winner.Theta), final);
    }

    private void RunWave(Climber[] climbers, List<Climb> climbs, int count, CounterRandom streams, Func<int, CounterRandom, Start> make)
    {
        int first = climbs.Count,
            taken = -1;
        var wave = new Climb[count];
        Statistics.Workers.Run(
            Math.Min(count, climbers.Length),
            (lane, stopped) =>
            {
                for (int i; !stopped() && (i = Interlocked.Increment(ref taken)) < count;)
                {
                    CounterRandom random = streams.Stream(first + i);
                    wave[i] = climbers[lane].Run(make(first + i, random), random);
                    Report(wave[i]);
                }
            },
            cancellation
        );
        climbs.AddRange(wave);
    }

    private void Report(Climb climb)
    {
        if (progress is null)
            return;
        lock (progressLock)
        {
            bool counts = reportsValues && climb.IsSound && climb.Theta.Length == target.Count;
            double value = target.Problem.LogLikelihood(climb.Value);
            state = new FitProgress(
                state.StartsDone + 1,
                Math.Max(state.StartsPlanned, state.StartsDone + 1),
                counts && !(state.BestLogLikelihood >= value) ? value : state.BestLogLikelihood
            );
            progress.Report(state);
        }
    }
}
