using TrajMix.Core;
using TrajMix.Parameters;

namespace TrajMix.Estimation;

/// <summary>Quick fits of 1, 2, … classes, up to one class or pair fewer than a model has, and the starts that they give it.</summary>
internal sealed class Ladder
{
    private readonly CancellationToken cancellation;
    private readonly List<Solution> rungs = [];

    /// <summary>Climbs the ladder. A given fit with one class or pair fewer spares all rungs but the first.</summary>
    public Ladder(ParameterMap map, SearchSettings settings, double[][]? fewer, SearchProgress progress, CancellationToken cancellation)
    {
        Problem problem = map.Problem.Exchangeable();
        this.cancellation = cancellation;
        int highest = fewer is null ? map.Classes - 1 : 1;
        int[] counts = [.. Enumerable.Range(1, highest).Where(classes => classes == 1 || classes % map.Sides == 0)];
        progress.Later += counts.Sum(classes => settings.ForSeeding(classes).Starts!.Value);
        foreach (int classes in counts)
        {
            SearchSettings own = settings.ForSeeding(classes);
            progress.Later -= own.Starts!.Value;
            var explorer = new Explorer(new ParameterMap(problem, classes), own, progress, cancellation);
            Explore(explorer, own, classes == 1 ? null : Aim(explorer.Map), null);
            if (explorer.Census.Best.Status == FitStatus.Failed)
                throw Search.NoStart();
            rungs.Add(explorer.SolutionOf(explorer.Census.Best));
        }
        if (fewer is not null)
        {
            var smaller = new ParameterMap(problem, map.Classes - map.Sides);
            Likelihood likelihood = smaller.CreateLikelihood(settings.Threads, cancellation);
            likelihood.Precision = settings.Precision;
            rungs.Add(new Solution(smaller, likelihood, smaller.Contract(fewer)));
        }
        Aim(map);
    }

    public Solution Smaller => rungs[^1];

    public FreshStarts Fresh { get; private set; } = null!;

    /// <summary>The fit with one class.</summary>
    public Solution Single => rungs[0];

    private Moves? Moves { get; set; }

    private SubjectFeatures Features => field ??= new(Single.Map.Problem, Single.Classes[0]);

    /// <summary>Spends the effort that the settings allow. Without a ladder, the starts vary the pooled fit.</summary>
    public static void Explore(Explorer explorer, SearchSettings settings, Ladder? ladder, double[]? saved)
    {
        ParameterMap map = explorer.Map;
        double smaller = ladder?.Smaller.Value ?? double.NegativeInfinity;
        var effort = new Effort(settings.Starts, map.Classes, settings.Budget(map), map.Problem.Grain, smaller);
        if (ladder is null)
            explorer.Explore(effort, (number, random) => FreshStarts.Pooled(map, number, random), null, saved, []);
        else
            explorer.Explore(effort, ladder.Fresh.Make, ladder.Moves, saved, [.. ladder.rungs.Skip(1)]);
    }

    private Ladder Aim(ParameterMap map)
    {
        var parts = new StartParts(map, Features);
        (Fresh, Moves) = (new FreshStarts(parts, rungs[0], rungs[^1]), map.Units > 1 ? new Moves(parts, cancellation) : null);
        return this;
    }
}
