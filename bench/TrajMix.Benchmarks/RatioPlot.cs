using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace TrajMix.Benchmarks;

internal static class RatioPlot
{
    public static string Svg(IReadOnlyList<(string Label, double Ratio)> ratios)
    {
        var model = new PlotModel
        {
            Background = OxyColors.White,
            Culture = CultureInfo.InvariantCulture,
            DefaultFont = "Helvetica, Arial, sans-serif",
            PlotMargins = new(340, 5, 25, 45),
        };
        var names = new CategoryAxis
        {
            Position = AxisPosition.Left,
            StartPosition = 1,
            EndPosition = 0,
        };
        var bars = new BarSeries
        {
            BaseValue = 1,
            FillColor = OxyColor.Parse("#0072B2"),
            LabelFormatString = "{0:N0}",
        };
        foreach ((string label, double ratio) in ratios)
        {
            names.Labels.Add(label);
            bars.Items.Add(new BarItem(ratio));
        }
        model.Axes.Add(names);
        model.Axes.Add(
            new LogarithmicAxis
            {
                Position = AxisPosition.Bottom,
                Title = "times faster",
                Minimum = 1,
                Maximum = 20_000,
                StringFormat = "N0",
            }
        );
        model.Series.Add(bars);
        return new SvgExporter
        {
            Width = 760,
            Height = 60 + (24 * ratios.Count),
            IsDocument = false,
        }.ExportToString(model) + "\n";
    }
}
