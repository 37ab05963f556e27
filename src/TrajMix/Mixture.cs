using System.Diagnostics;
using TrajMix.Core;
using TrajMix.Estimation;
using TrajMix.Models;
using TrajMix.Results;

namespace TrajMix;

/// <summary>Fits finite mixtures of linear mixed models. Any number of fits may run at once.</summary>
public static class Mixture
{
    /// <summary>Fits a model by maximum likelihood. A fit that does not converge is returned too, with its <see cref="FittedModel.Status"/>.</summary>
    /// <param name="data">One row for each subject and visit.</param>
    /// <param name="specification">The model.</param>
    /// <param name="options">The search; null for the defaults.</param>
    /// <param name="progress">Hears of each finished start, from any thread but never from two at once.</param>
    /// <param name="cancellation">Stops the fit within one batch of eight subjects.</param>
    /// <exception cref="InputException">The data, the specification or the options cannot be used.</exception>
    /// <exception cref="OperationCanceledException">The fit was cancelled.</exception>
    public static FittedModel Fit(
        Dataset data, ModelSpecification specification, FitOptions? options = null, IProgress<FitProgress>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(specification);
        options ??= new FitOptions();
        long started = Stopwatch.GetTimestamp();

        ParameterMap map = Prepare(data, specification, options, cancellation);
        var settings = SearchSettings.For(options, map.Problem);
        double[]? firstStart = options.StartFrom is null ? null : new SavedClasses(options.StartFrom, map.Problem).Theta(map, exactly: settings.MaxIterations == 0);
        SearchResult search = new Search(map, settings, progress, cancellation).Run(firstStart);
        Likelihood likelihood = map.CreateLikelihood(settings.Threads, cancellation);
        likelihood.Precision = settings.Precision;
        return new ModelBuilder(search, settings).Build(
            options.StandardErrors,
            likelihood,
            () => new RunSummary(Stopwatch.GetElapsedTime(started).TotalSeconds, settings.Threads, Wide.InstructionSet, "managed"));
    }

    internal static ParameterMap Prepare(Dataset data, ModelSpecification specification, FitOptions? options = null, CancellationToken cancellation = default)
    {
        // A saved model can be evaluated on data that are too few to estimate it.
        bool estimates = options is not { StartFrom: not null, MaxIterations: 0 };
        var frame = new ModelFrame(data, new ModelTerms(specification), options?.StartFrom?.Encodings);
        if (estimates || specification.Components != options!.StartFrom!.Classes.Count)
            Identifiability.CheckClasses(frame);
        cancellation.ThrowIfCancellationRequested();
        var map = new ParameterMap(new Problem(frame), specification.Components);
        if (estimates)
            Identifiability.Check(map);
        return map;
    }
}
