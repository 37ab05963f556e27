using TrajMix.Benchmarks;

// Usage: [OPTION VALUE ...] [REPORT ...], from the project's root.
string[] usages =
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
Dictionary<string, string> options = [];
List<string> names = [];
for (int i = 0; i < args.Length; i++)
{
    if (usages.Any(usage => usage.Split(' ')[0] == args[i]) && i + 1 < args.Length)
        options[args[i]] = args[++i];
    else
        names.Add(args[i]);
}

Dictionary<string, Func<string>> reports = new()
{
    ["likelihood"] = LikelihoodReport.Run,
    ["kernels"] = KernelReport.Run,
    ["lapack"] = LapackReport.Run,
    ["scale"] = ScaleReport.Run,
    ["peers"] = () => PeerReport.Run(options),
    ["discrete-peers"] = () => PeerReport.RunDiscrete(options),
    ["joint-peers"] = () => PeerReport.RunJoint(options),
    ["search"] = () => SearchReport.Run(options),
    ["censoring"] = CensoringReport.Run,
    ["studies"] = () => Machine.Run("bash", ["bench/studies.sh"]).Output + Machine.Footer("studies"),
};
if (names is [KernelReport.TableOnly])
{
    Console.Write(KernelReport.Table());
    return 0;
}
if (names.Find(name => !reports.ContainsKey(name)) is { } unknown)
{
    Console.Error.WriteLine($"'{unknown}' is not {string.Join(", ", usages)}, or one of {string.Join(", ", reports.Keys)}.");
    return 2;
}
foreach (string name in names.Count > 0 ? names : [.. reports.Keys])
{
    Console.Error.WriteLine($"perf-reports/{name}.md");
    File.WriteAllText($"perf-reports/{name}.md", reports[name]());
}
return 0;
