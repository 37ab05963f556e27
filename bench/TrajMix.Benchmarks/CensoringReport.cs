using TrajMix.Core;
using TrajMix.Reference;

namespace TrajMix.Benchmarks;

/// <summary>Measures the error of the rules that integrate over censored values.</summary>
internal static class CensoringReport
{
    private const int NormalProblems = 20,
        StudentProblems = 3;
    private const double Df = 4;

    public static string Run()
    {
        IEnumerable<string> rows = ((int[])[2, 4, 6, 12, 30]).Select(cells =>
            $"| {cells} | {Largest(cells, serial: false, heavy: false)} | {Largest(cells, serial: true, heavy: false)} | {Largest(cells, serial: true, heavy: true)} |"
        );
        return $"""
            # Accuracy of the censored likelihood

            The largest error in one subject's log-probability, at `--accuracy` 1 and then 2, over {NormalProblems} random problems ({StudentProblems} under t).
            A problem has a random effect 0.3 to 4 times the errors' size, serial correlation from −0.7 to 0.92 or none, and limits or
            intervals from 2.5 standard deviations below the mean to 2 above. The reference is `ChainProblem` in `tests/TrajMix.Reference`:
            nested Gauss–Legendre rules that share no code with the engine.

            | Censored cells | Independent errors (grid) | Serial correlation (lattice) | Serial, t with {Df} df |
            |--:|--:|--:|--:|
            {string.Join('\n', rows)}

            Made by `./build.sh bench censoring`. The figures do not depend on the hardware.

            """;
    }

    private static string Largest(int cells, bool serial, bool heavy)
    {
        double df = heavy ? Df : double.PositiveInfinity;
        double[][] errors =
        [
            .. Enumerable
                .Range(1, heavy ? StudentProblems : NormalProblems)
                .AsParallel()
                .Select(seed =>
                {
                    var problem = new ChainProblem(cells, seed, serial);
                    double truth = problem.LogProbability(df, panels: heavy && cells > 12 ? 1 : 2);
                    return (double[])
                        [Math.Abs(Integrate(problem, serial, df, 1) - truth), Math.Abs(Integrate(problem, serial, df, 2) - truth)];
                }),
        ];
        return $"{errors.Max(pair => pair[0]):0e+0}, {errors.Max(pair => pair[1]):0e+0}";
    }

    private static double Integrate(ChainProblem problem, bool serial, double df, int level)
    {
        var arena = new WideArena();
        int cells = problem.Upper.Length;
        var integral = new RectangleIntegral(cells, arena);
        Rectangle rectangle = integral.Rectangle;
        (rectangle.Count, rectangle.HasFactorForm) = (cells, !serial);
        for (int i = 0; i < cells; i++)
        {
            (rectangle.Upper[i], rectangle.Width[i], rectangle.OwnVariance[i]) = (
                problem.Upper[i],
                Math.Min(problem.Upper[i] - problem.Lower[i], TruncatedNormals.Open),
                1
            );
            for (int j = 0; j < cells; j++)
                rectangle.Covariance[(i * cells) + j] = problem.Covariance(i, j);
        }
        double result = integral.Integrate(1, df / 2, new Precision(level));
        GC.KeepAlive(arena);
        return result;
    }
}
