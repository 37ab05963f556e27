using TrajMix.Components;
using TrajMix.Frames;

namespace TrajMix.Results;

/// <summary>What the reader of a result should know about its transformed outcomes.</summary>
internal static class TransformWarnings
{
    public static IEnumerable<FitWarning> OfFit(ModelFrame frame)
    {
        foreach (OutcomeDesign outcome in TransformKind.Owners(frame))
        {
            TransformDesign own = outcome.Transform!;
            if (own.Terms.Knots?.Count > own.Knots.Length)
                yield return new(
                    "tied-knots",
                    $"Quantiles of {outcome.Name} coincide, so its transformation has {own.Knots.Length} "
                        + $"knots and not {own.Terms.Knots.Count}."
                );
            if (outcome.Offset is not null || Thresholds.ConstantsColumns(outcome) is [])
                yield return new(
                    "anchored-scale",
                    $"The transformation of {outcome.Name} leaves {Wording.Number(own.Curve.Anchors.Low)} and "
                        + $"{Wording.Number(own.Curve.Anchors.High)} "
                        + "as they are. With an offset, or without an intercept, the fit depends on that choice of scale."
                );
        }
    }

    public static IEnumerable<FitWarning> OutOfRange(ModelFrame frame)
    {
        foreach (OutcomeDesign outcome in TransformKind.Owners(frame))
        {
            (Core.TransformRows values, (double low, double high)) = (outcome.Transform!.Rows, outcome.Transform.Curve.Range);
            int[] rows = [.. frame.Order.Rows.Where((_, place) => values.Lower[place] < low || values.Upper[place] > high).Order()];
            if (rows is [_, ..])
                yield return new(
                    "out-of-range",
                    $"{outcome.Name} is outside {Wording.Number(low)} to {Wording.Number(high)}, where its transformation was fitted, in "
                        + $"{Wording.Count(rows.Length, "row")} ({Wording.List(rows.Select(frame.Data.Place), most: 5)}). "
                        + "There the transformation goes "
                        + "on as a straight "
                        + $"line{(outcome.Transform.Terms.Method == TransformMethod.Boxcox ? " in the logarithm" : "")}, "
                        + "with its last slope."
                );
        }
    }
}
