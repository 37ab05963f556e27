using System.Globalization;

namespace TrajMix.Benchmarks;

/// <summary>The options of a run, and the programs that it sets up when a report first needs them.</summary>
internal sealed class Settings(Dictionary<string, string> given)
{
    public const string ReleaseName = "0.1.0",
        ReleaseCommit = "821e09a";

    public static string[] Usages { get; } =
    [
        "--paquid FILE",
        "--paquid-at-risk FILE",
        "--actg FILE",
        "--toronto FILE",
        "--schizophrenia FILE",
        "--peer-seconds N",
        "--release PROGRAM",
        "--seeds N",
    ];

    private readonly Lazy<string> release = new(() => given.GetValueOrDefault("--release") ?? SetUp("release", ReleaseCommit)),
        packages = new(() => SetUp("packages"));

    /// <summary>The release's native program.</summary>
    public string Release => release.Value;

    /// <summary>The environment in which R and Python find our packages, and use one thread.</summary>
    public (string, string)[] WithPackages =>
        [
            Before("R_LIBS", Path.Combine(packages.Value, "R")),
            Before("PATH", Path.Combine(packages.Value, "python", "bin")),
            ("OPENBLAS_NUM_THREADS", "1"),
            ("OMP_NUM_THREADS", "1"),
        ];

    public string? File(string option) => given.GetValueOrDefault(option);

    public int Number(string option, int usual) =>
        given.TryGetValue(option, out string? text) ? int.Parse(text, CultureInfo.InvariantCulture) : usual;

    private static string SetUp(params string[] what) => Machine.Run("bash", ["bench/set-up.sh", .. what]).Output.Trim();

    private static (string, string) Before(string name, string folder) =>
        (name, $"{folder}{Path.PathSeparator}{Environment.GetEnvironmentVariable(name)}");
}
