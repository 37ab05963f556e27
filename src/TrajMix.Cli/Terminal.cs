namespace TrajMix.Cli;

/// <summary>Where a command writes, and how it hears of Ctrl-C.</summary>
internal sealed record Terminal(TextWriter Out, TextWriter Error, bool ErrorIsInteractive, CancellationToken Cancellation)
{
    /// <summary>Text from the user's data with control characters made visible, so that it cannot drive the terminal.</summary>
    public static string Printable(string text, bool keepsLineEnds = false) =>
        string.Concat(text.Select(c => char.IsControl(c) && !(keepsLineEnds && c == '\n') ? $"\\u{(int)c:x4}" : c.ToString()));
}
