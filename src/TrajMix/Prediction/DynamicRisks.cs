using TrajMix.Components;
using TrajMix.Core;
using TrajMix.Frames;
using TrajMix.Parameters;
using TrajMix.Results;

namespace TrajMix.Prediction;

/// <summary>
/// Predicts each cause from a landmark. The data are cut there before the model sees them, and every subject is taken as censored at the
/// landmark, so the class probabilities are those given the visits so far and survival so far.
/// </summary>
internal sealed class DynamicRisks
{
    private const int Steps = 200;

    private readonly FittedModel model;
    private readonly Dataset data;
    private readonly ModelFrame whole;
    private readonly double[] clock;
    private readonly CancellationToken cancellation;
    private readonly List<FitWarning> warnings = [];

    public DynamicRisks(FittedModel model, Dataset data, string? eventClock, CancellationToken cancellation)
    {
        if (model.Event is null)
            throw new InputException("The model has no event to predict. Fit one with a formula such as -f 'Surv(time, status) ~ 1'.");
        model.CheckLevel();
        (this.model, this.data, this.cancellation, whole) = (model, data, cancellation, new Scorer(model, data).Frame);
        TimeSummary column = eventClock is null ? model.Event.Clock : new(eventClock, "");
        clock = EventClock.Require(whole, column, "A landmark", $"Give them with {EventClock.Option}.");
        if (Enumerable.Range(0, clock.Length).Where(row => double.IsNaN(clock[row])).ToArray() is [_, ..] untimed)
            Warn(
                "dropped-rows",
                $"{Wording.Count(untimed.Length, "row")} with no {column.Column} could not be used "
                    + $"({Wording.List(untimed.Select(data.Place), most: 5)})."
            );
    }

    public RiskPredictions Predict(IReadOnlyList<double> landmarks, IReadOnlyList<double> horizons)
    {
        (double origin, double last) = (whole.Event!.Baselines[0].Origin, whole.Event.Baselines[0].Knots[^1]);
        if (landmarks is [] || !landmarks.All(time => time >= origin && double.IsFinite(time)))
            throw new InputException(
                $"--landmark takes times on the event's scale, from {Wording.Number(origin)} on, where the hazard starts."
            );
        if (horizons is [] || !horizons.All(length => length > 0 && double.IsFinite(length)))
            throw new InputException("--horizon takes lengths of time above 0, in the event's units.");
        if (landmarks.Max() + horizons.Max() > last)
            Warn(
                "beyond-follow-up",
                $"The model was fitted to follow-up until {Wording.Number(last)}, and a horizon ends at "
                    + $"{Wording.Number(landmarks.Max() + horizons.Max())}. "
                    + "Beyond the data the hazard "
                    + $"{(model.Event!.Hazard == HazardForm.Weibull ? "follows its Weibull form" : "keeps its last value")}, "
                    + "and the intervals do not allow for that being wrong."
            );
        Risk[] risks = [.. landmarks.SelectMany(landmark => At(landmark, horizons))];
        if (risks.Any(risk => risk.Chance.Lower is null))
            Warn("no-interval", "Some risks have no interval, since the model lacks a standard error that they need, or they are 0 or 1.");
        return risks is []
            ? throw new InputException($"No subject can be predicted for. {string.Join(' ', warnings.Select(warning => warning.Message))}")
            : new(risks, [.. warnings.Distinct()]);
    }

