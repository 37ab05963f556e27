using System.Diagnostics;
using System.Globalization;
using TrajMix.Core;

namespace TrajMix.Benchmarks;

internal sealed record Finished(string Output, double Seconds, long PeakBytes)
{
    public FittedModel Model => field ??= FittedModel.FromJson(Output);
}

/// <summary>Times functions and processes.</summary>
internal static class Machine
{
    public const string Program = "artifacts/bin/trajmix",
        Pbc = "examples/data/pbcseq.csv",
        Demo = "--time years --classes 2 --family t --serial dec";

    public static string Scratch { get; } = Directory.CreateDirectory("artifacts/bench").FullName;

    public static string Footer(string report)
    {
        string[] cpu = File.Exists("/proc/cpuinfo") ? File.ReadAllLines("/proc/cpuinfo") : [];
        string Field(string name) => Array.Find(cpu, line => line.Split(':')[0].Trim() == name)?.Split(':')[1].Trim() ?? "unknown";
        return $"\nMade by `./build.sh bench {report}` on {Field("model name")} (family {Field("cpu family")}, model {Field("model")}, {Field("cpu MHz").Split('.')[0]} MHz), "
            + $"{Environment.ProcessorCount} logical processors, {Wide.InstructionSet}, .NET {Environment.Version}.\n";
    }

    public static double Median(IEnumerable<double> values) => MathNet.Numerics.Statistics.Statistics.Median(values);

    /// <summary>The median time of a call, in seconds.</summary>
    public static double Time(Action action, double seconds = 0.4) => Median(Times(action, seconds));

    /// <summary>The shortest time of a call. For a few microseconds' work, anything longer measures the machine's other tenants.</summary>
    public static double Fastest(Action action, double seconds = 0.4) => Times(action, seconds).Min();

    /// <summary>Runs a program that must succeed. Its peak memory is known only if it runs for a while.</summary>
    public static Finished Run(string program, IEnumerable<string> arguments, params (string Name, string Value)[] environment) =>
        Run(program, arguments, _ => false, environment);

    /// <summary>The same for one that may end with an expected message.</summary>
    public static Finished Run(
        string program,
        IEnumerable<string> arguments,
        Func<string, bool> isExpected,
        params (string Name, string Value)[] environment
    )
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        Array.ForEach(environment, variable => start.Environment[variable.Name] = variable.Value);
        long started = Stopwatch.GetTimestamp(),
            peak = 0;
        using Process process = Process.Start(start)!;
        (Task<string> output, Task<string> errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        while (!process.WaitForExit(50))
            peak = Math.Max(peak, Peak(process));
        double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        return process.ExitCode == 0 || isExpected(errors.Result)
            ? new(output.Result, seconds, peak)
            : throw new InvalidOperationException($"{program} {string.Join(' ', arguments)} failed: {errors.Result}");
    }

    /// <summary>Runs trajmix fit, whose options are separated by spaces. A fit that did not converge is a result too.</summary>
    public static Finished Fit(
        string data,
        string formula,
        string options,
        string program = Program,
        params (string, string)[] environment
    )
    {
        string[] arguments = ["fit", data, "-f", formula, "--json", "-", .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)];
        string errors = "";
        Finished finished = Run(program, arguments, text => (errors = text) is not null, environment);
        return finished.Output.Length > 0 ? finished : throw new InvalidOperationException($"The fit of {data} failed: {errors}");
    }

    /// <summary>Runs a study in a new folder, which is the result's output.</summary>
    public static Finished RunStudy(string file, int replicates, int threads, string program = Program)
    {
        string folder = Path.Combine(Scratch, "studies", Path.GetRandomFileName());
        return Run(program, ["study", "run", file, "--out", folder, "--replicates", $"{replicates}", "--threads", $"{threads}"]) with
        {
            Output = folder,
        };
    }

    /// <summary>The processor time of every program that has been run so far. Only Linux tells it.</summary>
    public static double ProcessorSeconds()
    {
        const double TicksPerSecond = 100;
        if (!OperatingSystem.IsLinux())
            return double.NaN;
        string[] afterName = File.ReadAllText("/proc/self/stat").Split(')')[^1].Split(' ');
        return (Number(afterName[14]) + Number(afterName[15])) / TicksPerSecond;
    }

    public static double Number(string word) =>
        double.Parse(word.Replace("Inf", "Infinity", StringComparison.Ordinal), CultureInfo.InvariantCulture);

    /// <summary>Draws data from the text of a [design] and a [truth], and returns their file.</summary>
    public static string Simulate(string name, string toml)
    {
        string path = Path.Combine(Scratch, $"{name}.csv");
        var study = Study.FromToml(toml);
        OutputFile.Write(path, study.Draw(study.Scenarios[0]).Data.WriteCsv);
        return path;
    }

    private static List<double> Times(Action action, double seconds)
    {
        action();
        List<double> times = [];
        for (var clock = Stopwatch.StartNew(); times.Count < 3 || clock.Elapsed.TotalSeconds < seconds;)
        {
            long started = Stopwatch.GetTimestamp();
            action();
            times.Add((Stopwatch.GetTimestamp() - started) / (double)Stopwatch.Frequency);
        }
        return times;
    }

    private static long Peak(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            // It ended since the last look.
            return 0;
        }
    }
}
