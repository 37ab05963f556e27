using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace TrajMix.Reports;

/// <summary>One picture in the report's style.</summary>
internal sealed class Plot
{
    private const int Width = 380,
        Height = 300;

    // Okabe and Ito's colour-blind-safe palette, without its yellow. Line styles repeat the distinction for printing in grey.
    private static readonly string[] Palette = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"];
    private static readonly LineStyle[] Styles = [LineStyle.Solid, LineStyle.Dash, LineStyle.DashDot, LineStyle.LongDash, LineStyle.Dot];
    private static readonly MarkerType[] Markers = [MarkerType.Circle, MarkerType.Square, MarkerType.Diamond];

    private readonly PlotModel model;

    public Plot(string title, string x, string y)
    {
        Title = title;
        model = new PlotModel
        {
            Title = Literal(title),
            TitleFontSize = 13,
            DefaultFont = "Helvetica, Arial, sans-serif",
            Culture = CultureInfo.InvariantCulture,
            Background = OxyColors.White,
            PlotAreaBorderColor = Grey,
            Padding = new OxyThickness(8, 6, 16, 6),
        };
        model.Axes.Add(X = NewAxis(AxisPosition.Bottom, x));
        model.Axes.Add(Y = NewAxis(AxisPosition.Left, y));
        model.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.BottomCenter,
                LegendOrientation = LegendOrientation.Horizontal,
                LegendMargin = 0,
                LegendFontSize = 11,
                LegendItemSpacing = 10,
            }
        );
    }

    public static OxyColor Grey { get; } = OxyColor.FromRgb(110, 110, 110);

    public string Title { get; }

    public LinearAxis X { get; }

    public LinearAxis Y { get; }

    public static OxyColor Colour(int series, byte alpha = 255) =>
        OxyColor.FromAColor(alpha, OxyColor.Parse(Palette[series % Palette.Length]));

    /// <summary>A solid or patterned line for a class or other series.</summary>
    public Plot Line(IEnumerable<(double X, double Y)> points, int series, string? name = null, bool marked = false) =>
        Add(
            new LineSeries
            {
                Title = Literal(name),
                Color = Colour(series),
                LineStyle = Styles[series % Styles.Length],
                StrokeThickness = 2.5,
                MarkerType = marked ? Markers[series % Markers.Length] : MarkerType.None,
                MarkerFill = Colour(series),
            },
            points
        );

    /// <summary>Many thin lines, as one series.</summary>
    public Plot Lines(IEnumerable<IEnumerable<(double X, double Y)>> lines, OxyColor colour, double thickness = 0.8) =>
        Add(
            new LineSeries { Color = colour, StrokeThickness = thickness },
            lines.SelectMany(line => line.Append((double.NaN, double.NaN)))
        );

    /// <summary>A line, with a band where it has intervals.</summary>
    public Plot Curve(IReadOnlyList<double> places, IReadOnlyList<Estimate> values, int series, string? name = null) =>
        Band(
                places
                    .Zip(values)
                    .Where(point => point.Second.Lower is not null)
                    .Select(point => (point.First, point.Second.Lower!.Value, point.Second.Upper!.Value)),
                series
            )
            .Line(places.Zip(values, (x, y) => (x, y.Value)), series, name);

    public Plot Reference(params IEnumerable<(double X, double Y)> points) =>
        Add(
            new LineSeries
            {
                Color = Grey,
                StrokeThickness = 1,
                LineStyle = LineStyle.Dash,
            },
            points
        );

    public Plot Band(IEnumerable<(double X, double Low, double High)> points, int series)
    {
        var band = new AreaSeries
        {
            Color = OxyColors.Transparent,
            Color2 = OxyColors.Transparent,
            Fill = Colour(series, 60),
        };
        band.Points2.AddRange(points.Select(point => new DataPoint(point.X, point.Low)));
        return Add(band, points.Select(point => (point.X, point.High)));
    }

    public Plot Points(IEnumerable<(double X, double Y)> points, int series, string? name = null) =>
        Scatter(points.Select(point => (point.X, point.Y, 2.2)), Colour(series, 150), Markers[series % Markers.Length], name);

    public Plot Scatter(IEnumerable<(double X, double Y, double Size)> points, OxyColor colour, MarkerType marker, string? name = null)
    {
        var scatter = new ScatterSeries
        {
            Title = Literal(name),
            MarkerType = marker,
            MarkerFill = colour,
            MarkerStroke = colour,
            MarkerStrokeThickness = marker > MarkerType.Triangle ? 1.2 : 0,
        };
        scatter.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y, point.Size)));
        if (scatter.Points.Count > 0)
            model.Series.Add(scatter);
        return this;
    }

    /// <summary>Counts of each group's values in equal bins, stacked.</summary>
    public Plot Histogram(IReadOnlyList<(string? Name, double[] Values)> groups, double low, double high)
    {
        const int Bins = 20;
        double width = high > low ? (high - low) / Bins : 1;
        double[] heights = new double[Bins];
        foreach ((int g, (string? name, double[] values)) in groups.Index())
        {
            var bars = new RectangleBarSeries
            {
                Title = Literal(name),
                FillColor = Colour(g),
                StrokeColor = OxyColors.White,
                StrokeThickness = 0.5,
                LabelFormatString = null,
            };
            foreach ((int bin, int count) in values.CountBy(value => Math.Clamp((int)((value - low) / width), 0, Bins - 1)))
                bars.Items.Add(new RectangleBarItem(low + (bin * width), heights[bin], low + ((bin + 1) * width), heights[bin] += count));
            model.Series.Add(bars);
        }
        (X.Minimum, X.Maximum, Y.MinimumPadding) = (low, low + (Bins * width), 0);
        return this;
    }

    public Plot Box(int position, IReadOnlyList<double> quartiles)
    {
        var box = new BoxPlotSeries { Fill = Colour(position - 1, 110), BoxWidth = 0.5 };
        box.Items.Add(new BoxPlotItem(position, quartiles[0], quartiles[1], quartiles[2], quartiles[3], quartiles[4]));
        model.Series.Add(box);
        return this;
    }

    /// <summary>Marks only whole numbers along the bottom.</summary>
    public Plot Counting()
    {
        (X.MinimumMajorStep, X.MinimumPadding, X.MaximumPadding) = (1, 0.08, 0.08);
        return this;
    }

    /// <summary>Marks the heights 0, 1, … with these names, from the top down.</summary>
    public Plot Naming(IReadOnlyList<string> names)
    {
        (Y.Minimum, Y.Maximum, Y.MajorStep, Y.StartPosition, Y.EndPosition, Y.FontSize) = (-0.6, names.Count - 0.4, 1, 1, 0, 9);
        Y.LabelFormatter = place => Literal(names.ElementAtOrDefault((int)Math.Round(place))) ?? "";
        return this;
    }

    /// <summary>The picture as an element for a page, whose identifiers are made unique by <paramref name="number"/>.</summary>
    public string ToSvg(int number)
    {
        // The picture grows by each line of its legend after the first.
        double[] entries = [.. model.Series.Select(series => series.Title).OfType<string>().Select(name => 34 + (7.0 * name.Length))];
        int height = Height + (entries is [] ? 0 : 15 * ((entries.Length - 1) / Math.Max(1, (int)((Width - 70) / entries.Average()))));
        string svg = new SvgExporter
        {
            Width = Width,
            Height = height,
            IsDocument = false,
            TextMeasurer = new RoomyText(),
        }.ExportToString(model);
        return svg[svg.IndexOf("<svg", StringComparison.Ordinal)..]
            .Replace("<svg ", $"<svg viewBox=\"0 0 {Width} {height}\" ", StringComparison.Ordinal)
            .Replace("<clipPath id=\"", $"<clipPath id=\"plot{number}-", StringComparison.Ordinal)
            .Replace("clip-path=\"url(#", $"clip-path=\"url(#plot{number}-", StringComparison.Ordinal);
    }

    // OxyPlot reads ^{ and _{ as superscripts and subscripts; a zero-width space keeps them text.
    private static string? Literal(string? text) =>
        text is null ? null : Format.Printable(text).Replace("{", "\u200b{", StringComparison.Ordinal);

    private static LinearAxis NewAxis(AxisPosition position, string title) =>
        new()
        {
            Position = position,
            Title = Literal(title),
            MinorTickSize = 0,
            TicklineColor = Grey,
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = OxyColor.FromRgb(235, 235, 235),
            MinimumPadding = 0.03,
            MaximumPadding = 0.03,
            IntervalLength = position == AxisPosition.Left ? 40 : 60,
            AxisTitleDistance = 8,
        };

    private Plot Add(LineSeries series, IEnumerable<(double X, double Y)> points)
    {
        series.Points.AddRange(points.Select(point => new DataPoint(point.X, point.Y)));
        model.Series.Add(series);
        return this;
    }

    // The reader's font is unknown, and may be wider than the Helvetica that OxyPlot measures.
    private sealed class RoomyText() : PdfRenderContext(Width, Height, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            base.MeasureText(text, "Helvetica", fontSize, fontWeight) is var size ? new((1.2 * size.Width) + 2, size.Height) : default;
    }
}
