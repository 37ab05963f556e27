namespace TrajMix.Data;

/// <summary>A text file's bytes and lines; zeros where they are not known.</summary>
internal readonly record struct TextSize(long Bytes, long Lines);

/// <summary>Turns the rows of a text file or a sheet into a <see cref="Dataset"/>. It holds the first rows back until it has found the header.</summary>
internal sealed class TableBuilder(string source, ReadOptions options, char separator, CancellationToken cancellation)
{
    private const int RowsToSurvey = 60;

    private readonly List<(int Line, object?[] Cells)> held = [];
    private readonly LineNumbers lines = new();
    private string[] names = [];
    private int headerLine,
        namedColumns;
    private bool hasRowNames;

    public List<string> Notes { get; } = [];

    /// <summary>Only a hint of how much room the columns will need.</summary>
    public TextSize Size { get; init; }

    /// <summary>Empty until the header is found. A reader may then add a full, non-empty row's cells itself, and call <see cref="EndRow"/>.</summary>
    public ColumnBuilder[] Columns { get; private set; } = [];

    /// <summary>Adds a row of strings, doubles and nulls.</summary>
    public void Add(int line, object?[] cells)
    {
        cancellation.ThrowIfCancellationRequested();
        int width = Width(cells);
        if (width > Limits.Columns)
            throw new InputException(
                $"{source}, line {line}: there are more than {Wording.Count(Limits.Columns, "column")}, which is the limit. Save only those that the model uses."
            );
        if (width == 0 || line < options.HeaderLine)
            return;
        if (Columns.Length > 0)
            AddData(line, cells, width);
        else if (held.Count == RowsToSurvey)
        {
            Settle();
            AddData(line, cells, width);
        }
        else
            held.Add((line, cells));
    }

    public void EndRow(int line)
    {
        lines.Add(line);
        if (lines.Count % 1024 != 0)
            return;
        cancellation.ThrowIfCancellationRequested();
        if (lines.Count > Limits.Rows)
            throw new InputException(
                $"{source} has more than {Wording.Count(Limits.Rows, "row")}, which is the limit. Use a sample of the subjects."
            );
        if (lines.Count % 65536 == 0 || Columns.Length > 100)
            Limits.RequireMemory(
                2.0 * sizeof(double) * lines.Count * Columns.Length,
                $"Reading {source}",
                "Save only the columns that the model uses, or fewer subjects."
            );
    }

    public Dataset Build()
    {
        if (Columns.Length == 0)
            Settle();
        if (lines.Count == 0)
            throw new InputException($"{source} has a header but no data. It needs one row for each visit.");
        if (Columns.Sum(column => column.CodedMissing) is > 0 and int coded)
            Notes.Add($"{Wording.Count(coded, "cell")} missing by --missing");
        var marks = new NumberMarks(options, separator, name => NewColumn(name, lines.Count));
        Column[] columns = marks.Settle(Columns);
        if (hasRowNames && columns[0].Distinct().FirstRows.Count < lines.Count)
            throw new InputException(
                $"{source}, line {headerLine}: the header has one name fewer than the rows have cells. Name every column, in quotes if it has spaces."
            );
        return new Dataset(
            [
                .. columns.Where(column =>
                    column.Name.Length > 0 || column.SpellingCodes is not null || !Array.TrueForAll(column.Numbers, double.IsNaN)
                ),
            ],
            source,
            lines
        )
        {
            Notes = [.. Notes, .. marks.Notes],
        };
    }

    private static bool IsEmpty(object? cell) => cell is null || (cell is string text && text.AsSpan().Trim().Trim('\u001a').IsEmpty);

    private static int Width(object?[] cells) => Array.FindLastIndex(cells, cell => !IsEmpty(cell)) + 1;

    private static string Text(object? cell) =>
        cell is double number ? CsvWriter.Number(number) : ((string?)cell ?? "").Trim().Trim('\ufeff', '\u200b');

