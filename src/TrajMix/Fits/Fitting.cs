using System.Diagnostics;
using TrajMix.Core;
using TrajMix.Estimation;
using TrajMix.Frames;
using TrajMix.Parameters;
using TrajMix.Results;
using TrajMix.Specifications;

namespace TrajMix.Fits;

/// <summary>One fit from data to result, in steps that resampling and selection can also take singly.</summary>
internal sealed class Fitting
{
    private readonly long started = Stopwatch.GetTimestamp();
    private readonly FitOptions options;
    private readonly CancellationToken cancellation;

    public Fitting(
        Dataset data,
        ModelSpecification specification,
        FitOptions options,
        CancellationToken cancellation,
        FrameSettings? settings = null,
        ProblemCache? cache = null
    )
    {
        (this.options, this.cancellation) = (options, cancellation);
        SearchSettings.Check(options, specification);
        (specification, data) = (Resolution.Resolve(specification, data), Resolution.WithWarnings(specification, data));
        var terms = new ModelTerms(specification);
        Problem Prepare()
        {
            settings ??= new FrameSettings { Encodings = options.StartFrom?.Encodings };
            var frame = new ModelFrame(data, terms, settings with { Threads = SearchSettings.ThreadsFor(options) });
            cancellation.ThrowIfCancellationRequested();
            return Causes.Explain(frame, () => Problem.Of(frame));
        }
        Problem problem = cache?.Get(terms, Prepare) ?? Prepare();

        Map = Causes.Explain(problem.Frame, () => CheckedMap(problem));
    }

    public ParameterMap Map { get; }

    /// <summary>How many searches run at once with this one, itself among them, and share the threads.</summary>
    public int Companions { get; set; } = 1;

    /// <summary>Searches for the maximum, also from those related fits that have as many classes, or one fewer.</summary>
    public SearchResult Search(IProgress<FitProgress>? progress = null, params IReadOnlyList<FittedModel> related)
    {
        double[] Theta(FittedModel model, bool exactly) => new SavedClasses(model, Map.Problem).Theta(Map, exactly);
        FittedModel? fewer = related.FirstOrDefault(model => model.Classes.Count == Map.Classes - Map.Sides && model.Classes.Count > 1);
        double[]? named = options.NamedStart is { } start && start.Suits(Map.Problem.Specification) ? start.Theta(Map) : null;
        return Search(
            Map,
            progress,
            new SearchHints(
                options.StartFrom is { } saved ? Theta(saved, exactly: options.MaxIterations == 0) : named,
                [.. related.Where(model => model.Classes.Count == Map.Classes).Select(model => Theta(model, exactly: false))],
                fewer is null ? null : new SavedClasses(fewer, Map.Problem).Classes()
            )
        );
    }

    /// <summary>
    /// Searches the model with one class or pair fewer, and then this one from it, which cannot end lower. Where the classes differ in
    /// form, the smaller model is the best of those that lack one, apart from a class that held log odds are against.
    /// </summary>
    public (SearchResult Smaller, SearchResult Larger) SearchNested()
    {
        SearchResult SearchWithout(int unit) =>
            Search(
                new ParameterMap(Map.Problem.Holding(Map.Held.Without(unit, Map.Sides)), Map.Classes - Map.Sides),
                null,
                SearchHints.None
            );
        SearchResult smaller = Enumerable
            .Range(0, Map.Units)
            .Where(unit => unit != Map.Held.Reference / Map.Sides)
            .DistinctBy(unit => Map.Held.FormOf(unit * Map.Sides))
            .Select(SearchWithout)
            .MaxBy(search => (search.Best.IsSound, search.Best.Value))!;
        return (smaller, Search(Map, null, SearchHints.None with { Fewer = smaller.Solution.Classes }));
    }

    public FittedModel Finish(SearchResult search, bool withErrors = true)
    {
        var settings = SearchSettings.For(options, Map);
        Likelihood likelihood = search.Likelihood;
        likelihood.Threads = settings.Threads;
        likelihood.Precision = settings.Precision;
        FitOptions own = withErrors ? options : options with { StandardErrors = StandardErrors.None };
        FittedModel model = new ModelBuilder(search, settings, own, likelihood).Build();
        if (Map.Problem.Frame.Groups is not null && options.Folds > 1 && settings.MaxIterations > 0)
            model = CrossValidator.Validate(model, Map.Problem.Frame, options, cancellation);
        return model with { Run = model.Run with { Seconds = Stopwatch.GetElapsedTime(started).TotalSeconds } };
    }

    // A saved model can be evaluated on data that are too few to estimate it.
    private ParameterMap CheckedMap(Problem problem)
    {
        bool estimates = options is not { StartFrom: not null, MaxIterations: 0 };
        if (estimates || problem.Specification.Components != options.StartFrom!.Classes.Count)
            Identifiability.CheckClasses(problem.Frame);
        var map = new ParameterMap(problem, problem.Specification.Components);
        Limits.CheckFit(map);
        if (estimates)
            Identifiability.Check(map);
        SearchSettings.For(options, map).CheckMinClass(map);
        if (problem.Specification.Order is { } order)
            _ = new ClassRanking(order, problem.Frame);
        return map;
    }

    private SearchResult Search(ParameterMap map, IProgress<FitProgress>? progress, SearchHints hints) =>
        new Search(map, SearchSettings.For(options, map).SharedBy(Companions), progress, cancellation).Run(hints);
}
