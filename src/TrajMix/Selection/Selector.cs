using TrajMix.Frames;
using TrajMix.Results;
using TrajMix.Specifications;

namespace TrajMix.Selection;

/// <summary>Fits a grid, in one stage or two, and chooses among its models.</summary>
internal sealed class Selector(
    Dataset data,
    ModelGrid grid,
    FitOptions options,
    IProgress<WorkProgress>? progress,
    CancellationToken cancellation
)
{
    private readonly List<(Candidate Candidate, FittedModel Model)> visited = [];
    private readonly List<FitWarning> warnings = [];
    private FrameSettings? settings;
    private GridFitter fitter = null!;

    /// <summary>Whether only the chosen model needs standard errors.</summary>
    public bool ReportsOnlyBest { get; init; }

    /// <summary>In a fit the same list means all of them at once, so one that looks like that is pointed out.</summary>
    public static IEnumerable<FitWarning> Warnings(ModelGrid grid)
    {
        if (grid.Equalities is not [_, _, ..] choices || !choices.All(choice => int.IsPow2((int)choice)))
            yield break;
        string[] words = [.. choices.Select(Wording.Word)];
        yield return new(
            "equal-either",
            $"--equal lists alternatives here, so a model shares {Wording.List(words, conjunction: "or")}, and none shares them all. "
                + $"For that, write them as one: \"{string.Join(',', words)}\"."
        );
    }

    public ModelSelection Run()
    {
        if (options.StartFrom is not null)
            throw new InputException("--start-from gives one model's start, and a grid has many. Remove it.");
        if (options.Maximum is not null)
            throw new InputException("--maximum takes one of a single model's maxima, and a grid has many models. Use it with fit.");
        Candidates candidates = Candidates.For(grid, data);
        List<Candidate> all = candidates.All();
        // A mistake in any model shows before the first is fitted.
        IEnumerable<ModelSpecification> specifications = all.DistinctBy(one => one.Identity).Select(one => one.Specification);
        var ground = new CommonGround(data, [.. specifications.Select(own => new ModelTerms(Resolution.Resolve(own, data)))]);
        settings = ground.Settings;
        fitter = new GridFitter(data, ground, options, progress, cancellation) { DefersErrors = ReportsOnlyBest && all.Count > 1 };
        warnings.AddRange([.. ground.Warnings(), .. Warnings(grid)]);
        ILookup<string, string>? nested = grid.StepReplicates is null ? null : NestedModels(candidates, all);
        if (nested is not null)
            StepTester.Check(grid, nested.Count > 0, settings);

        int unshared = all.Max(candidate => candidate.Places[^1]);
        Fit(grid.TwoStage ? all.FindAll(candidate => candidate.Places[^1] == unshared) : all, later: grid.TwoStage ? unshared : 0);
        if (visited.Count == 0)
            throw fitter.Refusals[0].Error;
        if (grid.TwoStage)
        {
            int[] chosen = Best(visited).Candidate.Places;
            Fit(all.FindAll(candidate => candidate.Places.AsSpan(..^1).SequenceEqual(chosen.AsSpan(..^1))), later: 0);
        }

        List<(Candidate Candidate, FittedModel Model)> distinct = [.. visited.DistinctBy(one => one.Candidate.Identity)];
        warnings.AddRange(fitter.Refusals.Select(one => new FitWarning("skipped-model", $"Skipped {one.Label}: {one.Error.Message}")));
        warnings.AddRange(CollapsedModels(distinct));
        Candidate winner = Best(distinct).Candidate;
        int best = distinct.FindIndex(one => ReferenceEquals(one.Candidate, winner));
        distinct[best] = distinct[best] with { Model = fitter.WithErrors(winner) };
        SelectionStep[]? steps = nested is null ? null : TestSteps(distinct, nested);
        return new ModelSelection
        {
            Models = [.. distinct.Select(one => one.Model)],
            Best = best,
            Criterion = grid.Criterion,
            Labels = [.. distinct.Select(one => one.Candidate.Label)],
            LogJacobians = ground.HasSeveralScales ? [.. distinct.Select(one => fitter.LogJacobian(one.Candidate))] : null,
            Steps = steps,
            Warnings = warnings,
        };
    }

    // By identity: for each model, those that are one step smaller.
    private static ILookup<string, string> NestedModels(Candidates candidates, List<Candidate> all) =>
        all.SelectMany(larger => all.Where(smaller => candidates.IsStep(smaller, larger)), (larger, smaller) => (larger, smaller))
            .ToLookup(step => step.larger.Identity, step => step.smaller.Identity);

    private SelectionStep[] TestSteps(List<(Candidate Candidate, FittedModel Model)> distinct, ILookup<string, string> nested)
    {
        FittedModel[] models = [.. distinct.Select(one => one.Model)];
        int[] places = [.. Enumerable.Range(0, models.Length)];
        int[] Smaller(int place) =>
            Array.FindAll(places, other => nested[distinct[place].Candidate.Identity].Contains(distinct[other].Candidate.Identity));
        int[] tested = Array.FindAll(places, place => Smaller(place).Length > 0);
        var tester = new StepTester(data, settings!, grid.StepReplicates!.Value, options, cancellation);
        List<SelectionStep> steps = [];
        foreach (int place in tested)
        {
            StepProgress? part = progress is null ? null : new(progress, steps.Count, tested.Length);
            steps.Add(tester.Test(models, place, Smaller(place), part));
            warnings.AddRange(StepTester.Warnings(steps[^1], distinct[place].Candidate.Label).Except(warnings).ToArray());
        }
        return [.. steps];
    }

    private (Candidate Candidate, FittedModel Model) Best(List<(Candidate Candidate, FittedModel Model)> among) =>
        among.MinBy(one => (one.Model.Status, ModelSelection.Value(one.Model, grid.Criterion) - (2 * fitter.LogJacobian(one.Candidate))));

    // The choice may have gone against a model only because its best fits collapse.
    private static IEnumerable<FitWarning> CollapsedModels(List<(Candidate Candidate, FittedModel Model)> models)
    {
        static FitWarning? Collapse(FittedModel model) =>
            model.Warnings.FirstOrDefault(warning => warning.Code is CollapseWarning.Code or "degenerate");
        (string Label, FitWarning? Warning)[] affected =
        [
            .. models.Where(one => Collapse(one.Model) is not null).Select(one => (one.Candidate.Label, Collapse(one.Model))),
        ];
        if (affected is [var first, ..] && models.Count > 1)
            yield return new(
                CollapseWarning.Code,
                $"The criteria of {Wording.List(affected.Select(one => Wording.Quote(one.Label)), most: 4)} leave out higher fits that "
                    + $"collapsed, so the choice may be wrong. With {first.Label}: {first.Warning!.Message}"
            );
    }

    private void Fit(List<Candidate> candidates, int later)
    {
        fitter.Fit(candidates, later);
        foreach (Candidate candidate in candidates)
            if (fitter[candidate] is { } model)
                visited.Add((candidate, model));
    }

    // Counts one step's replicates among those of all the steps.
    private sealed class StepProgress(IProgress<WorkProgress> whole, int step, int steps) : IProgress<WorkProgress>
    {
        public void Report(WorkProgress value)
        {
            int total = int.CreateSaturating((long)steps * value.Total);
            whole.Report(new(int.CreateSaturating(((long)step * value.Total) + value.Done), total));
        }
    }
}
