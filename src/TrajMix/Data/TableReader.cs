using System.IO.Compression;
using System.Text;

namespace TrajMix.Data;

/// <summary>Opens a file, tells its kind from its first bytes, and turns every failure to read it into one message.</summary>
internal static class TableReader
{
    // Real tables shrink about tenfold. A file that unpacks to this many times its size is something else.
    private const long LargestRatio = 300,
        AlwaysUnpacked = 64 << 20;

    public static Dataset Read(string path, ReadOptions options, CancellationToken cancellation)
    {
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            return Read(file, path, options, cancellation);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException($"There is no file {path}. Check the name and the working directory.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                $"Cannot read {Wording.Quote(path)}. {(Directory.Exists(path) ? "It is a folder. Name a file." : error.Message)}",
                error
            );
        }
    }

    public static Dataset Read(Stream stream, string source, ReadOptions options, CancellationToken cancellation)
    {
        if (options.HeaderLine < 1)
            throw new InputException($"--header-line is {options.HeaderLine}. Lines count from 1.");
        try
        {
            Dataset table = ReadBytes(stream, source, options, isInArchive: false, cancellation);
            if (options is { DateOrder: null, Fitted.DateOrder: { } order } && Dates.AreSettledBy(table, order))
                options = options with { DateOrder = order };
            return table.Arrange(options with { Columns = table.Options.Columns });
        }
        catch (InvalidDataException error)
        {
            throw new InputException($"{source} is packed, but is incomplete or damaged. Copy or save it again.", error);
        }
        catch (DecoderFallbackException error)
        {
            throw new InputException($"{source} is not in the encoding {options.Encoding}. Name the right one with --encoding.", error);
        }
    }

    private static Dataset ReadBytes(Stream stream, string source, ReadOptions options, bool isInArchive, CancellationToken cancellation)
    {
        var packed = new PeekStream(stream, _ => cancellation.ThrowIfCancellationRequested());
        using GZipStream? gzip = packed.Start is [0x1f, 0x8b, ..] ? Unpack(packed) : null;
        PeekStream bytes = gzip is null ? packed : new(gzip, length => CheckUnpacked(source, length, packed.Position));
        if (bytes.Start is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..] or [0xd0, 0xcf, 0x11, 0xe0, ..])
            return ReadContainer(bytes, source, options, isInArchive, cancellation);
        ForeignFormats.Refuse(bytes.Start, source);
        if (options.Sheet is not null)
            throw new InputException($"--sheet applies to a workbook, and {source} is not one. Remove it.");
        if (ParquetTable.Starts(bytes.Start))
            return ReadParquet(
                gzip is null && stream.CanSeek && stream.Position == bytes.Start.Length ? stream : bytes,
                source,
                options,
                cancellation
            );
        using var text = new TextSource(bytes, source, options.Encoding);
        return DelimitedReader.Read(text, source, options, cancellation);
    }

    // It is read from its end, which a pipe does not allow.
    private static Dataset ReadParquet(Stream stream, string source, ReadOptions options, CancellationToken cancellation)
    {
        if (stream.CanSeek)
            return ParquetTable.Read(stream, source, options, cancellation);
        using var copy = new MemoryStream();
        stream.CopyTo(copy);
        return ParquetTable.Read(copy, source, options, cancellation);
    }

    // A workbook, or a zip archive around a table. Both are read from their ends, which a pipe does not allow.
    private static Dataset ReadContainer(
        PeekStream bytes,
        string source,
        ReadOptions options,
        bool isInArchive,
        CancellationToken cancellation
    )
    {
        using var copy = new MemoryStream();
        bytes.CopyTo(copy);
        if (bytes.Start is not [(byte)'P', ..])
            return WorkbookReader.Read(copy, null, source, options, cancellation);
        using var archive = new ZipArchive(copy, ZipArchiveMode.Read, leaveOpen: true);
        CheckUnpacked(source, archive.Entries.Sum(entry => (double)entry.Length), copy.Length);
        if (ZipContents.FindTable(archive, source) is not { } entry)
            return WorkbookReader.Read(copy, archive, source, options, cancellation);
        if (isInArchive)
            throw new InputException($"{source} is an archive inside an archive. Unpack it first.");
        ZipContents.Verify(entry, length =>
        {
            cancellation.ThrowIfCancellationRequested();
            CheckUnpacked(source, length, copy.Length);
        });
        using Stream content = entry.Open();
        return ReadBytes(content, $"{entry.Name} in {source}", options, isInArchive: true, cancellation)
            .WithNote($"{Wording.Quote(entry.FullName)} from the archive");
    }

    private static void CheckUnpacked(string source, double unpacked, long packed)
    {
        if (unpacked > Math.Min(Limits.UnpackedBytes, Math.Max(AlwaysUnpacked, LargestRatio * packed)))
            throw new InputException(
                $"{source} unpacks to more than {Limits.Size(Limits.UnpackedBytes)}, or to over {LargestRatio} times its size, which is the limit. Unpack it yourself, and check it."
            );
    }

    // Without this switch a file that was cut short would end early with no error.
    private static GZipStream Unpack(Stream packed)
    {
        AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);
        return new GZipStream(packed, CompressionMode.Decompress, leaveOpen: true);
    }
}
