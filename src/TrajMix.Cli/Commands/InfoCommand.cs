using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TrajMix.Cli;

internal sealed class InfoCommand : ExampleCommand
{
    public InfoCommand(Terminal terminal)
        : base("info", "Print the version, the vector instructions and the LAPACK back end", "trajmix info")
    {
        SetAction(_ =>
        {
            var engine = Engine.Describe();
            terminal.Out.Write(
                $"""
                version  {engine.Version}
                runtime  {RuntimeInformation.FrameworkDescription}, {(
                    RuntimeFeature.IsDynamicCodeCompiled ? "JIT" : "native"
                )}, {RuntimeInformation.RuntimeIdentifier}
                threads  {Environment.ProcessorCount}
                memory   {Limits.Size(Limits.Memory)}
                simd     {engine.Simd}
                lapack   {engine.Lapack}: {engine.LapackNote}

                """
            );
        });
    }
}
