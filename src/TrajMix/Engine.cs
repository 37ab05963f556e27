using System.Reflection;
using TrajMix.Core;

namespace TrajMix;

/// <summary>What this process computes with.</summary>
/// <param name="Version">The version of TrajMix.</param>
/// <param name="Simd">As in <see cref="RunSummary"/>.</param>
/// <param name="Lapack">As in <see cref="RunSummary"/>.</param>
/// <param name="LapackNote">The library's file, or why none was loaded.</param>
public sealed record Engine(string Version, string Simd, string Lapack, string LapackNote)
{
    internal static string CurrentVersion =>
        typeof(Engine).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    /// <summary>Loads the back end for large matrices, if that has not been done yet, and describes it.</summary>
    /// <exception cref="InputException">TRAJMIX_LAPACK names a library that does not load.</exception>
    public static Engine Describe()
    {
        Lapack lapack = Check(Core.Lapack.Current);
        return new(CurrentVersion, Wide.InstructionSet, lapack.Name, lapack.Note);
    }

    internal static Lapack Check(Lapack lapack) =>
        !lapack.IsFault
            ? lapack
            : throw new InputException(
                $"{Core.Lapack.Variable} names a library that does not load ({lapack.Note}). Name MKL's or OpenBLAS's file, or set it to managed."
            );
}
