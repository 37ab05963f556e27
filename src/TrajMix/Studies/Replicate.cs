using System.IO.Hashing;
using System.Text;
using TrajMix.Core;
using TrajMix.Results;
using TrajMix.Selection;

namespace TrajMix.Studies;

/// <summary>Draws one data set and fits a scenario's models to it. A fit that fails is recorded with its reason, and never redrawn.</summary>
internal sealed class Replicate(Study study, Scenario scenario, int number)
{
    private const int DataStream = 0,
        SearchStream = 1,
        MeasureStream = 2;

    private readonly CounterRandom streams = new CounterRandom((ulong)study.Seed)
        .Stream(NumberOf(scenario.Name))
        .Stream(number);

    private readonly List<Measurement> measurements = [];
    private readonly Dictionary<string, FittedModel> fits = [];
    private readonly List<ReplicateWarning> warnings = [];

    public DrawnData Draw() => scenario.Generate(streams.Stream(DataStream));

    public ReplicateResult Run(CancellationToken cancellation)
    {
        var drawn = new Lazy<DrawnData>(Draw);
        void Attempt(string name, Action work, IEnumerable<string> parts)
        {
            int before = measurements.Count;
            try
            {
                Warn(name, drawn.Value.Warnings);
                work();
            }
            catch (InputException error)
            {
                measurements.RemoveRange(before, measurements.Count - before);
                measurements.AddRange(parts.Select(label => $"{name}: {label}").Prepend(name).Select(own => Failure(own, error)));
            }
        }

        foreach (StudyModel model in scenario.Models)
            Attempt(model.Name, () => Fit(model, drawn.Value, cancellation), model.RecordsEach ? Labels(model) : []);
        foreach ((string name, Examiner method) in scenario.Methods)
            Attempt(name, () => Analyse(name, method, drawn.Value), []);
        return new ReplicateResult(drawn.IsValueCreated ? drawn.Value : null, fits, measurements) { Warnings = warnings };
    }

    // Without its place, the message is the same wherever the study's file lies.
    private static Measurement Failure(string model, InputException error) => new(model, $"error: {error.Reason}", Measurement.Status, 1);

    private static long NumberOf(string name) => (long)XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(name));

    private static string[] Labels(StudyModel model) => [.. new Candidates(model.Grid).Different().Select(candidate => candidate.Label)];

    private void Warn(string model, IEnumerable<FitWarning> given) =>
        warnings.AddRange(given.Distinct().Select(warning => new ReplicateWarning(model, warning.Code, warning.Message)));

    private void Analyse(string name, Examiner method, DrawnData drawn)
    {
        measurements.Add(new(name, Measurement.Converged, Measurement.Status, 1));
        Examine(name, method, drawn, null);
    }

    private void Examine(string name, Examiner examiner, DrawnData drawn, FittedModel? fit)
    {
        (IReadOnlyList<Measurement> found, IReadOnlyList<FitWarning> given) =
            examiner(name, drawn, fit, streams.Stream(MeasureStream).Stream(NumberOf(name)));
        measurements.AddRange(found);
        Warn(name, given);
    }

    private void Fit(StudyModel model, DrawnData drawn, CancellationToken cancellation)
    {
        FitOptions options = model.Options with
        {
            Seed = streams.Stream(SearchStream).Next(int.MaxValue),
            Threads = 1,
            Folds = 0,
            KeepsPosteriors = true,
        };
        var selector = new Selector(drawn.Data, model.Grid, options with { NamedStart = model.StartAmong(drawn) }, null, cancellation)
        {
            ReportsOnlyBest = !model.RecordsEach,
        };
        ModelSelection selection = selector.Run();
        FittedModel chosen = fits[model.Name] = selection.Models[selection.Best];
        bool chooses = selection.Models.Count > 1 || selection.Warnings.Any(warning => warning.Code == "skipped-model");
        var measurer = new Measurer(study, model, drawn);
        measurements.AddRange(measurer.Measure(model.Name, chosen, onlyWithTruth: chooses));
        Warn(model.Name, selection.Warnings.Except(Selector.Warnings(model.Grid)).Concat(chosen.Warnings));
        if (model.Examine is not null && chosen.Converged)
            Examine(model.Name, model.Examine, drawn, chosen);
        if (selection.Warnings.Concat(chosen.Warnings).Any(warning => warning.Code == CollapseWarning.Code))
            measurements.Add(new(model.Name, "fit", CollapseWarning.Code, 1));
        if (model.TestReplicates is int replicates && chosen.Converged)
            AddClassTest(
                model.Name,
                Mixture.TestClasses(drawn.Data, chosen.Specification, replicates, options, null, cancellation),
                options.Level
            );
        if (model.Relate is { } questions && chosen.Converged && (chosen.Classes.Count > 1 || !chooses))
            measurements.AddRange(measurer.Relate(chosen, questions, given => Warn(model.Name, given), cancellation));
        if (!chooses)
            return;

        if (chosen.Converged)
            AddPicks(model, selection);
        if (!model.RecordsEach)
            return;
        foreach ((FittedModel fit, string label) in selection.Models.Zip(selection.Labels))
        {
            measurements.AddRange(measurer.Measure($"{model.Name}: {label}", fit, onlyWithTruth: false));
            Warn($"{model.Name}: {label}", fit.Warnings);
        }
        foreach (string label in model.Grid.TwoStage ? [] : Labels(model).Except(selection.Labels))
            measurements.Add(new($"{model.Name}: {label}", "error: too rich for these data", Measurement.Status, 1));
    }

    // Two stages follow one criterion, so the others never saw their own best.
    private void AddPicks(StudyModel model, ModelSelection selection)
    {
        int[] sound = [.. Enumerable.Range(0, selection.Models.Count).Where(place => selection.Models[place].Converged)];
        int skipped = selection.Warnings.Count(warning => warning.Code == "skipped-model");
        measurements.Add(new(model.Name, "fit", "failed-candidates", selection.Models.Count - sound.Length + skipped));
        foreach (Criterion criterion in model.Grid.TwoStage ? [model.Grid.Criterion] : Enum.GetValues<Criterion>())
            measurements.Add(
                new(
                    model.Name,
                    selection.Labels[sound.MinBy(place => selection.ComparableValue(place, criterion))],
                    Measurement.Pick + Wording.Word(criterion),
                    1
                )
            );
    }

    private void AddClassTest(string name, ClassTest test, double level)
    {
        Warn(name, test.Warnings.ExceptBy(warnings.Where(one => one.Model == name).Select(one => one.Message), one => one.Message));
        if (test is { Status: FitStatus.Converged, Statistics.Count: > 0 })
            measurements.Add(
                new(name, $"{test.NullClasses} against {test.Classes} classes", Measurement.PValue, test.PValue)
                {
                    Truth = Measurer.Alpha(level),
                }
            );
    }
}
