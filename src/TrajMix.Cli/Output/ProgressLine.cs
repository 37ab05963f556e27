using System.Diagnostics;

namespace TrajMix.Cli;

/// <summary>
/// Shows on standard error how long work is going, and nothing for short work. A terminal gets one line that is redrawn
/// and then erased; a log file gets an occasional new line.
/// </summary>
internal sealed class ProgressLine : IProgress<FitProgress>, IProgress<WorkProgress>, IDisposable
{
    private readonly Terminal terminal;
    private readonly string unit;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock gate = new();
    private readonly Timer timer;
    private Func<string> describe = () => "Working";
    private int drawnWidth;
    private bool finished;

    public ProgressLine(Terminal terminal, string unit)
    {
        (this.terminal, this.unit) = (terminal, unit);
        (int first, int period) = terminal.ErrorIsInteractive ? (400, 200) : (2000, 10_000);
        timer = new Timer(_ => Draw(), null, first, period);
    }

    public void Report(FitProgress value) =>
        describe = () =>
            (value.StartsDone < value.StartsPlanned ? $"{unit} {value.StartsDone + 1} of {value.StartsPlanned}" : "Finishing")
            + (value.BestLogLikelihood is double best ? $", best log-likelihood {best:F3}" : "");

    public void Report(WorkProgress value) =>
        describe = () =>
            $"{unit} {Math.Min(value.Done + 1, value.Total)} of {value.Total}"
            + (value.Done > 0 ? $", about {clock.Elapsed.TotalSeconds * (value.Total - value.Done) / value.Done:F0} s left" : "");

    public void Dispose()
    {
        timer.Dispose();
        lock (gate)
        {
            finished = true;
            if (drawnWidth > 0)
                terminal.Error.Write($"\r{new string(' ', drawnWidth)}\r");
        }
    }

    private void Draw()
    {
        lock (gate)
        {
            if (finished)
                return;
            string line = $"{describe()} ({clock.Elapsed.TotalSeconds:F0} s)";
            if (terminal.ErrorIsInteractive)
                terminal.Error.Write($"\r{line.PadRight(drawnWidth = Math.Max(drawnWidth, line.Length))}");
            else
                terminal.Error.WriteLine(line);
        }
    }
}
