using System.Runtime.CompilerServices;
using TrajMix.Core;
using TrajMix.Estimation;
using TrajMix.Fits;
using TrajMix.Reference;

namespace TrajMix.Benchmarks;

/// <summary>Each stage of Wang's model against the processor's peak rate of multiply-adds.</summary>
internal static class KernelReport
{
    public const string TableOnly = "kernel-table";
    private const int PeakRounds = 20_000,
        ExpFlops = 34,
        LogFlops = 38;

    public static string Run() =>
        $"""
        # The kernels against the machine

        One class of Wang's t model with `dec` errors, on the PBC data, on one thread under the JIT. The peak is that of independent
        multiply-adds in registers, measured in the same run. Every time, the peak's too, is the shortest of many, since other tenants
        of a shared machine slow the stages by up to 40% for seconds on end. A stage's operations are counted from its algebra, with
        {ExpFlops} for an exponential and {LogFlops} for a logarithm. The backward pass of the density stage is part of its forward one.

        {Table()}
        {(Wide.InstructionSet == "avx512"
            ? Machine.Run(Environment.ProcessPath!, [TableOnly], ("DOTNET_EnableAVX512", "0")).Output
            : "This processor has no AVX-512. On one that has, the report gives both tables.\n")}{Machine.Footer("kernels")}
        """;

    public static string Table()
    {
        var specification = new ModelSpecification(WangPbc.Formula)
        {
            Classes = 2,
            Family = Family.T,
            Serial = SerialCorrelation.Dec,
            Time = "years",
        };
        var fitting = new Fitting(Dataset.Read(Machine.Pbc), specification, new() { Starts = 1, Threads = 1 }, default);
        SearchResult search = fitting.Search();
        double peak = PeakFlops();
        var stages = new Stages(search.Likelihood);
        IEnumerable<string> rows = stages
            .Measure()
            .Select(stage =>
                $"| {stage.Name} | {1e9 * stage.Seconds / search.Likelihood.Subjects.Count:F1} | {stage.Flops / stage.Seconds / 1e9:F1} | {100 * stage.Flops / stage.Seconds / peak:F0}% |"
            );
        return $"""
            With {Wide.InstructionSet}, whose peak is {peak / 1e9:F1} GFLOP/s:

            | Stage | ns for each subject and class | GFLOP/s | Share of the peak |
            |---|--:|--:|--:|
            {string.Join('\n', rows)}

            """;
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

    private sealed class Stages(Likelihood likelihood)
    {
        private const int Repeats = 20,
            Rounds = 40;

        private readonly PackedSubjects subjects = likelihood.Subjects;
        private readonly WideArena arena = new();

        // The engine's own tiles are timed one by one. A backward pass uses up its forward one, so it is timed with it.
        public IEnumerable<(string Name, double Seconds, double Flops)> Measure()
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
                    for (int t = 0; t < tile.Length; t++)
                    {
                        errors[t].Meet(tile[t]);
                        tile[t].Route.Forward(tile[t], c, errors[t]);
                        if (backward)
                            tile[t].Route.Backward(tile[t], c, errors[t], errorBars[t], bar.Psi);
                    }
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
            double OverBatches(Func<double, double> flops) =>
                subjects.Tiles.SelectMany(tile => tile).Sum(batch => batch.Subjects * flops(batch.Visits));
            double gram = OverBatches(s => (s * (s - 1) * (ExpFlops + 2)) + (s * s * s / 3) + (s * s * k) + (s * k * (k + 2)));
            double gramBack = OverBatches(s => (2 * s * s * s / 3) + (2 * s * s * k) + (2 * s * k * k) + (4 * s * s));
            double cube = q * (q + 1) * ((2 * q) + 1) / 6,
                triangle = q * (q + 1) / 2;
            double forward = n * ((2 * weights) + cube + (2 * triangle) + (2 * q) + LogFlops),
                backward = n * ((4 * weights) + (2 * cube) + (2 * triangle) + q + 1);
            return
            [
                ("Gram", times[0], gram),
                ("Gram, with its backward pass", times[5], gram + gramBack),
                ("Marginal", times[1], forward),
                ("Marginal, with its backward pass", times[4], forward + backward),
                ("Density", times[2], n * (LogFlops + 22)),
                ("Posterior", times[3] / 2, n * (ExpFlops + 4 + (LogFlops / 2.0) + 2)),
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
