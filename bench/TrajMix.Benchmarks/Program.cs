using TrajMix.Benchmarks;

// The first argument is the folder of reports to rewrite. Any others name the reports, and the default is all of them.
Dictionary<string, Func<string>> reports = new() { ["likelihood"] = LikelihoodReport.Run, ["censoring"] = CensoringReport.Run };
foreach (string name in args.Length > 1 ? args[1..] : [.. reports.Keys])
    File.WriteAllText(Path.Combine(args[0], $"{name}.md"), reports[name]());
