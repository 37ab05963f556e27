using TrajMix.Benchmarks;

// The argument is the folder of reports to rewrite.
File.WriteAllText(Path.Combine(args[0], "likelihood.md"), LikelihoodReport.Run());
