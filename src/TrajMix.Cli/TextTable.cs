using System.Globalization;
using Spectre.Console;

namespace TrajMix.Cli;

/// <summary>A plain table with a left-aligned first column. Cells are text, never markup, and lines are never wrapped.</summary>
internal sealed class TextTable
{
    private readonly Grid grid = new();

    public TextTable(params IEnumerable<string> header)
    {
        string[] cells = [.. header];
        for (int c = 0; c < cells.Length; c++)
            grid.AddColumn(new GridColumn { NoWrap = true, Alignment = c == 0 ? Justify.Left : Justify.Right, Padding = new Padding(0, 0, 2, 0) });
        Add(cells);
    }

    /// <summary>Four significant digits, without an exponent unless the number is very small or large.</summary>
    public static string Number(double value, int digits = 4)
    {
        double size = Math.Abs(value);
        if (size == 0)
            return "0";
        return size is < 1e-4 or >= 1e7
            ? value.ToString($"0.{new string('0', digits - 2)}e+00", CultureInfo.InvariantCulture)
            : value.ToString($"F{Math.Max(0, digits - 1 - (int)Math.Floor(Math.Log10(size)))}", CultureInfo.InvariantCulture);
    }

    public void Add(params IEnumerable<string> cells) => grid.AddRow([.. cells.Select(cell => new Text(cell.Length == 0 ? " " : Terminal.Printable(cell)))]);

    public override string ToString()
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Ansi = AnsiSupport.No,
            ColorSystem = ColorSystemSupport.NoColors,
            Interactive = InteractionSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
            Out = new AnsiConsoleOutput(text),
        });
        console.Profile.Width = 100_000;
        console.Write(grid);
        return string.Concat(text.ToString().TrimEnd().Split('\n').Select(line => line.TrimEnd() + "\n"));
    }
}
