using TrajMix.Core;

namespace TrajMix.Data;

/// <summary>Turns the rows of a text file or a sheet into a <see cref="Dataset"/>. It holds the first rows back until it has found the header.</summary>
internal sealed class TableBuilder(string source, ReadOptions options, char separator, CancellationToken cancellation)
{
    private const int RowsToSurvey = 60;

    private readonly List<(int Line, object?[] Cells)> held = [];
    private readonly LineNumbers lines = new();
    private string[] names = [];
    private IReadOnlyList<string>? givenNames = options.Columns;
    private int namedColumns;
    private bool hasRowNames;

    public List<string> Notes { get; } = [];

    /// <summary>0 for a file that has none.</summary>
    public int HeaderLine { get; private set; }

    /// <summary>Empty until the header is found. A reader may then add a full, non-empty row's cells itself, and call <see cref="EndRow"/>.</summary>
    public ColumnBuilder[] Columns { get; private set; } = [];

    private string Header => givenNames is null ? $"the header on line {HeaderLine}" : "--columns";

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
        if (lines.Count % 1024 == 0)
            CheckSize(withMemory: lines.Count % 65536 == 0 || Columns.Length > 100);
    }

    /// <summary>An empty table under the same header, which another thread may fill.</summary>
    public TableBuilder NewPart(int expectedRows) =>
        new(source, options, separator, cancellation)
        {
            names = names,
            givenNames = givenNames,
            namedColumns = namedColumns,
            HeaderLine = HeaderLine,
            Columns = Array.ConvertAll(names, name => NewColumn(name, expectedRows)),
        };

    public void Append(TableBuilder[] parts, int threads)
    {
        Workers.ForEach(Columns.Length, threads, c => Array.ForEach(parts, part => Columns[c].Append(part.Columns[c])));
        Array.ForEach(parts, part => lines.Append(part.lines));
        CheckSize(withMemory: true);
    }

    /// <summary>The table. <paramref name="annotate"/> adds what the reader knows of the column at each place.</summary>
    public Dataset Build(Func<Column, int, Column>? annotate = null)
    {
        if (Columns.Length == 0)
            Settle();
        if (lines.Count == 0)
            throw new InputException($"{source} has a header but no data. It needs one row for each visit.");
        if (Columns.Sum(column => column.CodedMissing) is > 0 and int coded)
            Notes.Add($"{Wording.Count(coded, "cell")} missing by --missing");
        var marks = new NumberMarks(options, separator, name => NewColumn(name, lines.Count));
        Column[] columns = marks.Settle(Columns);
        if (annotate is not null)
            columns = [.. columns.Select(annotate)];
        if (hasRowNames && columns[0].Distinct().FirstRows.Count < lines.Count)
            throw new InputException(
                $"{source}, line {HeaderLine}: the header has one name fewer than the rows have cells. Name every column, "
                    + "in quotes if it has spaces."
            );
        return new Dataset(
            [
                .. columns.Where(column =>
                    column.Name.Length > 0 || column.HasSpellingCodes || column.Values.FindIndex(value => !double.IsNaN(value)) >= 0
                ),
            ],
            source,
            lines
        )
        {
            Notes = [.. Notes, .. marks.Notes],
            Options = new() { Columns = givenNames },
        };
    }

    private static bool IsEmpty(object? cell) => cell is null || (cell is string text && text.AsSpan().Trim().Trim('\u001a').IsEmpty);

    private static int Width(object?[] cells) => Array.FindLastIndex(cells, cell => !IsEmpty(cell)) + 1;

    private static string Text(object? cell) =>
        cell is double number ? CsvWriter.Number(number) : ((string?)cell ?? "").Trim().Trim('\ufeff', '\u200b');

    private static bool IsMostlyNumbers(object?[] cells) =>
        2 * cells.Count(cell => Cells.LooksNumeric(Text(cell))) >= cells.Count(cell => !IsEmpty(cell));

    private ColumnBuilder NewColumn(string name, int expectedRows) => new(name, MissingCodes.For(options, name), expectedRows);

    private void CheckSize(bool withMemory)
    {
        cancellation.ThrowIfCancellationRequested();
        if (lines.Count > Limits.Rows)
            throw new InputException(
                $"{source} has more than {Wording.Count(Limits.Rows, "row")}, which is the limit. Use a sample of the subjects."
            );
        if (withMemory)
            Limits.RequireMemory(
                1.25 * Columns.Sum(column => column.Bytes),
                $"Reading {source}",
                "Save only the columns that the model uses, or fewer subjects."
            );
    }

    private void Settle()
    {
        if (held.Count == 0)
            throw new InputException(
                $"{source} is empty{(options.HeaderLine is null ? "" : " from --header-line on")}. It needs a header row, and then one row for each visit."
            );
        int header = options.HeaderLine is null ? FindHeader() : 0;
        HeaderLine = header < 0 ? 0 : held[header].Line;
        List<(int Line, object?[] Cells)> rows = held[(header + 1)..];
        if (header > 0)
            Notes.Add($"header on line {HeaderLine}");
        names = givenNames is null ? NamesIn(held[header].Cells, rows) : GivenNames(givenNames);
        namedColumns = Width(names);
        names = names[..Math.Max(namedColumns, Math.Min(names.Length, Limits.Columns))];
        MissingCodes.CheckColumns(options, names, source);
        Columns = Array.ConvertAll(names, name => NewColumn(name, 0));
        rows.ForEach(row => AddData(row.Line, row.Cells, Width(row.Cells)));
    }

    // R's write.table leaves out the name of the row names' column.
    private string[] NamesIn(object?[] header, List<(int Line, object?[] Cells)> rows)
    {
        hasRowNames =
            rows.Count > 1
            && rows.TrueForAll(row => row.Cells.Length == header.Length + 1)
            && rows.Exists(row => Width(row.Cells) > header.Length);
        return hasRowNames ? ["", .. header.Select(Text)] : Array.ConvertAll(header, Text);
    }

    private string[] GivenNames(IReadOnlyList<string> given)
    {
        if (given.Count == 0 || given.Any(string.IsNullOrWhiteSpace) || given.Distinct().Count() < given.Count)
            throw new InputException("--columns needs a different name for each column, as in --columns id,y1,y2,y3.");
        if (!Fits(given))
            throw new InputException(
                $"{source}, line {held[0].Line}: the row has {Wording.Count(Width(held[0].Cells), "cell")}, but --columns has "
                    + $"{Wording.Count(given.Count, "name")}. Name every column, in the file's order."
            );
        return [.. given];
    }

    private bool Fits(IReadOnlyList<string> given) => Width(held[0].Cells) <= given.Count && given.Count <= held[0].Cells.Length;

    // The header's place among the rows held; −1 where names are given for a file that has none.
    private int FindHeader()
    {
        int first = FirstFullRow();
        object?[] cells = held[first].Cells;
        if (givenNames is not null)
        {
            bool HasNumber(object?[] row) => row.Any(cell => Cells.LooksNumeric(Text(cell)));
            if (HasNumber(cells) || !held.Skip(first + 1).Take(1).Any(row => HasNumber(row.Cells)))
                return -1;
            throw new InputException(
                $"{source}, line {held[first].Line}: this looks like a header, but --columns is for a file without one. "
                    + $"Remove --columns, or add --header-line {held[first].Line} to replace these names."
            );
        }
        if (!IsMostlyNumbers(cells) || NamesVisits(cells))
            return first;
        if (first > 0 && (options.Wide is null || NamesVisits(held[first - 1].Cells)))
            return first - 1;
        if (options.Fitted?.Columns is { } fitted && Fits(fitted))
        {
            givenNames = fitted;
            return -1;
        }
        throw new InputException(
            $"{source}, line {held[first].Line}: this looks like data, so the file has no header to name its columns. "
                + "Add a header row, or name them in order, as in --columns id,y1,y2,y3. If this is the header, say so with --header-line."
        );
    }

    // A wide header may have many columns that are named by numbers alone, beside those to gather.
    private bool NamesVisits(object?[] cells) =>
        (options.Wide ?? options.Fitted?.Wide) is { } wide
        && new WideRequest(new(cells.Select(cell => Column.FromNumbers(Text(cell), []))), wide).Series(skipsAbsent: true).Length > 0;

    // A title or a comment fills few of the table's columns, or has another number of cells.
    private int FirstFullRow()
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
        return Math.Max(0, header);
    }

    private void AddData(int line, object?[] cells, int width)
    {
        if (width > names.Length || cells.Length < namedColumns)
            throw new InputException(
                $"{source}, line {line}: the row has {Wording.Count(Math.Max(width, Math.Min(cells.Length, names.Length)), "cell")}, "
                    + $"but {Header} has {namedColumns}. "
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
