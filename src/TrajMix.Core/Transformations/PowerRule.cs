using MathNet.Numerics.Integration;

namespace TrajMix.Core;

/// <summary>
/// Integrates a <see cref="PowerCurve"/>'s slope from point to point by Gauss–Legendre panels, eight panels at a time. The same nodes give
/// H's derivatives, and no coefficient is a special case, as λ = 0 is for the closed form.
/// </summary>
internal sealed class PowerRule : TransformRule
{
    private static readonly GaussLegendreRule[] Rules = [new(0, 1, 2), new(0, 1, 4), new(0, 1, 8)];

    private readonly int[] places,
        nodeStarts;
    private readonly int lowAnchor,
        highAnchor,
        ends;
    private readonly double[] weights,
        logSlopes;
    private readonly double[][] nodeFeatures,
        pointFeatures;

    public PowerRule(PowerCurve curve, double[] points)
        : base(curve, points)
    {
        (double low, double high) = (curve.Coordinate(curve.Range.Low), curve.Coordinate(curve.Range.High));
        (double first, double second) = (curve.Coordinate(curve.Anchors.Low), curve.Coordinate(curve.Anchors.High));
        double[] centers = [.. curve.Identity.Select((_, k) => curve.Feature(k, 0.5 * (first + second)))],
            own = Array.ConvertAll(points, curve.Coordinate);
        double Feature(int k, double v) => curve.Feature(k, Math.Clamp(v, low, high)) - centers[k];

        // A panel is at most a quarter of this wide, and narrower ones need fewer nodes.
        double unit = Math.Min(1, (high - low) / 8);
        int pieces = (int)Math.Ceiling(4 * (high - low) / unit);
        double[] grid = [.. Enumerable.Range(0, pieces).Select(i => low + ((high - low) * i / pieces)), high, first, second, .. own];
        grid = Dense.SortedDistinct(grid);
        (ends, lowAnchor, highAnchor) = (grid.Length, Array.BinarySearch(grid, first), Array.BinarySearch(grid, second));
        places = Array.ConvertAll(own, v => Array.BinarySearch(grid, v));
        Length = Padded(Math.Max(ends, points.Length));

        // Panel i ends at grid[i].
        (double Start, double Width) Panel(int i) => i > 0 && i < ends ? (grid[i - 1], grid[i] - grid[i - 1]) : (low, 0);
        List<double> nodes = [],
            nodeWeights = [];
        nodeStarts = new int[(Length / Wide.Lanes) + 1];
        for (int group = 0; group < Length / Wide.Lanes; nodeStarts[++group] = nodes.Count)
        {
            (double Start, double Width)[] panels = [.. Enumerable.Range(group * Wide.Lanes, Wide.Lanes).Select(Panel)];
            GaussLegendreRule rule = Rules[(panels.Max(panel => panel.Width) / unit) switch { < 0.001 => 0, < 0.03 => 1, _ => 2 }];
            for (int n = 0; n < rule.Order; n++)
            {
                nodes.AddRange(panels.Select(panel => panel.Start + (panel.Width * rule.GetAbscissa(n))));
                nodeWeights.AddRange(panels.Select(panel => panel.Width * rule.GetWeight(n)));
            }
        }
        weights = [.. nodeWeights];
        nodeFeatures = [.. centers.Select((_, k) => nodes.Select(v => Feature(k, v)).ToArray())];
        pointFeatures = [.. centers.Select((_, k) => Array.ConvertAll(own, v => Feature(k, v)))];
        logSlopes = Array.ConvertAll(points, curve.LogCoordinateSlope);
    }

    public override int Length { get; }

    // With F the integral from the lower anchor, H = low + (high − low) F / F(high).
    public override void Fill(ReadOnlySpan<double> coefficients, TransformTable table)
    {
        IntegratePanels(coefficients, table.Scratch);
        foreach (double[] panels in table.Scratch)
            Accumulate(panels);
        double[] integrals = table.Scratch[0];
        double scale = (Curve.Anchors.High - Curve.Anchors.Low) / integrals[highAnchor],
            logScale = Math.Log(scale);
        for (int i = 0; i < places.Length; i++)
            (table.Shifts[i], table.LogJacobians[i]) = (
                Curve.Anchors.Low + (scale * integrals[places[i]]) - Points[i],
                logSlopes[i] + logScale
            );
        for (int k = 0; k < coefficients.Length; k++)
        {
            (double[] slopes, double[] features) = (table.Scratch[k + 1], pointFeatures[k]);
            double mean = slopes[highAnchor] / integrals[highAnchor];
            for (int i = 0; i < places.Length; i++)
            {
                table.ShiftSlopes[k][i] = scale * (slopes[places[i]] - (mean * integrals[places[i]]));
                table.LogJacobians[i] += coefficients[k] * features[i];
                table.LogJacobianSlopes[k][i] = features[i] - mean;
            }
        }
    }

    // The slope's integral over each panel, and then that of the slope times each feature.
    private void IntegratePanels(ReadOnlySpan<double> coefficients, double[][] sums)
    {
        (double[] first, double[] last) = (nodeFeatures[0], nodeFeatures[^1]);
        double second = coefficients.Length > 1 ? coefficients[1] : 0;
        for (int group = 0; group < nodeStarts.Length - 1; group++)
        {
            (Wide plain, Wide byFirst, Wide byLast) = (0, 0, 0);
            for (int n = nodeStarts[group]; n < nodeStarts[group + 1]; n += Wide.Lanes)
            {
                (Wide one, Wide other) = (Wide.LoadAt(first, n), Wide.LoadAt(last, n));
                Wide area = Wide.LoadAt(weights, n) * Wide.Exp((coefficients[0] * one).Plus(second, other));
                (plain, byFirst, byLast) = (plain + area, byFirst.Plus(area, one), byLast.Plus(area, other));
            }
            plain.StoreAt(sums[0], group * Wide.Lanes);
            byFirst.StoreAt(sums[1], group * Wide.Lanes);
            byLast.StoreAt(sums[^1], group * Wide.Lanes);
        }
    }

    // Outward from the anchor, since one tail may hold an area that would swamp the rest.
    private void Accumulate(double[] panels)
    {
        double below = 0;
        for (int i = lowAnchor; i >= 0; i--)
            (panels[i], below) = (below, below - panels[i]);
        for (int i = lowAnchor + 1; i < ends; i++)
            panels[i] += panels[i - 1];
    }
}
