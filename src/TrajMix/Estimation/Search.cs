using TrajMix.Core;
using TrajMix.Parameters;

namespace TrajMix.Estimation;

/// <summary>Points that are known before a search.</summary>
/// <param name="First">The θ that takes the place of the first start.</param>
/// <param name="Related">The θ of neighbouring models, which are further starts.</param>
/// <param name="Fewer">The classes of the fit with one class or pair fewer, which then need not be searched for.</param>
internal sealed record SearchHints(double[]? First, IReadOnlyList<double[]> Related, double[][]? Fewer)
{
    public static SearchHints None { get; } = new(null, [], null);
}

/// <summary>A finished search.</summary>
/// <param name="Census">Every climb, on all the subjects.</param>
/// <param name="Best">The climb that gives the estimates.</param>
/// <param name="Solution">Its solution.</param>
/// <param name="Likelihood">Scratch for the whole likelihood.</param>
/// <param name="UnseenChance">The <see cref="Census.UnseenChance"/> of the likelihood that the starts were made on.</param>
internal sealed record SearchResult(Census Census, Climb Best, Solution Solution, Likelihood Likelihood, double UnseenChance)
{
    /// <summary>The fit with one class that seeded a mixture's starts, perhaps on a sample; null if there was none.</summary>
    public Solution? Single { get; init; }
}

/// <summary>
/// Looks for the global maximum. It fits one class, then two, and so on, so that each model can start from the one before. On large
/// data the starts climb on a sample, and the leading maxima then on ever larger ones.
/// </summary>
internal sealed class Search(ParameterMap target, SearchSettings settings, IProgress<FitProgress>? listener, CancellationToken cancellation)
{
    /// <summary>Log-likelihoods this close count as the same maximum.</summary>
    public const double SameMaximum = 0.01;

    private const int MostGrowth = 4,
        MostSamples = 2,
        MostReseeds = 4;
    private const double ReseededShare = 0.125;

    private readonly Problem whole = target.Problem;
    private readonly SearchSettings exploring = settings.ForExploring(target.Problem);
    private readonly SearchProgress progress = new(target, listener);

    private int SampleSize => settings.SampledPerClass * Math.Max(2, target.Classes);

    public SearchResult Run(SearchHints hints)
    {
        bool seeds = SearchSettings.HasUnknownClasses(target) && (hints.First is null || settings.Starts != 1),
            samples = whole.Subjects.Count > SampleSize && settings is { Algorithm: Algorithm.Auto, Starts: not 1, MaxIterations: > 0 };
        progress.Later = hints.Related.Count;
        (Explorer explorer, Ladder? ladder, double unseen) = samples ? ExploreSamples(hints, seeds) : ExploreWhole(hints, seeds);

        explorer.Run([.. hints.Related.Select(theta => Given(StartKind.Related, theta))]);
        if (ladder is not null && settings.MaxIterations > 0)
            AddTwins(explorer, ladder);
        if (exploring != settings)
        {
            Explorer fine = NewExplorer(target, settings);
            Refinement.Carry(explorer, fine, restates: true);
            explorer = fine;
        }

        Climb best = settings.Maximum is int rank ? Take(explorer, rank) : NotBelowSaved(explorer, hints.First);
        return best.Status == FitStatus.Failed
            ? throw NoStart()
            : new SearchResult(explorer.Census, best, explorer.SolutionOf(best), explorer.Climber.Likelihood, unseen)
            {
                Single = ladder?.Single,
            };
    }

    public static InputException NoStart() =>
        new("The likelihood cannot be computed at any start. Check the data for extreme values, or simplify the model.");

    private static Func<CounterRandom, Start> Given(StartKind kind, double[] theta) => _ => new Start(kind, [.. theta], WarmsUp: false);

    private Explorer NewExplorer(ParameterMap map, SearchSettings own) => new(map, own, progress, cancellation);

    private (Explorer, Ladder?, double) ExploreWhole(SearchHints hints, bool seeds)
    {
        (Explorer explorer, Ladder? ladder) = Explore(target, exploring, hints.First, hints.Fewer, seeds);
        return (explorer, ladder, explorer.Census.UnseenChance);
    }

    private (Explorer, Ladder?) Explore(ParameterMap map, SearchSettings own, double[]? saved, double[][]? fewer, bool seeds)
    {
        int later = progress.Later;
        progress.Later += own.Starts ?? 0;
        Ladder? ladder = seeds ? new Ladder(map, own, fewer, progress, cancellation) : null;
        progress.Later = later;
        Explorer explorer = NewExplorer(map, own);
        Ladder.Explore(explorer, own, ladder, saved);
        return (explorer, ladder);
    }

