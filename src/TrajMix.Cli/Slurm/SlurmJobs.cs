using System.ComponentModel;
using System.Diagnostics;
using TrajMix.Studies;

namespace TrajMix.Cli;

/// <summary>A job array of a study's unfinished shards, and a job that merges them. Both run one script.</summary>
internal sealed class SlurmJobs
{
    private const string Subfolder = "slurm";
    private static readonly string[] OwnOptions = ["--array", "-a", "--wrap", "--test-only"];

    private readonly Manifest manifest;
    private readonly int[] shards;
    private readonly string[] options;
    private readonly string folder;

    public SlurmJobs(StudyFolder study, int[] shards, string[] options)
    {
        (manifest, this.shards, this.options, folder) = (study.Manifest, shards, options, Path.GetFullPath(study.Path));
        if (Array.Find(options, option => OwnOptions.Any(own => option.StartsWith(own, StringComparison.Ordinal))) is { } taken)
            throw new InputException(
                $"The sbatch option {taken} would undo the study's own job array. Remove it; --shards sets the array."
            );
        if (folder.Contains('\\', StringComparison.Ordinal))
            throw new InputException("Slurm cannot write its logs to a folder whose path has a backslash. Choose another --out.");
    }

    // The jobs read a copy, so the study's file may be edited while they wait.
    private string StudyCopy => Path.Combine(folder, Subfolder, "study.toml");

    private string ScriptPath => Path.Combine(folder, Subfolder, "job.sh");

    private string Script =>
        $$"""
            #!/bin/sh
            if [ "$1" = merge ]; then
              exec {{Program}} study merge {{Shell.Quote(folder)}}
            fi
            exec {{Program}} study run {{Shell.Quote(StudyCopy)}} --out {{Shell.Quote(folder)}} \
              --replicates {{manifest.Replicates}} --shard "$SLURM_ARRAY_TASK_ID/{{manifest.Shards}}" --threads "${SLURM_CPUS_PER_TASK:-1}"

            """;

    private static string Program =>
        Shell.Join(
            Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
                ? [Environment.ProcessPath!, Environment.GetCommandLineArgs()[0]]
                : [Environment.ProcessPath!]
        );

    /// <summary>The script, and then as comments the two commands that would submit it.</summary>
    public string Describe() =>
        Script
        + "\n"
        + string.Concat(
            new[] { ArrayArguments(), MergeArguments("ARRAY_JOB") }.Select(arguments =>
                $"# {Format.Printable(Shell.Join(["sbatch", .. arguments]))}\n"
            )
        );

    public void Submit(string studyText, Terminal terminal)
    {
        OutputFile.CreateFolder(Path.Combine(folder, Subfolder));
        OutputFile.Write(StudyCopy, studyText);
        OutputFile.Write(ScriptPath, Script.ReplaceLineEndings("\n"));
        string array = Sbatch(ArrayArguments(), terminal);
        terminal.Out.WriteLine($"Job {array} runs {Wording.Count(shards.Length, "shard")} of {manifest.Shards}: {Ranges()}.");
        terminal.Out.Flush();
        terminal.Out.WriteLine(
            $"Job {Sbatch(MergeArguments(array), terminal)} then merges them. The logs are in {Path.Combine(folder, Subfolder)}."
        );
    }

    private static string Sbatch(string[] arguments, Terminal terminal)
    {
        try
        {
            using Process process = Process.Start(
                new ProcessStartInfo("sbatch", arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
            )!;
            Task<string> errors = process.StandardError.ReadToEndAsync();
            string job = process.StandardOutput.ReadToEnd().Trim().Split('\n')[^1].Split(';')[0];
            process.WaitForExit();
            if (process.ExitCode != 0 || !long.TryParse(job, System.Globalization.CultureInfo.InvariantCulture, out _))
                throw new InputException($"sbatch did not take the job. Check the options after --. It said:\n{errors.Result.TrimEnd()}");
            terminal.Error.Write(errors.Result);
            return job;
        }
        catch (Win32Exception error)
        {
            throw new InputException(
                "Cannot run sbatch. Use a machine that has Slurm, or run the shards yourself with study run --shard.",
                error
            );
        }
    }

    private string[] ArrayArguments() => [.. Arguments("shard-%a-job-%A"), $"--array={Ranges()}", ScriptPath, "run"];

    // The merge runs even after a task fails, and its log then names the missing shards.
    private string[] MergeArguments(string array) => [.. Arguments("merge-job-%j"), $"--dependency=afterany:{array}", ScriptPath, "merge"];

    // The user's options come after the defaults, and so replace them.
    private string[] Arguments(string log) =>
        [
            "--job-name=trajmix",
            $"--output={Path.Combine(folder.Replace("%", "%%", StringComparison.Ordinal), Subfolder, log)}.out",
            .. options,
            "--parsable",
        ];

    private string Ranges() =>
        string.Join(
            ',',
            shards
                .Index()
                .GroupBy(shard => shard.Item - shard.Index, shard => shard.Item)
                .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}-{run.Last()}")
        );
}
