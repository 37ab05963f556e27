using System.Text;

namespace TrajMix.Data;

/// <summary>Decodes a stream, lets its first lines be looked at before they are read, and enforces the limits on text.</summary>
internal sealed class TextSource : TextReader
{
    private const int PreviewLength = 1 << 16;

    private readonly string source;
    private readonly StreamReader reader;
    private readonly Western fallback = new();
    private int previewed,
        lineLength;

    public TextSource(PeekStream bytes, string source, string? encoding)
    {
        this.source = source;
        reader = new StreamReader(
            bytes,
            encoding is null ? Detect(bytes.Start) : Named(encoding),
            detectEncodingFromByteOrderMarks: true,
            PreviewLength,
            leaveOpen: true
        );

        // The preview holds at least a few whole lines, however long they are.
        var preview = new StringBuilder();
        char[] block = new char[PreviewLength];
        int ends = 0,
            length;
        do
        {
            preview.Append(block, 0, length = Checked(block.AsSpan(0, reader.ReadBlock(block))));
            ends += block.AsSpan(0, length).CountAny('\n', '\r');
        } while (length == block.Length && ends < 20);
        (Preview, PreviewIsWhole) = (preview.ToString(), length < block.Length);
    }

    public string Preview { get; }

    public bool PreviewIsWhole { get; }

    /// <summary>Whether some bytes so far were not UTF-8, and were read as Windows-1252.</summary>
    public bool FellBack => fallback.WasUsed;

    public void Skip(int characters) => previewed += characters;

    public override int Read(Span<char> buffer)
    {
        if (previewed == Preview.Length)
            return Checked(buffer[..reader.Read(buffer)]);
        int length = Math.Min(buffer.Length, Preview.Length - previewed);
        Preview.AsSpan(previewed, length).CopyTo(buffer);
        previewed += length;
        return length;
    }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    protected override void Dispose(bool disposing)
    {
        reader.Dispose();
        base.Dispose(disposing);
    }

    private static Encoding Named(string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(
                name,
                EncoderFallback.ExceptionFallback,
                DecoderFallback.ExceptionFallback
            ) ?? Encoding.GetEncoding(name, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new InputException(
                $"--encoding does not know {Wording.Quote(name)}. Use a name such as utf-8, windows-1251 or shift_jis.",
                error
            );
        }
    }

    // UTF-16 without its mark has a zero beside nearly every character of a header.
    private Encoding Detect(ReadOnlySpan<byte> start)
    {
        if (start is [not 0, 0, not 0, 0, ..] or [0, not 0, 0, not 0, ..])
            return new UnicodeEncoding(bigEndian: start[0] == 0, byteOrderMark: false);
        var utf8 = (Encoding)Encoding.UTF8.Clone();
        utf8.DecoderFallback = fallback;
        return utf8;
    }

    private int Checked(ReadOnlySpan<char> text)
    {
        if (text.Contains('\0'))
            throw new InputException(
                $"{source} is not a text file or a workbook. If it comes from SAS, Stata, SPSS or R, export it as CSV."
            );
        int first = text.IndexOfAny('\n', '\r');
        if (lineLength + (first < 0 ? text.Length : first) > Limits.LineLength)
            throw new InputException(
                $"{source} has a line of more than {Wording.Count(Limits.LineLength, "character")}, which is the limit. Check that it is a table."
            );
        lineLength = first < 0 ? lineLength + text.Length : text.Length - 1 - text.LastIndexOfAny('\n', '\r');
        return text.Length;
    }

    // Standard input cannot be read twice, so the choice between the two encodings is made byte by byte.
    private sealed class Western : DecoderFallback
    {
        public bool WasUsed { get; private set; }

        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Characters(this);

        private sealed class Characters(Western owner) : DecoderFallbackBuffer
        {
            private string text = "";
            private int next;

            public override int Remaining => text.Length - next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                (text, next, owner.WasUsed) = (CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytesUnknown), 0, true);
                return true;
            }

            public override char GetNextChar() => next < text.Length ? text[next++] : '\0';

            public override bool MovePrevious() => next > 0 && --next >= 0;
        }
    }
}
