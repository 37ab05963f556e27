using System.Globalization;
using Spectre.Console;

namespace TrajMix.Reports;

/// <summary>Lays a table out with its first column on the left. Cells are text, never markup, and lines are never wrapped.</summary>
internal static class TextTable
{
    public static string Render(Table table)
    {
        var grid = new Grid();
        for (int c = 0; c < table.Header.Length; c++)
            grid.AddColumn(
                new GridColumn
                {
                    NoWrap = true,
                    Alignment = c == 0 ? Justify.Left : Justify.Right,
                    Padding = new Padding(0, 0, 2, 0),
                }
            );
        foreach (string[] row in table.Rows.Prepend(table.Header))
            grid.AddRow([.. row.Select(cell => new Text(cell.Length == 0 ? " " : Format.Printable(cell)))]);

        using var text = new StringWriter(CultureInfo.InvariantCulture);
        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Ansi = AnsiSupport.No,
                ColorSystem = ColorSystemSupport.NoColors,
                Interactive = InteractionSupport.No,
                Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
                Out = new AnsiConsoleOutput(text),
            }
        );
        console.Profile.Width = 100_000;
        console.Write(grid);
        return string.Concat(text.ToString().TrimEnd().Split('\n').Select(line => line.TrimEnd() + "\n"));
    }
}
