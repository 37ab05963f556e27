using nietras.SeparatedValues;
using TrajMix.Core;

namespace TrajMix.Data;

/// <summary>Splits text into rows and cells.</summary>
internal static class DelimitedReader
{
    private const int LinesToSurvey = 100,
        FewestSharedBlocks = 8,
        MostSharedColumns = 200;
    private const char NoSeparator = '~';

    // Where two explain the lines equally well the earlier wins, since commas also turn up inside numbers.
    private const string Separators = "\t;|,";

    public static Dataset Read(TextSource text, string source, ReadOptions options, CancellationToken cancellation)
    {
        char? declared = ReadDeclaration(text);
        char separator = options.Separator ?? declared ?? Detect(text, options);
        if (separator != ' ' && !Separators.Contains(separator))
            throw new InputException(
                $"{source}: cells cannot be separated by {Wording.Quote($"{separator}")}. Use a comma, a semicolon, a tab, a bar or spaces."
            );

        var table = new TableBuilder(source, options, separator, cancellation);
        var blocks = new RowBlocks(text);
        int threads = Workers.Allowed(options.Threads);
        for (List<RowBlock> batch = blocks.NextBatch(); batch.Count > 0;)
        {
            // With many columns, a block has too few rows to repay its own builders.
            if (threads > 1 && batch.Count >= FewestSharedBlocks && table.Columns.Length is > 0 and <= MostSharedColumns)
                batch = AddApart(table, batch, blocks, source, separator, threads);
            else
            {
                batch.ForEach(block => AddRows(table, block, source, separator));
                batch = blocks.NextBatch();
            }
        }
        if (blocks.IsStuck)
            throw UnclosedQuote(source, blocks.Line);
        if (text.FellBack)
            table.Notes.Add("not UTF-8, so read as Windows-1252 (if letters look wrong, set --encoding)");
        return table.Build();
    }

    // Returns the next batch, which one thread decodes meanwhile.
    private static List<RowBlock> AddApart(
        TableBuilder table,
        List<RowBlock> batch,
        RowBlocks blocks,
        string source,
        char separator,
        int threads
    )
    {
        var parts = new TableBuilder[batch.Count];
        var faults = new InputException?[batch.Count + 1];
        List<RowBlock> next = [];
        void Work(int turn)
        {
            int place = turn == 0 ? batch.Count : turn - 1;
            try
            {
                if (turn == 0)
                    next = blocks.NextBatch();
                else
                    AddRows(parts[place] = table.NewPart(batch[place].LineEnds), batch[place], source, separator);
            }
            catch (InputException fault)
            {
                // The file's first fault is reported, whichever thread meets its own first.
                faults[place] = fault;
            }
        }
        Workers.ForEach(faults.Length, threads, Work);
        if (Array.Find(faults, fault => fault is not null) is { } first)
            throw first;
        table.Append(parts, threads);
        return next;
    }

    private static void AddRows(TableBuilder table, RowBlock block, string source, char separator)
    {
        int line = block.FirstLine;
        try
        {
            using SepReader reader = new SepReaderOptions(new Sep(separator == ' ' ? NoSeparator : separator))
            {
                HasHeader = false,
                DisableColCountCheck = true,
            }.From(block.Open());
            foreach (SepReader.Row row in reader)
                line += AddRow(table, row, line, separator) ?? throw UnclosedQuote(source, line);
        }
        catch (NotSupportedException)
        {
            // Sep's limit on one row, which lines within our own limit reach only inside a quote.
            throw UnclosedQuote(source, line);
        }
    }

    // Returns the number of lines that the row takes, or null if its quotes are wrong.
    private static int? AddRow(TableBuilder table, SepReader.Row row, int line, char separator)
    {
        ReadOnlySpan<char> whole = row.Span;
        int quotes = whole.Count('"'),
            lines = 1 + (quotes == 0 ? 0 : RowBlocks.CountLineEnds(whole));
        if (quotes % 2 != 0 || (quotes > 0 && HasStrayQuote(whole, separator)))
            return null;
        ColumnBuilder[] columns = table.Columns;
        if (separator == ' ')
            table.Add(line, [.. SplitAtSpaces(whole)]);
        else if (row.ColCount == columns.Length && Unquote(row[0].Span) is [> ' ', ..])
        {
            for (int c = 0; c < columns.Length; c++)
                columns[c].Add(quotes == 0 ? row[c].Span : Unquote(row[c].Span));
            table.EndRow(line);
        }
        else
        {
            object?[] cells = new object?[row.ColCount];
            for (int c = 0; c < cells.Length; c++)
                cells[c] = Unquote(row[c].Span).ToString();
            table.Add(line, cells);
        }
        return lines;
    }