    private List<Risk> At(double landmark, IReadOnlyList<double> horizons)
    {
        bool HasEnded(int code) => whole.FollowUps![code] is { Cause: > 0, Time: var time } && time <= landmark;
        int[] rows =
        [
            .. Enumerable
                .Range(0, clock.Length)
                .Where(row => clock[row] <= landmark && whole.SubjectCodes[row] is >= 0 and int code && !HasEnded(code)),
        ];
        HashSet<int> seen = [.. rows.Select(row => whole.SubjectCodes[row])];
        IEnumerable<int> codes = Enumerable.Range(0, whole.Subjects.Count);
        Omit(landmark, "the event came by then", codes.Where(HasEnded).Select(whole.Subjects.Name));
        Omit(
            landmark,
            "there is no visit by then",
            codes.Where(code => !HasEnded(code) && !seen.Contains(code)).Select(whole.Subjects.Name)
        );
        if (rows is [])
            return [];

        var scorer = new Scorer(model, data.Select(rows), followUp: (own, _) => own with { Entry = landmark, Time = landmark, Cause = 0 });
        ModelFrame frame = scorer.Frame;
        int[] subjects =
        [
            .. Enumerable
                .Range(0, frame.Order.Count)
                .Where(subject => frame.Event!.Subjects[subject].Enters)
                .OrderBy(subject => frame.Order.Codes[subject]),
        ];
        warnings.AddRange(DataWarnings.OfAnyUse(frame));
        if (frame.Selection.DroppedRows.Concat(frame.Selection.UnusedValues).ToArray() is [_, ..] unused)
            Warn("dropped-rows", $"Measurements could not be used in {Wording.List(unused.Select(RowSelection.Describe))}.");
        IEnumerable<int> lacking = Enumerable.Range(0, frame.Subjects.Count).Except(subjects.Select(subject => frame.Order.Codes[subject]));
        Omit(landmark, "a covariate of the event or of membership is missing", lacking.Select(frame.Subjects.Name));
        return subjects is [] ? [] : Risks(scorer, subjects, landmark, horizons);
    }

    private List<Risk> Risks(Scorer scorer, int[] subjects, double landmark, IReadOnlyList<double> horizons)
    {
        (ModelFrame frame, EventDesign design) = (scorer.Frame, scorer.Frame.Event!);
        int causes = design.Causes.Length;
        double[] times = Dense.SortedDistinct([
            .. horizons.SelectMany(length => Incidence.Grid(design.Baselines, landmark, landmark + length, causes == 1 ? 1 : Steps)),
        ]);
        int[] ends = [.. horizons.Select(length => Array.BinarySearch(times, landmark + length))];

        // By subject, horizon and cause.
        (double[] Chances, double[][] Posteriors) Values(NaturalClass[] classes)
        {
            double[][] posteriors = scorer.Score(classes, Outputs.LogJoint, Environment.ProcessorCount, cancellation).Posteriors;
            Incidence[] incidences = [.. classes.Select(own => new Incidence(new ClassHazards(frame, own), causes, times, subjects[0]))];
            double[] table = new double[times.Length * causes];
            List<double> chances = [];
            foreach (int subject in subjects)
            {
                Array.Clear(table);
                for (int g = 0; g < classes.Length; g++)
                    incidences[g].Add(subject, posteriors[subject][g], table);
                foreach (int end in ends)
                    chances.AddRange(table.AsSpan(end * causes, causes));
            }
            return ([.. chances], posteriors);
        }

        (double[] values, double[][] posterior) = Values(scorer.Classes);
        if (!Array.TrueForAll(values, double.IsFinite))
            throw new InputException(
                "The hazard cannot be computed that far from the data. Check the landmark, the horizon and the covariates."
            );
        var spread = new ParameterSpread(model, frame, scorer.Classes, p =>
            model.Classes.Count > 1 || ParameterKinds.OfEvent.Any(kind => kind.Name == p.Kind)
        );
        double?[] errors = spread.Errors(values.Length, place => Values(spread.Nudged![place]).Chances);
        List<Risk> risks = [];
        foreach (int subject in subjects)
            foreach (double horizon in horizons)
                foreach (string cause in design.Causes)
                    risks.Add(
                        new()
                        {
                            Subject = frame.SubjectName(subject),
                            Landmark = landmark,
                            Horizon = horizon,
                            Cause = cause,
                            Chance = spread.Chance(values[risks.Count], errors[risks.Count]),
                            Measurements = frame.Outcomes.Sum(own =>
                                own.Values[frame.Order.Starts[subject]..frame.Order.Starts[subject + 1]].Count(double.IsFinite)
                    ),
                            Posterior = posterior[subject],
                        }
                    );
        return risks;
    }

    private void Omit(double landmark, string reason, IEnumerable<string> subjects)
    {
        if (subjects.ToArray() is [_, ..] names)
            Warn(
                "no-risk",
                $"At the landmark {Wording.Number(landmark)} there is no prediction for {Wording.Count(names.Length, "subject")}, "
                    + $"since {reason}: "
                    + $"{Wording.List(names.Select(Wording.Quote), most: 5)}."
            );
    }

    private void Warn(string code, string message) => warnings.Add(new(code, message));
}
