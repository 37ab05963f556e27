using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace TrajMix.Benchmarks;

/// <summary>The native program beside the R packages that people use now.</summary>
internal static class PeerReport
{
    private const string Bilirubin = "log(bili) ~ years + sex + drug + age + (years | id)";

    public static string Run(Dictionary<string, string> options)
    {
        string budget = options.GetValueOrDefault("--peer-seconds", "600"),
            xu = Machine.Simulate("xu", File.ReadAllText("examples/xu/study.toml"));
        Case[] cases =
        [
            new(
                "paquid, 3 classes",
                "lcmm",
                "`gridsearch`",
                options.GetValueOrDefault("--paquid"),
                "normMMSE ~ age65 + I(age65^2) + CEP + (age65 + I(age65^2) | ID)",
                "--classes 3 --common CEP --equal random,residual --starts 10",
                1000
            ),
            new("PBC, 2 classes", "flexmix-lmm", "`FLXMRlmm`", Machine.Pbc, Bilirubin, "--classes 2 --starts 10", 10_000),
            new(
                "ACTG 315 censored, 2 classes",
                "flexmix-lmmc",
                "`FLXMRlmmc`",
                options.GetValueOrDefault("--actg"),
                "log10rna ~ day + I(day^2) + (1 | id)",
                "--censored censored --classes 2 --starts 10",
                1000
            ),
            new("PBC, 1 class", "lme4-warm", "`lmer`", Machine.Pbc, Bilirubin, "", 50),
            new("PBC, 1 class, car1", "nlme-car1-warm", "`lme`", Machine.Pbc, Bilirubin, "--time years --serial car1", 100),
            new(
                "Xu's data, 4 classes",
                "nlme-xu-warm",
                "`lme`, 1 class",
                xu,
                "y ~ time + (time || id)",
                "--time time --serial ar1 --classes 4 --starts 10",
                20
            ),
        ];
        (string Row, double? Ratio)[] results = [.. cases.Select(one => Compare(one, budget))];
        File.WriteAllText("perf-reports/peers.svg", Plot([.. cases.Zip(results, (one, result) => (one, result.Ratio))]));
        return $"""
            # Against other packages

            One thread, the same data and model, and 10 starts for every mixture. The peer is timed inside R, and lme4 and nlme have
            already fitted 100 subjects there. Our time is `run.seconds` of the native program, standard errors included, which leaves out
            starting it and reading the file. Each is the median over fresh processes, except that a slow peer runs once. A ratio counts
            only if our log-likelihood is at least the peer's, less 0.01.

            ![How many times faster TrajMix is than each peer](peers.svg)

            | Work | Peer | Peer, s | Ours, ms | Ratio | Aim | Peer's log-likelihood | Ours | Our whole process, ms |
            |---|---|--:|--:|--:|--:|--:|--:|--:|
            {string.Join('\n', results.Select(result => result.Row))}

            The calls are in `bench/peers.R` and `PeerReport.cs`. flexmix begins no further start after `--peer-seconds` ({budget} here), so a
            ratio marked ≥ sets its first starts against all 10 of ours. `--paquid FILE` and `--actg FILE` give the data that the project cannot
            ship: `paquid` from lcmm, with `normMMSE` and `age65` added, and the ACTG 315 viral loads from ushr.
            {Machine.Footer("peers")}
            """;
    }

