using System.Text;
using nietras.SeparatedValues;

namespace TrajMix.Data;

/// <summary>Reads a delimited text file into a <see cref="Dataset"/>.</summary>
internal static class DelimitedReader
{
    private static readonly UTF8Encoding StrictUtf8 = new(encoderShouldEmitUTF8Identifier: true, throwOnInvalidBytes: true);

    public static Dataset Read(string path, CancellationToken cancellation)
    {
        try
        {
            using var text = new StreamReader(path, StrictUtf8, detectEncodingFromByteOrderMarks: true, bufferSize: 1 << 16);
            return Read(text, path, cancellation);
        }
        catch (DecoderFallbackException error)
        {
            throw new InputException($"{path} is not UTF-8 text. Save it as 'CSV UTF-8'.", error);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException($"There is no file {path}. Check the name and the working directory.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or NotSupportedException or ArgumentException)
        {
            string cause = Directory.Exists(path) ? "It is a folder. Name a file." : error.Message;
            throw new InputException($"Cannot read {Wording.Quote(path)}. {cause}", error);
        }
    }

    private static Dataset Read(TextReader text, string source, CancellationToken cancellation)
    {
        string header = text.ReadLine() ?? throw new InputException($"{source} is empty. It needs a header row, and then one row for each visit.");
        var separator = new Sep(",;\t".MaxBy(candidate => Split(header, new Sep(candidate)).Count));
        ColumnBuilder[] columns = [.. Split(header, separator).Select(name => new ColumnBuilder(name))];
        List<int> lines = [];
        int nextLine = 2;

        using SepReader reader = Options(separator).From(text);
        foreach (SepReader.Row row in reader)
        {
            cancellation.ThrowIfCancellationRequested();
            // Counted here, because Sep's own count is off for the first row of a file read without a header.
            int line = nextLine, quotes = row.Span.Count('"');
            nextLine += 1 + (quotes == 0 ? 0 : row.Span.Count('\n') + row.Span.Count('\r') - row.Span.Count("\r\n"));
            if (row.Span.IsWhiteSpace())
                continue;
            if (quotes % 2 != 0 || (nextLine > line + 1 && HasStrayQuote(row.Span, separator.Separator)))
                throw new InputException($"{source}, line {line}: a double quote is opened and not closed. "
                    + "Put the whole cell in double quotes, and write a quote inside it twice.");
            if (row.ColCount != columns.Length)
                throw new InputException($"{source}, line {line}: there are {Wording.Count(row.ColCount, "cell")}, but the header has {columns.Length}. "
                    + $"The first line must name the columns, and a cell that holds {Wording.Quote(separator.Separator.ToString())} needs double quotes.");
            for (int c = 0; c < columns.Length; c++)
                columns[c].Add(row[c].Span);
            lines.Add(line);
        }

        if (lines.Count == 0)
            throw new InputException($"{source} has a header but no data. It needs one row for each visit.");
        return new Dataset([.. columns.Select(column => column.Build())], source, lines);
    }

    // A quote in the middle of a cell (5'10") would swallow the lines up to the next such quote.
    private static bool HasStrayQuote(ReadOnlySpan<char> row, char separator)
    {
        bool inside = false;
        for (int i = 0; i < row.Length; i++)
            if (row[i] == '"' && (inside = !inside) && row[..i].TrimEnd(' ') is [.., char before] && before != separator && before != '"')
                return true;
        return false;
    }

    private static SepReaderOptions Options(Sep separator) =>
        new(separator) { HasHeader = false, Unescape = true, Trim = SepTrim.All, DisableColCountCheck = true };

    private static List<string> Split(string line, Sep separator)
    {
        using SepReader reader = Options(separator).FromText(line);
        List<string> cells = [];
        if (reader.MoveNext())
            for (int c = 0; c < reader.Current.ColCount; c++)
                cells.Add(reader.Current[c].ToString());
        return cells;
    }
}
