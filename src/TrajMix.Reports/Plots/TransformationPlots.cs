using OxyPlot;

namespace TrajMix.Reports;

/// <summary>Each estimated transformation over its fitted range.</summary>
internal static class TransformationPlots
{
    public static IEnumerable<Plot> For(Predictions predictions) =>
        predictions
            .Transformations()
            .Select(curve =>
                new Plot($"Transformation of {curve.Outcome}", curve.Outcome, $"{curve.Outcome}, transformed")
                    .Reference((curve.Values[0], curve.Values[0]), (curve.Values[^1], curve.Values[^1]))
                    .Curve(curve.Values, curve.Transformed, 0)
                    .Scatter(
                        predictions.Model.TransformationOf(curve.Outcome)!.Anchors.Select(anchor => (anchor, anchor, 3.5)),
                        OxyColors.Black,
                        MarkerType.Circle,
                        "left as they are"
                    )
            );
}
