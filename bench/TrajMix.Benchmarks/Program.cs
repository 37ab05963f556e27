using TrajMix.Benchmarks;

// Usage: [OPTION VALUE ...] [REPORT ...], from the project's root.
Dictionary<string, string> options = [];
List<string> names = [];
for (int i = 0; i < args.Length; i++)
{
    if (Settings.Usages.Any(usage => usage.Split(' ')[0] == args[i]) && i + 1 < args.Length)
        options[args[i]] = args[++i];
    else
        names.Add(args[i]);
}

var settings = new Settings(options);
Dictionary<string, Func<string>> reports = new()
{
    ["release"] = () => ReleaseReport.Run(settings),
    ["peers"] = () => PeerReport.Run(settings),
    ["calls"] = () => Machine.Run("bash", ["bench/calls.sh"], settings.WithPackages).Output + Machine.Footer("calls"),
    ["scale"] = ScaleReport.Run,
    ["threads"] = ThreadReport.Run,
    ["kernels"] = KernelReport.Run,
    ["likelihood"] = LikelihoodReport.Run,
    ["lapack"] = LapackReport.Run,
    ["censoring"] = CensoringReport.Run,
    ["studies"] = () => Machine.Run("bash", ["bench/studies.sh"]).Output + Machine.Footer("studies"),
    ["search"] = () => SearchReport.Run(settings),
};
if (names is [KernelReport.TableOnly])
{
    Console.Write(KernelReport.Table());
    return 0;
}
if (names.Find(name => !reports.ContainsKey(name)) is { } unknown)
{
    Console.Error.WriteLine($"'{unknown}' is not {string.Join(", ", Settings.Usages)}, or one of {string.Join(", ", reports.Keys)}.");
    return 2;
}
foreach (string name in names.Count > 0 ? names : [.. reports.Keys])
{
    Console.Error.WriteLine($"perf-reports/{name}.md");
    File.WriteAllText($"perf-reports/{name}.md", reports[name]());
}
return 0;