    public static string RunDiscrete(Dictionary<string, string> options)
    {
        const string Terms = "sqrt(week) * drug + (1 | id)";
        string budget = options.GetValueOrDefault("--peer-seconds", "600");
        string? trial = options.GetValueOrDefault("--schizophrenia");
        Case binary = new("Schizophrenia, binary", "lme4-binary-warm", "`glmer`", trial, $"ill ~ {Terms}", "--family binary", 100),
            ordinal = new("Schizophrenia, ordinal", "ordinal-clmm-warm", "`clmm`", trial, $"severity ~ {Terms}", "--family ordinal", 300);
        Case[] cases =
        [
            new(
                "Toronto, Poisson, 4 classes",
                "flexmix-poisson-warm",
                "`FLXMRglm`",
                options.GetValueOrDefault("--toronto"),
                "contacts ~ poly(age, 3)",
                "--subject id --family poisson --classes 4 --starts 10",
                1000
            ),
            binary,
            binary with { Peer = "lme4-binary-tuned-warm", Call = "`glmer`, tuned" },
            ordinal,
            ordinal with { Peer = "ordinal-clmm2-warm", Call = "`clmm2`" },
        ];
        return $"""
            # Discrete outcomes against other packages

            One thread, and the same data and model. The mixture has 10 starts and no random effect. The others have a random intercept,
            which the peers integrate on 15 adaptive nodes. The peer is warm: it has already fitted 100 subjects in the same R process. Our
            time is `run.seconds` of the native program, standard errors included. Each is the median over fresh processes, except that a
            slow peer runs once. A ratio counts only if our log-likelihood is at least the peer's, less 0.01.

            | Work | Peer | Peer, s | Ours, ms | Ratio | Aim | Peer's log-likelihood | Ours | Our whole process, ms |
            |---|---|--:|--:|--:|--:|--:|--:|--:|
            {string.Join('\n', cases.Select(one => Compare(one, budget).Row))}

            Where a peer has two rows, the lower ratio is the fair one. Tuned `glmer` uses `nloptwrap`, and takes no Hessian at the end.

            These favour us:

            - Our time leaves out starting the program and reading the file. The last column has them.
            - flexmix runs each of its starts to the end, and ours stop near a known maximum. It gives no standard errors, though.
            - Our program is compiled for this processor, and R's packages for any of its kind.
            - The peers are more general: `glmer` and `clmm` also fit crossed effects, though not by quadrature.

            The calls are in `bench/peers.R` and `PeerReport.cs`. `--toronto FILE` and `--schizophrenia FILE` give the data, which the
            project cannot ship: `TO1` from crimCV in long form (`id`, `age`, `contacts`), and the NIMH trial from mixor (`id`, `week`,
            `drug`, `severity` in four grades, and the binary `ill`).
            {Machine.Footer("discrete-peers")}
            """;
    }

    public static string RunJoint(Dictionary<string, string> options)
    {
        const string Shared = "--classes 2 --equal random,residual --starts 10";
        Case[] cases =
        [
            new(
                "paquid, CESD, splines, 2 classes",
                "lcmm-splines",
                "`lcmm`",
                options.GetValueOrDefault("--paquid"),
                "CESD ~ age65 * male + (age65 | ID)",
                $"--transform splines --common male+age65:male {Shared}",
                2000
            ),
            new(
                "paquid with dementia, 2 classes",
                "lcmm-joint",
                "`Jointlcmm`",
                options.GetValueOrDefault("--paquid-at-risk"),
                "normMMSE ~ age65 + I(age65^2) + CEP + (age65 + I(age65^2) | ID)",
                $"-f Surv(age_init,agedem,dem)~CEP+male --common CEP+male {Shared}",
                1500
            ),
        ];
        return $"""
            # Transformations and events against lcmm

            One thread, the same data and model, and 10 starts. lcmm is timed once, inside R, over the one-class fit that it needs and its
            `gridsearch`. Our time is the median `run.seconds` of the native program over fresh processes, standard errors included. A
            ratio counts only if our log-likelihood is at least lcmm's, less 0.01.

            | Work | Peer | Peer, s | Ours, ms | Ratio | Aim | Peer's log-likelihood | Ours | Our whole process, ms |
            |---|---|--:|--:|--:|--:|--:|--:|--:|
            {string.Join('\n', cases.Select(one => Compare(one, "0").Row))}

            These favour us:

            - Our time leaves out starting the program and reading the file. The last column has them.
            - lcmm runs each start for 30 iterations, and ours stop near a known maximum. One well-chosen start would cost lcmm far less.
            - Our program is compiled for this processor, and lcmm's Fortran for any of its kind.

            The calls are in `bench/peers.R` and `PeerReport.cs`. `--paquid FILE` gives lcmm's `paquid`, with `normMMSE` and `age65` added,
            and `--paquid-at-risk FILE` its 499 subjects who entered before `agedem`. The project cannot ship them.
            {Machine.Footer("joint-peers")}
            """;
    }

