using TrajMix.Estimation;
using TrajMix.Fits;
using TrajMix.Statistics;

namespace TrajMix.Selection;

/// <summary>
/// Fits a grid's models. Each also starts from the earlier ones that differ from it in one choice, so it waits for those and for no
/// others. The threads therefore change no bit.
/// </summary>
internal sealed class GridFitter(
    Dataset data,
    CommonGround ground,
    FitOptions options,
    IProgress<WorkProgress>? progress,
    CancellationToken cancellation
)
{
    // With more, one search can use the threads, and several at once would only take more memory.
    private const int MostRowsSideBySide = 200_000;

    private readonly Dictionary<string, Entry> entries = [];
    private readonly List<Candidate> listed = [];
    private readonly ProblemCache problems = new();
    private int done;

    /// <summary>Whether the models lack standard errors until <see cref="WithErrors"/> is asked for one.</summary>
    public bool DefersErrors { get; init; }

    /// <summary>The models that are too rich for the data, in the grid's order.</summary>
    public IReadOnlyList<(string Label, InputException Error)> Refusals =>
        [.. entries.Values.Where(entry => entry.Refusal is not null).Select(entry => (entry.Candidate.Label, entry.Refusal!))];

    /// <summary>Null if it was refused.</summary>
    public FittedModel? this[Candidate candidate] => entries[candidate.Identity].Model;

    public double LogJacobian(Candidate candidate) => entries[candidate.Identity].LogJacobian;

    public FittedModel WithErrors(Candidate candidate) => entries[candidate.Identity].Complete?.Invoke() ?? this[candidate]!;

    /// <summary>Fits those that are new. So many more will come later.</summary>
    public void Fit(List<Candidate> candidates, int later)
    {
        List<Entry> added = [];
        foreach (Candidate candidate in candidates)
        {
            if (!entries.ContainsKey(candidate.Identity))
            {
                Entry[] neighbours = [.. listed.Where(other => AreNeighbours(other, candidate)).Select(other => entries[other.Identity])];
                added.Add(entries[candidate.Identity] = new Entry(candidate, neighbours));
            }
            listed.Add(candidate);
        }

        int width = data.RowCount > MostRowsSideBySide ? 1 : SearchSettings.ThreadsFor(options);
        IEnumerable<Entry[]> waves =
            width == 1
                ? added.Chunk(1)
                : added.GroupBy(entry => entry.Depth).OrderBy(level => level.Key).SelectMany(level => level.Chunk(4 * width));
        foreach (Entry[] wave in waves)
            FitTogether(wave, width, entries.Count + later);
    }

    private static bool AreNeighbours(Candidate a, Candidate b) => a.Places.Zip(b.Places).Count(pair => pair.First != pair.Second) == 1;

    // Models share their frames, which only the searches may read at the same time.
    private void FitTogether(Entry[] wave, int width, int total)
    {
        progress?.Report(new WorkProgress(done, total));
        Fitting?[] fittings = Array.ConvertAll(wave, entry =>
            entry.Try(() => new Fitting(data, entry.Candidate.Specification, options, cancellation, ground.Settings, problems))
        );
        SearchResult? Search(int i) =>
            fittings[i] is { } fitting ? wave[i].Try(() => fitting.Search(null, wave[i].RelatedTo(fitting))) : null;
        foreach (Fitting? fitting in fittings)
            fitting?.Companions = Math.Min(width, wave.Length);
        SearchResult?[] searches = Replicates.Run(wave.Length, Search, width, null, cancellation);
        for (int i = 0; i < wave.Length; i++)
            if (searches[i] is { } search)
                Finish(wave[i], fittings[i]!, search);
        done += wave.Length;
    }

    private void Finish(Entry entry, Fitting fitting, SearchResult search)
    {
        // Waiting keeps the search's scratch, so a large grid of large models does not.
        bool defers =
            DefersErrors && options.StandardErrors != StandardErrors.None && (long)data.RowCount * entries.Count <= 10 * MostRowsSideBySide;
        entry.Model = entry.Try(() => fitting.Finish(search, withErrors: !defers));
        entry.Complete = defers ? () => fitting.Finish(search) : null;
        entry.LogJacobian = ground.HasSeveralScales ? CommonGround.LogJacobian(fitting.Map.Problem.Frame) : 0;
    }

    private sealed class Entry(Candidate candidate, Entry[] neighbours)
    {
        public Candidate Candidate => candidate;

        /// <summary>The length of the longest chain of models that it waits for.</summary>
        public int Depth { get; } = neighbours.Select(other => other.Depth + 1).DefaultIfEmpty().Max();

        public FittedModel? Model { get; set; }

        public Func<FittedModel>? Complete { get; set; }

        public double LogJacobian { get; set; }

        public InputException? Refusal { get; private set; }

        public FittedModel[] RelatedTo(Fitting fitting)
        {
            IEnumerable<string> outcomes = fitting.Map.Problem.Frame.Outcomes.Select(outcome => outcome.Name);
            return
            [
                .. neighbours
                    .Select(other => other.Model)
                    .OfType<FittedModel>()
                    .Where(model => model.Status != FitStatus.Degenerate && model.Outcomes.SequenceEqual(outcomes)),
            ];
        }

        public T? Try<T>(Func<T> step)
            where T : class
        {
            try
            {
                return step();
            }
            catch (InputException error) when (error.IsTooRich)
            {
                Refusal = error;
                return null;
            }
        }
    }
}
