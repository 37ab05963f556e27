namespace TrajMix.Data;

/// <summary>Whole rows of delimited text.</summary>
/// <param name="Text">It lasts while the next batch is read, and no longer.</param>
/// <param name="FirstLine">Its first line's number in the file.</param>
/// <param name="LineEnds">How many lines end in it.</param>
internal readonly record struct RowBlock(ReadOnlyMemory<char> Text, int FirstLine, int LineEnds)
{
    public TextReader Open() => new Reader(Text);

    private sealed class Reader(ReadOnlyMemory<char> rest) : TextReader
    {
        public override int Read(Span<char> buffer)
        {
            int length = Math.Min(buffer.Length, rest.Length);
            rest.Span[..length].CopyTo(buffer);
            rest = rest[length..];
            return length;
        }

        public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));
    }
}

/// <summary>Cuts text at line ends that are outside quotes, so that its blocks can be split into cells side by side.</summary>
internal sealed class RowBlocks(TextSource text)
{
    private const int BlockLength = 1 << 16,
        BatchLength = 64 * BlockLength,
        LongestRow = 1 << 24;

    private char[] buffer = [],
        lastBuffer = [];
    private int start,
        end;
    private bool hasEnded;

    /// <summary>The first line that is in no block yet.</summary>
    public int Line { get; private set; } = 1;

    /// <summary>Whether text is left after the last batch. Lines within our limit make so long a row only inside a quote.</summary>
    public bool IsStuck => start < end;

    public static int CountLineEnds(ReadOnlySpan<char> text) =>
        text.Count('\n') + (text.Count('\r') is > 0 and int returns ? returns - text.Count("\r\n") : 0);

    /// <summary>Empty when there is no further row.</summary>
    public List<RowBlock> NextBatch()
    {
        List<RowBlock> blocks = [];
        for (bool isLent = true; blocks.Count == 0 && !hasEnded && end - start < LongestRow; isLent = false)
        {
            Refill(isLent);
            for (int length; (length = NextLength()) > 0; start += length)
            {
                blocks.Add(new(buffer.AsMemory(start, length), Line, CountLineEnds(buffer.AsSpan(start, length))));
                Line += blocks[^1].LineEnds;
            }
        }
        return blocks;
    }

    // A last return may be half of a line end.
    private static int WholeRows(ReadOnlySpan<char> text)
    {
        text = text is [.. var before, '\r'] ? before : text;
        for (int quotes = text.Count('"'), last; (last = text.LastIndexOfAny('\n', '\r')) >= 0; text = text[..last])
            if ((quotes -= text[last..].Count('"')) % 2 == 0)
                return last + 1;
        return 0;
    }

    private int NextLength()
    {
        ReadOnlySpan<char> rest = buffer.AsSpan(start..end);
        return rest.Length > BlockLength && WholeRows(rest[..BlockLength]) is > 0 and int length ? length
            : hasEnded ? rest.Length
            : WholeRows(rest);
    }

    // The buffer begins small, for the sake of small files.
    private void Refill(bool isLent)
    {
        ReadOnlySpan<char> rest = buffer.AsSpan(start..end);
        int length = buffer.Length < BatchLength || rest.Length == buffer.Length ? Math.Max(BlockLength, 4 * buffer.Length) : buffer.Length;
        if (isLent)
            (buffer, lastBuffer) = (lastBuffer, buffer);
        if (buffer.Length != length)
            buffer = GC.AllocateUninitializedArray<char>(length);
        rest.CopyTo(buffer);
        for ((start, end) = (0, rest.Length); end < buffer.Length && !hasEnded;)
        {
            int read = text.Read(buffer.AsSpan(end, Math.Min(BlockLength, buffer.Length - end)));
            (end, hasEnded) = (end + read, read == 0);
        }
    }
}
