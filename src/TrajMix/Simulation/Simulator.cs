using TrajMix.Components;
using TrajMix.Core;
using TrajMix.Frames;
using TrajMix.Parameters;
using TrajMix.Results;

namespace TrajMix.Simulation;

/// <summary>One drawn data set.</summary>
/// <param name="Responses">The outcomes as they would be observed.</param>
/// <param name="Classes">Each subject's class, in the frame's order.</param>
internal sealed record Drawn(Response[] Responses, int[] Classes)
{
    /// <summary>By subject's code; null without an event.</summary>
    public FollowUp[]? FollowUps { get; init; }

    /// <summary>Whether a row of the data comes after its subject's follow-up has ended.</summary>
    public Func<int, bool> IsAfterEnd { get; init; } = _ => false;
}

/// <summary>Draws whole data sets from a model, on a frame's visits, gaps and limits. An event ends a subject's visits.</summary>
internal sealed class Simulator
{
    private readonly SubjectSampler sampler;
    private readonly Observer[] observers;
    private readonly FullFollowUp? followUp;

    /// <summary>The clock is a saved model's; otherwise the frame shows which it is.</summary>
    public Simulator(ModelFrame frame, IReadOnlyList<NaturalClass> classes, TimeSummary? clock = null)
    {
        if (frame.Discrete.FirstOrDefault(outcome => outcome is { Discrete.Trials: not null, Trials: null }) is { } binomial)
            throw new InputException(
                $"Successes of {binomial.Name} are drawn among the trials in {binomial.Discrete!.Trials}. Add that column."
            );
        followUp = frame.Event is null ? null : new FullFollowUp(frame, clock ?? EventClock.Choose(frame));
        Frame = followUp?.Frame ?? frame;
        sampler = new SubjectSampler(Frame, classes);
        observers = [.. Frame.Outcomes.Select((_, j) => new Observer(Frame, j))];
    }

    /// <summary>The data that it draws on. With an event, they have more visits than the given ones.</summary>
    public ModelFrame Frame { get; }

    /// <summary>Each subject's class where it is given, and −1 where it is to be drawn.</summary>
    public int[]? KnownClasses { get; set; }

    public IEnumerable<FitWarning> Warnings =>
        observers.SelectMany(observer => observer.Warnings).Concat(
            followUp?.Added > 0
                ?
                [
                    new(
                        "borrowed-visits",
                        "The data show no visits after a real event. Where a drawn event comes later, the visits' times and their changing "
                            + "covariates were taken from subjects who were still followed."
                    ),
                ]
                : []
        );

    /// <summary>A simulator of the fitted model. In a discriminant analysis, subjects keep the groups that the data give them.</summary>
    public static Simulator For(FittedModel model, Prediction.Scorer scorer)
    {
        var simulator = new Simulator(scorer.Frame, scorer.Classes, model.Event?.Clock);
        (ModelFrame frame, string? group) = (simulator.Frame, model.Specification.Group);
        if (frame.Data.Has(group))
            simulator.KnownClasses = SubjectValues.Labels(
                frame,
                KnownGroups.Read(frame.Data, group!),
                [.. model.Classes.Select(own => own.Group ?? "")],
                group!,
                "--group"
            );
        return simulator;
    }

    public Drawn Draw(CounterRandom streams)
    {
        double[][] values = [.. observers.Select(_ => new double[Frame.Data.RowCount])];
        int[] classes = new int[Frame.Order.Count];
        FollowUp[]? ends = followUp is null ? null : [.. Frame.FollowUps!];
        foreach ((int subject, int code) in Frame.Order.Codes.Index())
        {
            CounterRandom random = streams.Stream(subject);
            classes[subject] = KnownClasses?[subject] is >= 0 and int known ? known : sampler.DrawClass(subject, random);
            sampler.DrawValues(subject, classes[subject], random, values);
            if (followUp is not null && !double.IsNaN(followUp.Censoring[code]))
                ends![code] = sampler.Hazards![classes[subject]].Draw(subject, followUp.Censoring[code], random);
        }
        bool IsAfterEnd(int row) =>
            followUp is not null
            && Frame.SubjectCodes[row] is >= 0 and int code
            && EventWarnings.IsAfter(followUp.Clock[row], ends![code].Time);
        return new([.. observers.Select((observer, j) => observer.Observe(values[j], IsAfterEnd))], classes)
        {
            FollowUps = ends,
            IsAfterEnd = IsAfterEnd,
        };
    }

    /// <summary>Draws a data set, as the settings with which a fit to the frame's data sees it.</summary>
    public FrameSettings DrawForRefit(CounterRandom streams)
    {
        Drawn drawn = Draw(streams);
        return new()
        {
            Encodings = Frame.Evaluator.Encodings,
            Subjects = Frame.Subjects,
            Responses = drawn.Responses,
            FollowUp = drawn.FollowUps is { } ends ? (_, code) => ends[code] : null,
        };
    }
}
