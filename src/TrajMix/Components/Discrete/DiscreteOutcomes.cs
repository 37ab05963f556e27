using TrajMix.Core;
using TrajMix.Frames;
using TrajMix.Parameters;

namespace TrajMix.Components;

/// <summary>Describes a frame's discrete outcomes to the kernels.</summary>
internal static class DiscreteOutcomes
{
    /// <summary>The grid grows about tenfold with each.</summary>
    public const int MostEffects = 6;

    public static DiscreteShape ShapeOf(ModelFrame frame, int inflationColumns)
    {
        if (frame.Discrete.Count == 0)
            return DiscreteShape.None;
        OutcomeShape Shape(OutcomeDesign outcome) =>
            new(LawOf(outcome), outcome.Thresholds, outcome.Discrete!.Inflation is null ? 0 : inflationColumns, outcome.Trials is not null);
        var shape = new DiscreteShape([.. frame.Discrete.Select(Shape)], Blocks(frame));
        Check(frame, shape);
        return shape;
    }

    public static DiscreteRows[] Rows(Coordinates coordinates) =>
        [
            .. from pair in coordinates.Frame.Outcomes.Zip(coordinates.Outcomes)
            where pair.First.Discrete is not null
            select new DiscreteRows(
                pair.First.Values,
                pair.First.Trials,
                [.. pair.Second.Origin.Select((eta, row) => eta + pair.First.OffsetAt(row))]
            ),
        ];

    public static DiscreteOutcome Describe(OutcomeDesign outcome) =>
        new() { Outcome = outcome.Name, Family = outcome.Discrete!.Family, Link = outcome.Discrete.Link, Grades = outcome.Grades };

    private static DiscreteLaw LawOf(OutcomeDesign outcome) =>
        outcome.Discrete! switch
        {
            { Family: Family.Binary, Link: LinkFunction.Logit } => DiscreteLaw.Logit,
            { Family: Family.Binary } => DiscreteLaw.Probit,
            { Family: Family.Ordinal, Link: LinkFunction.Logit } => DiscreteLaw.OrdinalLogit,
            { Family: Family.Ordinal } => DiscreteLaw.OrdinalProbit,
            { HasDispersion: true } => DiscreteLaw.NegativeBinomial,
            _ => DiscreteLaw.Poisson,
        };

    // An outcome that has any correlated effects has some in the first shared group, so those outcomes form one block.
    private static EffectBlock[] Blocks(ModelFrame frame)
    {
        bool IsShared(OutcomeDesign outcome) => !frame.Specification.HasMasses && outcome.Random.Any(block => block.Group >= 0);
        int Effects(int j) => frame.Specification.HasMasses ? 0 : frame.Discrete[j].RandomColumns.Count();
        return
        [
            .. Enumerable
                .Range(0, frame.Discrete.Count)
                .GroupBy(j => IsShared(frame.Discrete[j]) ? -1 : j)
                .Select(block => new EffectBlock([.. block], block.Sum(Effects), block.Key < 0 && frame.Continuous.Any(IsShared))),
        ];
    }

    private static void Check(ModelFrame frame, DiscreteShape shape)
    {
        if (shape.MostEffects > MostEffects)
            throw new InputException(
                $"The discrete outcomes have {shape.MostEffects} random effects to integrate together, and the limit is {MostEffects}. "
                    + "Use fewer, or --outcomes independent."
            );
        if (shape.IsLinked && frame.Specification.HasHeavyTails)
            throw new InputException(
                "Under --family t the continuous outcomes' effects are jointly t, and a discrete outcome's are normal, so no law has them "
                    + "correlated. Add --outcomes independent, or use normal."
            );
        if (shape.IsLinked && frame.Continuous.FirstOrDefault(outcome => outcome.Reach is not null) is { } censored)
            throw new InputException(
                $"{censored.Name} has censored values, which cannot be integrated together with a discrete outcome's correlated effects. "
                    + "Add --outcomes independent."
            );
    }
}