    // The saved start is kept back for all the subjects, and the last few reseedings for a larger sample.
    private (Explorer, Ladder?, double) ExploreSamples(SearchHints hints, bool seeds)
    {
        int reseeds = seeds && target.Units > 1 ? Math.Min(MostReseeds, (settings.Starts ?? int.MaxValue) / 4) : 0,
            keptBack = reseeds + (hints.First is null ? 0 : 1);
        progress.Later += keptBack;
        var samples = new SubjectSample(whole, settings.Threads);
        if (seeds)
            samples.CenterOn(OneClassOnAll(samples.Take(SampleSize)), SampleSize);
        SearchSettings own = exploring with { Starts = exploring.Starts - keptBack };
        var first = new ParameterMap(samples.Take(SampleSize), target.Classes);
        (Explorer explorer, Ladder? ladder) = Explore(first, own, null, hints.Fewer, seeds);
        double unseen = explorer.Census.UnseenChance;

        Explorer last = NewExplorer(target, exploring);
        int[] sizes = LargerSamples();
        if (sizes is [.., int largest])
            samples.CenterOn(last.SolutionOf(explorer.Census.Best), largest);
        int reseeded = sizes.LastOrDefault(size => size <= ReseededShare * whole.Subjects.Count, sizes.FirstOrDefault());
        foreach (int size in sizes)
        {
            Heap.Reclaim(whole.Subjects.Rows);
            Explorer larger = NewExplorer(new ParameterMap(samples.Take(size), target.Classes), exploring);
            Refinement.Carry(explorer, larger, restates: false);
            explorer = larger;
            if (size == reseeded)
                Reseed(explorer, reseeds);
        }
        if (hints.First is { } saved)
            last.Run([Given(StartKind.Saved, saved)]);
        Refinement.Carry(explorer, last, restates: true);
        if (sizes is [])
            Reseed(last, reseeds);
        return (last, ladder, unseen);
    }

    // Equal steps from the first sample towards the whole, so that the time grows smoothly with the data.
    private int[] LargerSamples()
    {
        double ratio = whole.Subjects.Count / (double)SampleSize;
        int steps = (int)Math.Ceiling(Math.Log(ratio, MostGrowth));
        int Size(int step) => (int)(SampleSize * Math.Pow(ratio, step / (double)steps));
        return [.. Enumerable.Range(1, Math.Min(steps - 1, MostSamples)).Select(Size)];
    }

    private Solution OneClassOnAll(Problem sample)
    {
        var map = new ParameterMap(sample.Exchangeable(), 1);
        Explorer explorer = NewExplorer(map, exploring.ForSeeding(1));
        Ladder.Explore(explorer, exploring.ForSeeding(1), null, null);
        var all = new ParameterMap(whole.Exchangeable(), 1);
        Likelihood likelihood = all.CreateLikelihood(settings.Threads, cancellation);
        likelihood.Precision = exploring.Precision;
        return new Solution(all, likelihood, explorer.Census.Best.Theta);
    }

    private void Reseed(Explorer explorer, int count)
    {
        if (count == 0)
            return;
        var moves = new ClassMoves(
            new StartParts(explorer.Map, new SubjectFeatures(explorer.Map.Problem, explorer.Map.Expand(explorer.Census.Best.Theta)[0])),
            cancellation
        );
        Solution? best = null;
        for (int number = 0; number < count; number++)
        {
            Climb leader = explorer.Census.Best;
            best = best?.Theta == leader.Theta ? best : explorer.SolutionOf(leader);
            explorer.Run([random => moves.ReseedWeakest(best, random)]);
        }
    }

    // More classes can always do as well as fewer. If no start did, add some that begin at the smaller fit itself.
    private void AddTwins(Explorer explorer, Ladder ladder)
    {
        Solution smaller = ladder.Smaller;
        if (smaller.Map.Sides != target.Sides || whole.Rows.Labels is not null || whole.Held.DifferInForm)
            return;
        double floor = smaller.Map.Problem == whole ? smaller.Value : ValueOnAll(smaller);
        bool FallsShort() => explorer.Census.Maxima.All(maximum => maximum.Top.Value < floor - SameMaximum);
        Func<CounterRandom, Start> Twin(int unit, double nudge) => random => ladder.Fresh.Twin(unit, nudge, random);
        if (FallsShort())
            explorer.Run([.. Enumerable.Range(0, smaller.Map.Units).Select(unit => Twin(unit, 0.1))]);
        if (FallsShort())
            explorer.Run([Twin(Enumerable.Range(0, smaller.Map.Units).MaxBy(smaller.UnitSize), 0)]);
    }

    private double ValueOnAll(Solution solution)
    {
        Likelihood likelihood = new ParameterMap(whole, solution.Map.Classes).CreateLikelihood(settings.Threads, cancellation);
        likelihood.Precision = exploring.Precision;
        return likelihood.Evaluate(solution.Theta, Outputs.ValueOnly);
    }

    // A maximum that was only restated on the fine rule is finished now.
    private Climb Take(Explorer explorer, int rank)
    {
        Climb[] listed = [.. explorer.Census.Maxima.Select(maximum => maximum.Top).Where(explorer.Census.Counts)];
        if (rank > listed.Length)
            throw new InputException(
                $"--maximum is {rank}, and this search found {Wording.Count(listed.Length, "sound maximum", "sound maxima")}. "
                    + "Take one that the same command lists without it."
            );
        return rank == 1 || exploring == settings ? listed[rank - 1] : explorer.Climber.Continue(listed[rank - 1], Landmarks.None);
    }

    // A coarse rule may lead downhill from a saved start, and a climb from it may collapse. Either way the result is that start's own.
    private Climb NotBelowSaved(Explorer explorer, double[]? saved)
    {
        Climb best = explorer.Census.Best;
        if (saved is null || settings is { MaxIterations: 0 } or { Algorithm: not Algorithm.Auto } or { MinClass: not null })
            return best;
        if (explorer.Climber.Likelihood.Evaluate(saved, Outputs.ValueOnly) <= best.Value + 1e-6)
            return best;
        explorer.Run([Given(StartKind.Saved, saved)]);
        return explorer.Census.Climbs[^1];
    }
}
