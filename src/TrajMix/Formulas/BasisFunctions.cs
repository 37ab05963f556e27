using MathNet.Numerics.Statistics;
using TrajMix.Core;

namespace TrajMix.Formulas;

/// <summary>The formula functions that learn from the data: scale, poly, bs and ns. They give R's columns.</summary>
internal static class BasisFunctions
{
    private const int MostColumns = 100;

    public static NumericVariable Scale(Call call, Evaluator evaluator)
    {
        Expression?[] arguments = call.Match("x", "center", "scale");
        double[] x = Input(arguments[0]!, evaluator);
        TermEncoding encoding = evaluator.Encoding(call, () =>
        {
            double[] sorted = SortedValues(x, call, leastDistinct: 2);
            double center = Setting(arguments[1], evaluator, () => sorted.Average()) ?? 0;
            double? scale = Setting(arguments[2], evaluator, () =>
                Math.Sqrt(sorted.Sum(v => (v - center) * (v - center)) / (sorted.Length - 1))
            );
            return new TermEncoding { Center = center, Scale = scale ?? 1 };
        });
        if (encoding is not { Center: double center, Scale: double scale })
            throw call.Damaged();
        return new([Array.ConvertAll(x, value => (value - center) / scale)]);
    }

    /// <summary>Orthogonal polynomials by the three-term recurrence p_{d+1} = (x − a_d) p_d − (n_d / n_{d−1}) p_{d−1}.</summary>
    public static NumericVariable Polynomial(Call call, Evaluator evaluator)
    {
        Expression?[] arguments = call.Match("x", "degree", "raw");
        double[] x = Input(arguments[0]!, evaluator);
        if (call.Arguments is [_, { Name: null, Value: var second }, ..] && second != arguments[0] && !evaluator.IsConstant(second))
            throw second.Error("poly() takes one column here, and then a number, the degree.");
        int degree = WholeNumber(arguments[1], evaluator) ?? 1;
        if (evaluator.Flag(arguments[2]))
            return new([.. Enumerable.Range(1, degree).Select(power => Array.ConvertAll(x, value => Math.Pow(value, power)))]);

        TermEncoding encoding = evaluator.Encoding(call, () => LearnPolynomial(SortedValues(x, call, degree + 1), degree));
        if (encoding is not { Centers: { } centers, SquaredNorms: { } norms } || centers.Count != degree || norms.Count != degree + 1)
            throw call.Damaged();
        List<double[]> columns = [];
        double[] previous = new double[x.Length],
            current = Array.ConvertAll(x, _ => 1.0);
        for (int d = 0; d < degree; d++)
        {
            (previous, current) = (current, NextPolynomial(x, current, previous, centers[d], d == 0 ? 0 : norms[d] / norms[d - 1]));
            double norm = Math.Sqrt(norms[d + 1]);
            columns.Add(Array.ConvertAll(current, value => value / norm));
        }
        return new(columns);
    }

    public static NumericVariable Spline(Call call, Evaluator evaluator)
    {
        bool natural = call.Function == "ns";
        Expression?[] arguments = natural
            ? call.Match("x", "df", "knots", "intercept", "Boundary.knots")
            : call.Match("x", "df", "knots", "degree", "intercept", "Boundary.knots");
        double[] x = Input(arguments[0]!, evaluator);
        int? df = WholeNumber(arguments[1], evaluator);
        int intercept = evaluator.Flag(arguments[^2]) ? 1 : 0;
        int degree = natural ? 3 : WholeNumber(arguments[3], evaluator) ?? Math.Clamp((df ?? int.MaxValue) - intercept, 1, 3);
        int leastDf = (natural ? 1 : degree) + intercept;
        if (df < leastDf)
            throw arguments[1]!.Error($"df must be at least {leastDf} for this spline. Raise it, or lower the degree.");
        if (df is not null && arguments[2] is not null)
            throw arguments[2]!.Error("the knots already fix the degrees of freedom. Give df or knots, not both.");

        TermEncoding encoding = evaluator.Encoding(call, () =>
            LearnKnots(
                call,
                SortedValues(x, call, 2),
                (df ?? leastDf) - leastDf,
                Vector(arguments[2], evaluator),
                Vector(arguments[^1], evaluator)
            )
        );
        if (encoding is not { Knots: { } knots, BoundaryKnots: [double low, double high] })
            throw call.Damaged();
        var basis = new SplineBasis(degree, knots, low, high, dropsFirst: intercept == 0);
        return new(natural ? basis.NaturalColumns(x) : basis.Columns(x));
    }

