using System.Runtime.InteropServices;
using System.Text;
using TrajMix.Cli;

TrajMix.Core.Heap.UseHugePages();
using var cancellation = new CancellationTokenSource();

// The first signal asks the work to stop. A second one ends the process the usual way, in case it is blocked on input.
void Interrupt(PosixSignalContext signal)
{
    signal.Cancel = !cancellation.IsCancellationRequested;
    cancellation.Cancel();
}

using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);

var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
if (OperatingSystem.IsWindows())
    Console.OutputEncoding = utf8;
using var output = new StreamWriter(Console.OpenStandardOutput(), utf8, TrajMix.OutputFile.BufferLength) { NewLine = "\n" };
using var error = new StreamWriter(Console.OpenStandardError(), utf8) { NewLine = "\n", AutoFlush = true };
return App.Run(args, new Terminal(output, error, ErrorIsInteractive: !Console.IsErrorRedirected, cancellation.Token));