    private static (string Row, double? Ratio) Compare(Case one, string budget)
    {
        string package = one.Peer.Split('-')[0];
        if (one.Data is null || Machine.Peer(one.Peer, one.Data, budget) is not { } first)
            return (
                $"| {one.Work} | {package} | not run: {(one.Data is null ? "no data file was given" : "R does not have it")} "
                    + $"| | | {one.Aim:N0} | | | |",
                null
            );
        static double Number(string word) =>
            double.Parse(word.Replace("Inf", "Infinity", StringComparison.Ordinal), CultureInfo.InvariantCulture);
        if (!double.IsFinite(Number(first.Words[1])))
            throw new InvalidOperationException($"Every start of {one.Peer} failed, so its time means nothing.");
        (string[] Words, double Seconds)[] runs =
        [
            first,
            .. Enumerable.Range(0, Number(first.Words[0]) < 5 ? 4 : 0).Select(_ => Machine.Peer(one.Peer, one.Data, budget)!.Value),
        ];
        (FittedModel Model, Finished Process)[] fits =
        [
            .. Enumerable.Range(0, 11).Select(_ => Machine.Fit(one.Data, one.Formula, $"{one.Options} --threads 1")),
        ];

        double theirs = Machine.Median(runs.Select(run => Number(run.Words[0]))),
            ours = Machine.Median(fits.Select(fit => fit.Model.Run.Seconds));
        bool counts = fits[0].Model.LogLikelihood >= Number(first.Words[1]) - 0.01,
            partial = package == "flexmix" && first.Words[2] != "10";
        return (
            $"| {one.Work} | {package} {first.Words[3]} {one.Call}{(partial ? $", {first.Words[2]} of 10 starts" : "")} | {theirs:G3} | {1000 * ours:F1} "
                + $"| {(counts ? $"**{(partial ? "≥ " : "")}{theirs / ours:N0}**" : "lower likelihood")} | {one.Aim:N0} | {Number(first.Words[1]):F3} | {fits[0].Model.LogLikelihood:F3} "
                + $"| {1000 * Machine.Median(fits.Select(fit => fit.Process.Seconds)):F0} |",
            counts ? theirs / ours : null
        );
    }

    private static string Plot((Case Case, double? Ratio)[] results)
    {
        var model = new PlotModel
        {
            Background = OxyColors.White,
            Culture = CultureInfo.InvariantCulture,
            DefaultFont = "Helvetica, Arial, sans-serif",
            PlotMargins = new(290, 5, 25, 45),
        };
        var names = new CategoryAxis
        {
            Position = AxisPosition.Left,
            StartPosition = 1,
            EndPosition = 0,
        };
        var bars = new BarSeries
        {
            BaseValue = 1,
            FillColor = OxyColor.Parse("#0072B2"),
            LabelFormatString = "{0:N0}",
        };
        foreach ((Case one, double? ratio) in results.Where(result => result.Ratio is not null))
        {
            names.Labels.Add($"{one.Work} ({one.Peer.Split('-')[0]})");
            bars.Items.Add(new BarItem(ratio!.Value));
        }
        model.Axes.Add(names);
        model.Axes.Add(
            new LogarithmicAxis
            {
                Position = AxisPosition.Bottom,
                Title = "times faster",
                Minimum = 1,
                Maximum = 200_000,
                StringFormat = "N0",
            }
        );
        model.Series.Add(bars);
        return new SvgExporter
        {
            Width = 760,
            Height = 260,
            IsDocument = false,
        }.ExportToString(model) + "\n";
    }

    private sealed record Case(string Work, string Peer, string Call, string? Data, string Formula, string Options, int Aim);
}
