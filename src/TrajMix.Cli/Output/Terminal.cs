namespace TrajMix.Cli;

/// <summary>Where a command writes, and how it hears of Ctrl-C.</summary>
internal sealed record Terminal(TextWriter Out, TextWriter Error, bool ErrorIsInteractive, CancellationToken Cancellation)
{
    public Func<Stream> OpenInput { get; init; } = Console.OpenStandardInput;

    /// <summary>Does work that may be long, showing its progress. Its result is dropped if Ctrl-C came meanwhile.</summary>
    public T Work<T>(string unit, Func<ProgressLine, T> work)
    {
        using var progress = new ProgressLine(this, unit);
        T result = work(progress);
        Cancellation.ThrowIfCancellationRequested();
        return result;
    }

    /// <summary>For commands whose standard output is a file's contents.</summary>
    public void Warn(IEnumerable<FitWarning> warnings) => Error.Write(Printer.Warnings(warnings));
}