    private static TermEncoding LearnKnots(Call call, double[] sorted, int count, double[]? knots, double[]? boundary)
    {
        boundary ??= [sorted[0], sorted[^1]];
        if (boundary is not [double low, double high] || low == high || !double.IsFinite(high - low))
            throw call.Error("Boundary.knots takes two different numbers, as in c(0, 10).");
        double[] inside = Array.FindAll(sorted, value => value >= low && value <= high);
        knots ??=
        [
            .. Enumerable
                .Range(1, count)
                .Select(k => SortedArrayStatistics.QuantileCustom(inside, k / (count + 1.0), QuantileDefinition.R7)),
        ];
        if (!Array.TrueForAll(knots, knot => knot > low && knot < high))
            throw call.Error(
                $"the knots ({Wording.List(knots.Select(knot => Wording.Number(knot)))}) must lie strictly between {Wording.Number(low)} "
                    + $"and {Wording.Number(high)}. Lower df, or give them yourself, as in knots = c(1, 2)."
            );
        return new TermEncoding { Knots = knots, BoundaryKnots = boundary };
    }

    private static TermEncoding LearnPolynomial(double[] x, int degree)
    {
        List<double> centers = [],
            norms = [x.Length];
        double[] previous = new double[x.Length],
            current = Array.ConvertAll(x, _ => 1.0);
        double mean = x.Average();
        for (int d = 0; d < degree; d++)
        {
            double moment = 0;
            for (int row = 0; row < x.Length; row++)
                moment += (x[row] - mean) * current[row] * current[row];
            centers.Add(mean + (moment / norms[d]));
            (previous, current) = (current, NextPolynomial(x, current, previous, centers[d], d == 0 ? 0 : norms[d] / norms[d - 1]));
            norms.Add(Array.ConvertAll(current, p => p * p).Sum());
        }
        return new TermEncoding { Centers = centers, SquaredNorms = norms };
    }

    private static double[] NextPolynomial(double[] x, double[] current, double[] previous, double center, double ratio)
    {
        double[] next = new double[x.Length];
        for (int row = 0; row < x.Length; row++)
            next[row] = ((x[row] - center) * current[row]) - (ratio * previous[row]);
        return next;
    }

    private static double[] Input(Expression x, Evaluator evaluator) => evaluator.Data.RequireFinite(evaluator.Numbers(x), x.Label);

    // Sorted, so that sums do not depend on the order of the rows.
    private static double[] SortedValues(double[] x, Call call, int leastDistinct)
    {
        double[] sorted = Array.FindAll(x, double.IsFinite);
        Array.Sort(sorted);
        int distinct = sorted.Distinct().Take(leastDistinct).Count();
        return distinct == leastDistinct
            ? sorted
            : throw call.Error(
                $"{call.Label} needs at least {leastDistinct} distinct values, but the data have {distinct}. Simplify or remove the term."
            );
    }

    // TRUE or nothing means "learn it", FALSE "leave it out", and a number itself.
    private static double? Setting(Expression? argument, Evaluator evaluator, Func<double> learn) =>
        (argument is null ? true : evaluator.Truth(argument)) switch
        {
            true => learn(),
            false => null,
            null => evaluator.Scalar(argument!),
        };

    private static int? WholeNumber(Expression? argument, Evaluator evaluator) =>
        argument is null ? null
        : evaluator.Scalar(argument) is >= 1 and <= MostColumns and double value && double.IsInteger(value) ? (int)value
        : throw argument.Error($"this must be a whole number from 1 to {MostColumns}.");

    private static double[]? Vector(Expression? argument, Evaluator evaluator) =>
        argument is null ? null : [.. Vectors.Numbers(argument, evaluator).Order()];
}