    private static InputException UnclosedQuote(string source, int line) =>
        new(
            $"{source}, line {line}: a double quote is opened and not closed. Put the whole cell in double quotes, and write a quote inside it twice."
        );

    // ="007" is how spreadsheets are told to keep a cell as text.
    private static ReadOnlySpan<char> Unquote(ReadOnlySpan<char> cell)
    {
        if (cell is [>= '0' and <= '9', ..])
            return cell;
        cell = cell.Trim();
        if (cell is ['"', .. var inner, '"'])
            cell = inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : inner;
        return (cell is ['=', '"', .. var text, '"'] ? text : cell).Trim();
    }

    // A quote in the middle of a cell (5'10") would swallow the cells or lines up to the next such quote.
    private static bool HasStrayQuote(ReadOnlySpan<char> row, char separator)
    {
        for (int open = row.IndexOf('"'), close; open >= 0; open = row[++close..].IndexOf('"') is >= 0 and int next ? close + next : -1)
        {
            close = open + 1 + row[(open + 1)..].IndexOf('"');
            if (
                row[..open].TrimEnd(separator == ' ' ? '\0' : ' ') is [.., not ('"' or '=') and char before]
                && before != separator
                && row[open..close].ContainsAny(separator, '\n', '\r')
            )
                return true;
        }
        return false;
    }

    private static List<string> SplitAtSpaces(ReadOnlySpan<char> line)
    {
        List<string> cells = [];
        bool quoted = false;
        for (int i = 0, start = 0; i <= line.Length; i++)
        {
            if (i < line.Length && ((quoted ^= line[i] == '"') || line[i] is not (' ' or '\t')))
                continue;
            if (i > start)
                cells.Add(Unquote(line[start..i]).ToString());
            start = i + 1;
        }
        return cells;
    }

    // Excel's first line, such as sep=; Its line end stays, so that later lines keep their numbers.
    private static char? ReadDeclaration(TextSource text)
    {
        ReadOnlySpan<char> first = text.Preview.AsSpan(0, Math.Max(0, text.Preview.AsSpan().IndexOfAny('\r', '\n'))),
            content = first.Trim('"');
        if (content.Length < 5 || !content.StartsWith("sep=", StringComparison.OrdinalIgnoreCase))
            return null;
        text.Skip(first.Length);
        return content[4];
    }

    // The separator that gives the most lines one and the same number of cells.
    private static char Detect(TextSource text, ReadOptions options)
    {
        string unquoted = string.Join('x', text.Preview.Split('"').Where((_, piece) => piece % 2 == 0));
        string[] lines =
        [
            .. unquoted
                .ReplaceLineEndings("\n")
                .Split('\n')
                .SkipLast(text.PreviewIsWhole ? 0 : 1)
                .Skip((options.HeaderLine ?? 1) - 1)
                .Where(line => !string.IsNullOrWhiteSpace(line))
                .Take(LinesToSurvey),
        ];
        int Agreeing(Func<string, int> cells) =>
            lines.Select(cells).Where(count => count > 1).CountBy(count => count).Select(pair => pair.Value).DefaultIfEmpty().Max();
        (char best, int score) = Separators
            .Select(candidate => (candidate, Agreeing(line => line.AsSpan().Count(candidate) + 1)))
            .MaxBy(pair => pair.Item2);

        // Aligned columns with decimal commas have no comma in their header.
        int spaced = Agreeing(line => SplitAtSpaces(line).Count);
        return spaced > score && (2 * score < lines.Length || (best == ',' && !lines[0].Contains(','))) ? ' '
            : score > 0 ? best
            : ',';
    }
}
