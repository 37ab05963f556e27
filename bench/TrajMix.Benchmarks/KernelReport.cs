using System.Runtime.CompilerServices;
using TrajMix.Core;
using TrajMix.Fits;
using TrajMix.Reference;

namespace TrajMix.Benchmarks;

/// <summary>Each stage of Wang's model against the processor's peak rate of multiply-adds.</summary>
internal static class KernelReport
{
    public const string TableOnly = "kernel-table";
    private const int PeakRounds = 20_000,
        ExpFlops = 30,
        LogFlops = 32;

    public static string Run()
    {
        Likelihood likelihood = Fit();
        Stage[] stages = [.. new Stages(likelihood).Measure()];
        (double seconds, double peak) = WholeEvaluation(likelihood);
        double rate = likelihood.Classes.Length * stages.Where(stage => stage.IsPartOfWhole).Sum(stage => stage.Flops) / seconds;
        return $"""
            # The kernels against the machine

            The model is the demo's: Wang's two-class t model with `dec` errors, on the PBC data, on one thread. The peak is that of independent
            multiply-adds in registers, measured in the same run. Every time, the peak's too, is the shortest of many, since other tenants
            of a shared machine slow the work by up to 40% for seconds on end. Operations are counted from the algebra, for real visits
            and not their padding, with {ExpFlops} for an exponential and {LogFlops} for a logarithm.

            ## Whole evaluations of the native program

            | Value and score, µs | GFLOP/s | Peak | Share of the peak | Aim |
            |--:|--:|--:|--:|--:|
            | {1e6 * seconds:F0} | {rate / 1e9:F1} | {peak / 1e9:F1} | **{100 * rate / peak:F0}%** | 35% |

            The time is what observed standard errors add to empirical ones at a saved maximum, over the evaluations that they add.
            It includes setting up the classes and collecting the score, whose operations are not counted.

            ## Single stages

            These run under the JIT, for one class, on tiles that are in the cache, which flatters them.
            The backward pass of the density stage is part of its forward one.

            {Table(likelihood, stages)}
            {(Wide.InstructionSet == "avx512"
                ? Machine.Run(Environment.ProcessPath!, [TableOnly], ("DOTNET_EnableAVX512", "0")).Output
                : "This processor has no AVX-512. On one that has, the report gives both tables.\n")}{Machine.Footer("kernels")}
            """;
    }

    public static string Table()
    {
        Likelihood likelihood = Fit();
        return Table(likelihood, new Stages(likelihood).Measure());
    }

    private static string Table(Likelihood likelihood, IEnumerable<Stage> stages)
    {
        double peak = PeakFlops();
        IEnumerable<string> rows = stages.Select(stage =>
            $"| {stage.Name} | {1e9 * stage.Seconds / likelihood.Subjects.Count:F1} | {stage.Flops / stage.Seconds / 1e9:F1} "
            + $"| {100 * stage.Flops / stage.Seconds / peak:F0}% |"
        );
        return $"""
            With {Wide.InstructionSet}, whose peak is {peak / 1e9:F1} GFLOP/s:

            | Stage | ns for each subject and class | GFLOP/s | Share of the peak |
            |---|--:|--:|--:|
            {string.Join('\n', rows)}

            """;
    }

    private static Likelihood Fit()
    {
        var specification = new ModelSpecification(WangPbc.Formula)
        {
            Classes = 2,
            Family = Family.T,
            Serial = SerialCorrelation.Dec,
            Time = "years",
        };
        return new Fitting(Dataset.Read(Machine.Pbc), specification, new() { Starts = 1, Threads = 1 }, default).Search().Likelihood;
    }

    // The Hessian takes two evaluations for each parameter that is not a fixed effect.
    private static (double Seconds, double Peak) WholeEvaluation(Likelihood likelihood)
    {
        const int Rounds = 20,
            RunsPerRound = 5;
        string saved = Path.Combine(Machine.Scratch, "demo.json");
        Finished demo = Machine.Fit(Machine.Pbc, WangPbc.Formula, Machine.Demo);
        File.WriteAllText(saved, demo.Output);
        int evaluations = 2 * (likelihood.Map.Columns - demo.Model.Classes.Sum(own => own.Fixed.Count));
        string options = $"{Machine.Demo} --start-from {Path.GetRelativePath(".", saved)} --max-iterations 0 --threads 1";
        double Seconds(string errors) => Machine.Fit(Machine.Pbc, WangPbc.Formula, $"{options} --se {errors}").Model.Run.Seconds;
        (double observed, double empirical, double peak) = (double.MaxValue, double.MaxValue, 0);
        for (int run = 0; run < Rounds * RunsPerRound; run++)
        {
            (observed, empirical) = (Math.Min(observed, Seconds("observed")), Math.Min(empirical, Seconds("empirical")));
            peak = run % RunsPerRound == 0 ? Math.Max(peak, PeakFlops()) : peak;
        }
        return ((observed - empirical) / evaluations, peak);
    }

