namespace TrajMix.Benchmarks;

/// <summary>Our R package beside the R packages that people use now.</summary>
internal static class PeerReport
{
    public static string Run(Settings settings)
    {
        int budget = settings.Number("--peer-seconds", 120);
        Result[] results =
            [.. Cases(settings).Select(one => Compare(one, budget, settings)).OrderBy(result => result.Ratio ?? double.MaxValue)];
        File.WriteAllText(
            "perf-reports/peers.svg",
            RatioPlot.Svg([.. results.Where(result => result.Ratio is not null).Select(result => (result.Label, result.Ratio!.Value))])
        );
        return $"""
            # Against other packages

            Our R package and the peer fit the same model to the same data frame, on one thread, in one warm R session. Our time is the whole
            call of `trajmix()`, with standard errors. The two take turns for at least 8 s of the peer's time, and each time is the median, so
            a slow peer runs once. Every mixture has 10 starts. The hardest peers come first.

            ![How many times faster TrajMix is than each peer](peers.svg)

            | Work | Peer | Peer, s | Ours, ms | Times faster | Aim | Peer's log-likelihood | Ours |
            |---|---|--:|--:|--:|--:|--:|--:|
            {string.Join('\n', results.Select(result => result.Row))}

            There is a ratio only if the peer converged, and our log-likelihood is at least the peer's, less 0.01. flexmix begins no further
            start after `--peer-seconds` ({budget} here). Where a peer has two rows, the lower ratio is the fair one: tuned lme4 takes no Hessian
            at the end, and tuned `glmer` uses `nloptwrap`. The discrete peers integrate on 15 adaptive nodes.

            These favour us:

            - Our starts stop near a known maximum. OpenMx and flexmix run each to its end, and lcmm each for 30 iterations. One well-chosen
              start would cost them about a tenth. lcmm's time includes the one-class fit that `gridsearch` needs.
            - Our engine uses AVX2 or AVX-512, and R's packages are compiled for any x86-64 processor.
            - The peers are more general. lme4 and ordinal also fit crossed effects, and OpenMx any structural equation model.

            These favour them: flexmix gives no standard errors, and lme4 gives them only for the fixed effects.

            The calls are in `bench/peers.R`. The project cannot ship these data, so options give their files:

            | Option | Data |
            |---|---|
            | `--paquid` | `paquid` from lcmm, with `normMMSE` and `age65` added |
            | `--paquid-at-risk` | Its 499 subjects who entered before `agedem` |
            | `--actg` | The ACTG 315 viral loads from ushr (`id`, `day`, `log10rna`, `censored`) |
            | `--toronto` | `TO1` from crimCV in long form (`id`, `age`, `contacts`) |
            | `--schizophrenia` | The NIMH trial from mixor (`id`, `week`, `drug`, `severity` in four grades, and the binary `ill`) |
            {Machine.Footer("peers")}
            """;
    }

    private static Case[] Cases(Settings settings)
    {
        (string? paquid, string? trial) = (settings.File("--paquid"), settings.File("--schizophrenia"));
        string xu = Machine.Simulate("xu", File.ReadAllText("examples/xu/study.toml"));
        return
        [
            new("PBC, 1 class", "lme4", "`lmer`", Machine.Pbc, 25),
            new("PBC, 1 class", "lme4-tuned", "`lmer`, tuned", Machine.Pbc, null),
            new("PBC, 1 class, car1", "nlme-car1", "`lme`", Machine.Pbc, 100),
            new("Xu's data, 1 class, ar1", "nlme-xu", "`lme`", xu, null),
            new("Schizophrenia, binary", "lme4-binary", "`glmer`", trial, 100),
            new("Schizophrenia, binary", "lme4-binary-tuned", "`glmer`, tuned", trial, null),
            new("Schizophrenia, ordinal", "ordinal-clmm", "`clmm`", trial, 300),
            new("Schizophrenia, ordinal", "ordinal-clmm2", "`clmm2`", trial, null),
            new("1,000 subjects, 5 waves, 2 classes", "OpenMx", "`mxRun`", new GrowthData(1000, 5, 2).Write(), 500),
            new("Toronto, Poisson, 4 classes", "flexmix-poisson", "`FLXMRglm`", settings.File("--toronto"), 1000),
            new("PBC, 2 classes", "flexmix-lmm", "`FLXMRlmm`", Machine.Pbc, null),
            new("ACTG 315, censored, 2 classes", "flexmix-lmmc", "`FLXMRlmmc`", settings.File("--actg"), 1000),
            new("paquid, 3 classes", "lcmm", "`hlme`", paquid, 2000),
            new("paquid, CESD, splines, 2 classes", "lcmm-splines", "`lcmm`", paquid, 2000),
            new("paquid with dementia, 2 classes", "lcmm-joint", "`Jointlcmm`", settings.File("--paquid-at-risk"), 1500),
        ];
    }

    private static Result Compare(Case one, int budget, Settings settings)
    {
        Console.Error.WriteLine(one.Peer);
        string package = one.Peer.Split('-')[0],
            label = $"{one.Work} ({package} {one.Call.Replace("`", "", StringComparison.Ordinal)})";
        Result NotRun(string reason) => new(label, $"| {one.Work} | {package} | not run: {reason} | | | {one.Aim:N0} | | |", null);
        if (one.Data is null)
            return NotRun("no data file was given");
        string output = Machine.Run("Rscript", ["bench/peers.R", one.Peer, one.Data, $"{budget}"], settings.WithPackages).Output;
        if (output.Trim().Split('\n')[^1].Trim().Split(' ') is not [_, _, var starts, var converged, var version, _, _] words)
            return NotRun("R does not have it");

        (double theirs, double theirValue) = (Machine.Number(words[0]), Machine.Number(words[1]));
        (double ours, double ourValue) = (Machine.Number(words[5]), Machine.Number(words[6]));
        string? objection =
            converged == "0" ? "the peer did not converge"
            : ourValue < theirValue - 0.01 ? "our likelihood is lower"
            : null;
        string shortfall =
            converged == starts && (package != "flexmix" || starts == "10") ? "" : $"; {starts} starts run, {converged} converged";
        return new(
            label,
            $"| {one.Work} | {package} {version} {one.Call}{shortfall} | {theirs:G3} | {1000 * ours:F1} "
                + $"| {objection ?? $"**{theirs / ours:N0}**"} | {one.Aim:N0} | {theirValue:F3} | {ourValue:F3} |",
            objection is null ? theirs / ours : null
        );
    }

    private sealed record Case(string Work, string Peer, string Call, string? Data, int? Aim);

    private sealed record Result(string Label, string Row, double? Ratio);
}
