using TrajMix.Components;
using TrajMix.Formulas;
using TrajMix.Specifications;

namespace TrajMix.Frames;

/// <summary>A model's event: each subject's follow-up and covariates in the frame's order, and each cause's baseline.</summary>
internal sealed class EventDesign
{
    private readonly OrderedRows frame;
    private readonly double[]? weights;

    public EventDesign(OrderedRows frame, double[]? weights)
    {
        (this.frame, this.weights, Terms) = (frame, weights, frame.Terms.Event!);
        Subjects = Array.ConvertAll(frame.Order.Codes, code => frame.FollowUps![code]);
        Levels = frame.Evaluator.Encodings[Terms.StatusKey].Levels!;
        Causes = EventReader.CauseNames(Levels);

        // Data to predict for may lack the covariates. A subject without them borrows a row, which nothing reads.
        int any = Subjects.Select(own => own.Row).FirstOrDefault(row => row >= 0, -1);
        if (any < 0 && !frame.Predicts)
            throw new InputException($"No subject has all the covariates of {Terms.Name}. Check their columns.");
        var builder = new DesignBuilder(frame.Evaluator, Array.ConvertAll(Subjects, own => own.Row < 0 ? any : own.Row));
        (Columns, Offset) = any < 0 ? ([], null) : (builder.Build(Terms.Terms), builder.Offset(Terms.Terms));
        Baselines = [.. Causes.Select((_, k) => BaselineOf(k))];
    }

    public EventTerms Terms { get; }

    public FollowUp[] Subjects { get; }

    /// <summary>The status's value for no event, and then those of the causes.</summary>
    public IReadOnlyList<string> Levels { get; }

    public string[] Causes { get; }

    /// <summary>The intercept, and then the covariates. Empty if no subject has them.</summary>
    public IReadOnlyList<DesignColumn> Columns { get; }

    public IEnumerable<DesignColumn> Covariates => Columns.Skip(1);

    public DesignColumn? Offset { get; }

    public Baseline[] Baselines { get; }

    /// <summary>The times of a cause's events, from 0, with their subjects' weights.</summary>
    public IEnumerable<(double Time, double Weight)> Events(int cause) =>
        from each in Subjects.Index()
        where each.Item.IsKnown && each.Item.Cause == cause + 1 && WeightOf(each.Index) > 0
        select (each.Item.Time, WeightOf(each.Index));

    public double WeightOf(int subject) => weights?[subject] ?? 1;

    private Baseline BaselineOf(int cause)
    {
        if (!frame.Predicts && !Events(cause).Any())
            throw new InputException(
                $"No usable subject has the cause {Wording.Quote(Levels[cause + 1])} of {Terms.Status.Label}, so its hazard cannot be "
                    + "estimated. Merge it with another cause, or drop that level."
            );
        double[] knots =
            Knots.Of(frame.Evaluator.Encoding(Terms.KnotsKey(Causes[cause]), () => Learn(cause)))
            ?? throw Terms.Response.Damaged();
        if (frame.Predicts || Terms.Knots is null)
            return new(Terms.Form, knots);
        for (int piece = 1; piece < knots.Length; piece++)
            if (!Events(cause).Any(own => own.Time > knots[piece - 1] && (own.Time <= knots[piece] || piece == knots.Length - 1)))
                throw new InputException(
                    $"No subject has {(Causes.Length > 1 ? $"the cause {Wording.Quote(Causes[cause])}" : "the event")} in the piece from "
                        + $"{Wording.Number(knots[piece - 1])} to {Wording.Number(knots[piece])} "
                        + $"of {Terms.Time.Label}, so the hazard there "
                        + "cannot be estimated. Use fewer or other --hazard-knots."
                );
        return new(Terms.Form, knots);
    }

    private TermEncoding Learn(int cause)
    {
        if (!Events(cause).Any())
            throw Terms.Response.Damaged();
        FollowUp[] known = [.. Subjects.Where((own, subject) => own.IsKnown && WeightOf(subject) > 0)];
        (double low, double high) = (known.Min(own => own.Entry), known.Max(own => own.Time));

        // A knot at the last event would leave a piece with none.
        double last = Terms.Knots?.Inner is null ? Events(cause).Max(own => own.Time) : high;
        return new()
        {
            BoundaryKnots = [low, high],
            Knots = Terms.Knots is null
                ? []
                : WithEvents(cause, new Knots(Events(cause)).Inner(Terms.Knots, low, last, "--hazard-knots", Terms.Time.Label)),
        };
    }

    // Tied times can leave no event between two quantiles.
    private double[] WithEvents(int cause, double[] knots) =>
        Terms.Knots!.Inner is not null
            ? knots
            : [.. knots.Where((knot, k) => k == 0 || Events(cause).Any(own => own.Time > knots[k - 1] && own.Time <= knot))];
}
