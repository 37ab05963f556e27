using TrajMix.Core;
using TrajMix.Estimation;
using TrajMix.Fits;
using TrajMix.Parameters;

namespace TrajMix.Benchmarks;

/// <summary>Where a native LAPACK starts to win, and what it gains on long series.</summary>
internal static class LapackReport
{
    private const string Formula = "y ~ time + (1 | id)";

    public static string Run()
    {
        string[] files = ["managed", "libopenblas.so.0", Machine.Run("bash", ["tests/mkl-path.sh"]).Output.Trim()];
        Lapack[] backEnds = Array.ConvertAll(files, Lapack.Find);
        string Row(string label, Func<int, double> seconds, double unit)
        {
            double?[] times = [.. backEnds.Select((backEnd, b) => backEnd.IsFault ? (double?)null : seconds(b))];
            return $"| {label} | {string.Join(" | ", times.Select((time, b) => time is null ? "absent" : $"{unit * time:G3}{(b > 0 ? $" ({times[0] / time:F1}×)" : "")}"))} |";
        }

        IEnumerable<string> series = ((int[])[32, 64, 96, 128, 192, 300]).Select(visits =>
            Row($"{visits}", b => Evaluation(visits, backEnds[b]), 1e3)
        );
        IEnumerable<string> eigen = ((int[])[16, 32, 64, 128, 256]).Select(order => Row($"{order}", b => Eigen(order, backEnds[b]), 1e3));
        string data = Machine.Simulate("long", Design(300, 16));
        Dictionary<int, FittedModel> fits = [];
        string whole = Row(
            "Seconds",
            b =>
                (fits[b] = Machine.Fit(
                    data,
                    Formula,
                    "--time time --serial dec --starts 1 --threads 1",
                    Machine.Program,
                    (Lapack.Variable, files[b])
                ).Model)
                    .Run
                    .Seconds,
            1
        );
        return $"""
            # Large matrices

            One thread. Each native time is followed by its gain over the managed code, which for a series is the lanes. MKL is version 2024.2,
            from `tests/mkl-path.sh`.

            One evaluation with its score, for eight subjects under `dec`, in ms. A library is used from {Lapack.LongSeries} visits.

            | Visits | Managed | OpenBLAS | MKL |
            |--:|--:|--:|--:|
            {string.Join('\n', series)}

            The eigenvectors of an information matrix, in ms. A library is used from order {Lapack.LargeInformation}; below that, the gain is less than the time to load it.

            | Order | Managed | OpenBLAS | MKL |
            |--:|--:|--:|--:|
            {string.Join('\n', eigen)}

            A whole `dec` fit of 16 subjects with 300 visits each, by the native program with `TRAJMIX_LAPACK` set:

            | | Managed | OpenBLAS | MKL |
            |---|--:|--:|--:|
            {whole}
            | Log-likelihood | {string.Join(" | ", files.Select((_, b) => $"{fits.GetValueOrDefault(b)?.LogLikelihood:F6}"))} |
            {Machine.Footer("lapack")}
            """;
    }

    private static string Design(int visits, int subjects) =>
        $$"""
            design = { subjects = {{subjects}}, visits = {{visits}}, times = "uniform(0, 100)" }
            truth = { formula = "{{Formula}}", serial = "dec", phi = 0.5, gamma = 0.6, fixed = [0, 0.01], random = 1, residual = 1 }
            """;

    private static double Evaluation(int visits, Lapack backEnd)
    {
        var study = Study.FromToml(Design(visits, Wide.Lanes));
        ParameterMap map = new Fitting(
            study.Draw(study.Scenarios[0]).Data,
            new(Formula) { Time = "time", Serial = SerialCorrelation.Dec },
            new(),
            default
        ).Map;
        var likelihood = new Likelihood(
            new PackedSubjects(map.Problem.Rows, map.Problem.Shape, lapack: backEnd),
            map.Matrix,
            map.SharesErrors,
            1,
            default
        );
        double[] theta = FreshStarts.Pooled(map, 0, new CounterRandom(1)).Theta;
        return Machine.Time(() => likelihood.Evaluate(theta, Outputs.Score));
    }

    private static double Eigen(int order, Lapack backEnd)
    {
        double[] matrix = [.. Enumerable.Range(0, order * order).Select(entry => Math.Cos((entry / order) * (entry % order)))];
        return Machine.Time(() => backEnd.Eigen([.. matrix], order));
    }
}
