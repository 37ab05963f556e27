using OxyPlot;

namespace TrajMix.Reports;

/// <summary>Each estimated transformation over its fitted range.</summary>
internal static class TransformationPlots
{
    public static IEnumerable<Plot> For(Predictions predictions) =>
        predictions.Transformations().Select(curve => Draw(curve, predictions.Model.TransformationOf(curve.Outcome)!.Anchors));

    private static Plot Draw(TransformationCurve curve, IReadOnlyList<double> anchors)
    {
        Plot plot = new Plot($"Transformation of {curve.Outcome}", curve.Outcome, $"{curve.Outcome}, transformed")
            .Reference((curve.Values[0], curve.Values[0]), (curve.Values[^1], curve.Values[^1]))
            .Curve(curve.Values, curve.Transformed, 0)
            .Scatter(anchors.Select(anchor => (anchor, anchor, 3.5)), OxyColors.Black, MarkerType.Circle, "left as they are");

        // Under a long tail, the identity would take most of the height.
        (double low, double high) = (curve.Transformed.Min(h => h.Lower ?? h.Value), curve.Transformed.Max(h => h.Upper ?? h.Value));
        (plot.Y.Minimum, plot.Y.Maximum) = (low - (0.04 * (high - low)), high + (0.04 * (high - low)));
        return plot;
    }
}