    // Too few chains would wait on each other, and too many would not fit in AVX2's registers.
    public static double PeakFlops() =>
        2.0 * Wide.Lanes * PeakRounds * Math.Max(6 / Machine.Fastest(() => SixChains(1)), 12 / Machine.Fastest(() => TwelveChains(1)));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double SixChains(double x)
    {
        Wide a = x,
            b = x + 1,
            c = x + 2,
            d = x + 3,
            e = x + 4,
            f = x + 5,
            m = 1e-9 * x;
        for (int i = 0; i < PeakRounds; i++)
            (a, b, c, d, e, f) = (a.Plus(m, m), b.Plus(m, m), c.Plus(m, m), d.Plus(m, m), e.Plus(m, m), f.Plus(m, m));
        return (a + b + c + d + e + f).Sum();
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double TwelveChains(double x)
    {
        Wide a = x,
            b = x + 1,
            c = x + 2,
            d = x + 3,
            e = x + 4,
            f = x + 5,
            g = -a,
            h = -b,
            j = -c,
            k = -d,
            l = -e,
            n = -f,
            m = 1e-9 * x;
        for (int i = 0; i < PeakRounds; i++)
        {
            (a, b, c, d, e, f) = (a.Plus(m, m), b.Plus(m, m), c.Plus(m, m), d.Plus(m, m), e.Plus(m, m), f.Plus(m, m));
            (g, h, j, k, l, n) = (g.Plus(m, m), h.Plus(m, m), j.Plus(m, m), k.Plus(m, m), l.Plus(m, m), n.Plus(m, m));
        }
        return (a + b + c + d + e + f + g + h + j + k + l + n).Sum();
    }

    private sealed record Stage(string Name, double Seconds, double Flops, bool IsPartOfWhole = true);

    private sealed class Stages(Likelihood likelihood)
    {
        private const int Repeats = 20,
            Rounds = 40;

        private readonly PackedSubjects subjects = likelihood.Subjects;
        private readonly WideArena arena = new();

        // The engine's own tiles are timed one by one. A backward pass uses up its forward one, so it is timed with it.
        public IEnumerable<Stage> Measure()
        {
            ClassCoefficients c = likelihood.Classes[0];
            (ErrorState[] errors, ErrorAdjoints[] errorBars) = (
                ErrorState.ForTile(subjects, arena),
                ErrorAdjoints.ForTile(subjects, arena)
            );
            (var marginal, var posterior, var bar) = (
                new MarginalStage(subjects, arena),
                new PosteriorStage(subjects, 2, arena),
                new ClassAdjoints(subjects, arena)
            );
            WideVector logTails = arena.Vector(subjects.Slots.Length);
            ClassAdjoints[] bars = [.. subjects.Slots.Select(_ => bar)];
            double[][] fastest = [.. subjects.Tiles.Select(_ => Enumerable.Repeat(double.MaxValue, 6).ToArray())];
            foreach ((int place, SubjectBatch[] tile) in Enumerable.Repeat(subjects.Tiles.Index(), Rounds).SelectMany(round => round))
            {
                void Gram(bool backward)
                {
                    tile[0].Route.Forward(tile, c, errors);
                    if (backward)
                        tile[0].Route.Backward(tile, c, errors, errorBars, bars);
                }
                void Marginal(bool backward)
                {
                    marginal.Forward(tile, c, errors);
                    if (backward)
                        marginal.Backward(tile, c, errors, posterior.Shares.Row(0), bars, errorBars, isFirst: true);
                }
                Action[] steps =
                [
                    () => Gram(false),
                    () => Marginal(false),
                    () => DensityStage.AddStudent(tile, c, marginal, logTails, posterior.LogJoint.Row(0)),
                    () => posterior.Forward(tile),
                    () => Marginal(true),
                    () => Gram(true),
                ];
                foreach ((int s, Action step) in steps.Index())
                    fastest[place][s] = Math.Min(fastest[place][s], Fastest(step));
            }
            double[] times = [.. fastest[0].Select((_, s) => fastest.Sum(tile => tile[s]))];

            double k = subjects.Shape.Columns,
                q = subjects.Shape.RandomEffects,
                weights = subjects.Gram.WeightCount,
                n = subjects.Count;
            double[] visits = subjects.VisitCounts.AsDoubles(subjects.Count).ToArray();
            double gram = visits.Sum(s => (s * (s - 1) * (ExpFlops + 2)) + (s * s * s / 3) + (s * s * k) + (s * k * (k + 2)));
            double gramBack = visits.Sum(s => (2 * s * s * s / 3) + (2 * s * s * k) + (2 * s * k * k) + (4 * s * s));
            double cube = q * (q + 1) * ((2 * q) + 1) / 6,
                triangle = q * (q + 1) / 2;
            double forward = n * ((2 * weights) + cube + (2 * triangle) + (2 * q) + LogFlops),
                backward = n * ((4 * weights) + (2 * cube) + (2 * triangle) + q + 1);
            return
            [
                new("Gram", times[0], gram, IsPartOfWhole: false),
                new("Gram, with its backward pass", times[5], gram + gramBack),
                new("Marginal", times[1], forward, IsPartOfWhole: false),
                new("Marginal, with its backward pass", times[4], forward + backward),
                new("Density", times[2], n * (LogFlops + 22)),
                new("Posterior", times[3] / 2, n * ((ExpFlops / 2.0) + 3 + (LogFlops / (2.0 * subjects.Slots.Length)))),
            ];
        }

        private static double Fastest(Action step)
        {
            void Repeat()
            {
                for (int i = 0; i < Repeats; i++)
                    step();
            }
            return Machine.Fastest(Repeat, seconds: 0.015) / Repeats;
        }
    }
}