    private static bool IsMostlyNumbers(object?[] cells) =>
        2 * cells.Count(cell => Cells.LooksNumeric(Text(cell))) >= cells.Count(cell => !IsEmpty(cell));

    private ColumnBuilder NewColumn(string name, int expectedRows) => new(name, MissingCodes.For(options, name), expectedRows);

    private void Settle()
    {
        if (held.Count == 0)
            throw new InputException(
                $"{source} is empty{(options.HeaderLine is null ? "" : " from --header-line on")}. It needs a header row, and then one row for each visit."
            );
        int header = options.HeaderLine is null ? FindHeader() : 0;
        (headerLine, object?[] cells) = held[header];
        List<(int Line, object?[] Cells)> rows = held[(header + 1)..];
        if (header > 0)
            Notes.Add($"header on line {headerLine}");

        // R's write.table leaves out the name of the row names' column.
        names = Array.ConvertAll(cells, Text);
        hasRowNames =
            rows.Count > 1
            && rows.TrueForAll(row => row.Cells.Length == cells.Length + 1)
            && rows.Exists(row => Width(row.Cells) > cells.Length);
        names = hasRowNames ? ["", .. names] : names;
        namedColumns = Width(names);
        names = names[..Math.Max(namedColumns, Math.Min(names.Length, Limits.Columns))];
        MissingCodes.CheckColumns(options, names, source);
        int expectedRows = ExpectedRows();
        Columns = Array.ConvertAll(names, name => NewColumn(name, expectedRows));
        rows.ForEach(row => AddData(row.Line, row.Cells, Width(row.Cells)));
    }

    // Every cell takes a byte at least. More lines than that allows are mostly empty, and a table too large to hold is refused later.
    private int ExpectedRows()
    {
        long rows = Size.Lines - headerLine,
            cells = rows * names.Length;
        return rows is > 0 and <= Limits.Rows && cells <= Size.Bytes && 2 * sizeof(double) * cells <= Limits.Memory ? (int)rows : 0;
    }

    // A title or a comment fills few of the table's columns, or has another number of cells.
    private int FindHeader()
    {
        int length = held.CountBy(row => row.Cells.Length).MaxBy(pair => (pair.Value, pair.Key)).Key;
        int filled = held.Select(row => row.Cells.Count(cell => !IsEmpty(cell))).Order().ElementAt(held.Count / 2),
            width = held.Where(row => row.Cells.Length == length).Max(row => Width(row.Cells));
        int header = held.FindIndex(row =>
            row.Cells.Length >= width - 1
            && Width(row.Cells) <= length
            && !Text(row.Cells[0]).StartsWith("# ", StringComparison.Ordinal)
            && row.Cells.Count(cell => !IsEmpty(cell)) >= Math.Max(Math.Min(filled, 2), filled - Math.Max(1, filled / 4))
        );
        header = Math.Max(0, header);
        if (!IsMostlyNumbers(held[header].Cells) || options.Wide is not null)
            return header;
        return header > 0
            ? header - 1
            : throw new InputException(
                $"{source}, line {held[0].Line}: this looks like data, but the first row must name the columns. "
                    + "Add a header row; or if this is one, say so with --header-line."
            );
    }

    private void AddData(int line, object?[] cells, int width)
    {
        if (width > names.Length || cells.Length < namedColumns)
            throw new InputException(
                $"{source}, line {line}: the row has {Wording.Count(Math.Max(width, Math.Min(cells.Length, names.Length)), "cell")}, but the header on line {headerLine} has {namedColumns}. "
                    + (
                        separator == ' '
                            ? "Write NA in an empty cell, and put quotes around one that has spaces"
                            : $"A cell that holds {Wording.Quote(separator.ToString())} needs double quotes"
                    )
                    + "; or set --separator or --header-line."
            );
        for (int c = 0; c < Columns.Length; c++)
        {
            if (cells.ElementAtOrDefault(c) is double number)
                Columns[c].Add(number);
            else
                Columns[c].Add(c < width ? (string?)cells[c] : null);
        }
        EndRow(line);
    }
}
