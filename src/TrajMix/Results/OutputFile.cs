using System.Text;

namespace TrajMix;

/// <summary>Writes results so that a failure or an interruption never leaves half a file.</summary>
internal static class OutputFile
{
    public const int BufferLength = 1 << 14;

    /// <summary>Writes UTF-8 text beside the file and then renames it, so an existing file is replaced whole or not at all.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Write(string path, string text) => Write(path, writer => writer.Write(text));

    /// <summary>As <see cref="Write(string, string)"/>, for text that is too long to hold in memory.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Write(string path, Action<TextWriter> write) => Guard(path, () =>
        {
            if (IsStream(path))
            {
                using var stream = new StreamWriter(new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite));
                write(stream);
                return;
            }
            WithTemporary(path, (temporary, target) =>
            {
                using (var file = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write))
                {
                    if (!OperatingSystem.IsWindows() && File.Exists(target))
                        File.SetUnixFileMode(temporary, File.GetUnixFileMode(target));
                    using var writer = new StreamWriter(file, new UTF8Encoding(false), BufferLength, leaveOpen: true);
                    write(writer);
                    writer.Flush();
                    file.Flush(flushToDisk: true);
                }
                File.Move(temporary, target, overwrite: true);
            });
        });

    /// <summary>Fails now, before long work, if the file plainly could not be written or is one of the inputs. It leaves nothing behind.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Check(string path, params IEnumerable<string> inputs) => Guard(path, () =>
        {
            if (IsStream(path))
                return;
            if (inputs.Any(input => File.Exists(input) && Resolve(input) == Resolve(path)))
                throw new InputException($"{path} is also an input, and writing there would destroy it. Choose another name.");
            WithTemporary(path, (temporary, _) => File.Create(temporary).Dispose());
        });

    /// <summary>As <see cref="Check"/>, for files in a folder that need not exist yet.</summary>
    /// <exception cref="InputException">The files cannot be written.</exception>
    public static void CheckFolder(string folder, IEnumerable<string> names, params IEnumerable<string> inputs) => Guard(folder, () =>
        {
            string existing = Path.GetFullPath(folder);
            while (!Path.Exists(existing) && Path.GetDirectoryName(existing) is { } parent)
                existing = parent;
            if (!Directory.Exists(existing))
                throw new InputException($"Cannot make the folder {folder}, because {existing} is a file. Choose another name.");
            foreach (string name in Directory.Exists(folder) ? names : [Path.GetRandomFileName()])
                Check(Path.Combine(existing, name), inputs);
        });

    /// <summary>Makes a folder and those above it.</summary>
    /// <exception cref="InputException">It cannot be made.</exception>
    public static void CreateFolder(string folder) => Guard(folder, () => Directory.CreateDirectory(folder));

    // A device or pipe, such as /dev/null or a shell's >(…), must be written to and not replaced.
    private static bool IsStream(string path) =>
        File.Exists(path)
        && Path.GetFullPath(path) is var full
        && (Path.GetDirectoryName(full) is "/dev" or "/dev/fd" or "/dev/pts" || full.StartsWith("/proc/", StringComparison.Ordinal));

    private static string Resolve(string path) =>
        (new FileInfo(path).LinkTarget is null ? null : File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true)?.FullName)
        ?? Path.GetFullPath(path);

    private static void WithTemporary(string path, Action<string, string> use)
    {
        string target = Resolve(path),
            folder = Path.GetDirectoryName(target) ?? target;
        if (Directory.Exists(target))
            throw new InputException($"Cannot write {path}, because it is a folder. Name a file.");
        if (!Directory.Exists(folder))
            throw new InputException($"Cannot write {path}, because there is no folder {folder}. Create it, or choose another place.");
        string temporary = Path.Combine(folder, $".trajmix-{Guid.NewGuid():N}.tmp");
        try
        {
            use(temporary, target);
        }
        finally
        {
            if (File.Exists(temporary))
                File.Delete(temporary);
        }
    }

    private static void Guard(string path, Action action)
    {
        try
        {
            action();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                $"Cannot write {Wording.Quote(path)}: {error.Message} Check the name, the permissions and the free space.",
                error
            );
        }
    }
}
