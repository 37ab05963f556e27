using MathNet.Numerics.Statistics;
using TrajMix.Models;
using TrajMix.Statistics;

namespace TrajMix.Prediction;

internal static class BaselineComparison
{
    public static BaselineTest Compare(PosteriorMeans posterior, double[]? times, string name)
    {
        ModelFrame frame = posterior.Frame;
        double[] values = frame.Data.RequireFinite(
            frame.Data.Numbers(frame.Data.FindForOption(name, "--baseline"), " For categories, use --compare."),
            name
        );
        IEnumerable<double> Baseline(int subject) =>
            frame
                .Order.RowsOf(subject)
                .ToArray()
                .Where(row => !double.IsNaN(values[row]))
                .OrderBy(row => (times?[row] ?? 0, row))
                .Take(1)
                .Select(row => values[row]);
        (int Class, double[] Values)[] groups =
        [
            .. posterior
                .SubjectsInDataOrder()
                .GroupBy(subject => posterior.Labels[subject] + 1)
                .Select(own => (own.Key, Values: own.SelectMany(Baseline).Order().ToArray()))
                .Where(own => own.Values.Length > 0)
                .OrderBy(own => own.Key),
        ];
        if (groups.Length < 2)
            throw new InputException(
                $"--baseline: fewer than two classes have a value of {name}, so there is nothing to compare. Fit more classes, or remove it."
            );

        double statistic = RankTests.KruskalWallis([.. groups.Select(own => own.Values)]);
        (int A, int B)[] pairs = [.. groups.SelectMany((_, a) => groups.Select((_, b) => (a, b)).Skip(a + 1))];
        double[] p = RankTests.Holm([.. pairs.Select(pair => RankTests.Wilcoxon(groups[pair.A].Values, groups[pair.B].Values))]);
        return new BaselineTest(
            name,
            statistic,
            groups.Length - 1,
            RankTests.ChiSquareTail(statistic, groups.Length - 1),
            [
                .. groups.Select(own => new ClassQuartiles(
                    own.Class,
                    own.Values.Length,
                    [
                        .. Enumerable
                            .Range(0, 5)
                            .Select(k => SortedArrayStatistics.QuantileCustom(own.Values, k / 4.0, QuantileDefinition.R7)),
                    ]
                )),
            ],
            [.. pairs.Select((pair, i) => new PairTest(groups[pair.A].Class, groups[pair.B].Class, p[i]))]
        );
    }
}
