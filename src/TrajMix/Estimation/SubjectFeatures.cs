using TrajMix.Core;
using TrajMix.Parameters;

namespace TrajMix.Estimation;

/// <summary>
/// A few numbers for each subject, on which starts are clustered: the coefficients of a regression on the subject's own rows,
/// and the log of its residual spread. The columns are orthonormal, so distance between coefficients is distance between curves.
/// </summary>
internal sealed class SubjectFeatures
{
    // In visits: enough to keep a subject with one visit finite, too little to matter with several.
    private const double Ridge = 0.2;

    private readonly double[] values;

    /// <summary>The outcomes are taken after any transformations, as those are in this ψ.</summary>
    public SubjectFeatures(Problem problem, double[] psi)
        : this(problem, problem.Rows, problem.Outcomes(psi)) { }

    /// <summary>Those of some of the problem's subjects.</summary>
    public SubjectFeatures(Problem problem, SubjectRows rows)
        : this(problem, rows, rows.Columns.Whole[problem.Shape.DesignColumns..]) { }

    private SubjectFeatures(Problem problem, SubjectRows rows, double[][] continuous)
    {
        double[][] outcomes =
        [
            .. continuous,
            .. rows.Discrete.Select(
                (own, j) => StandIn(own, problem.Frame.Discrete[j].Discrete!.IsCount, rows.Columns.Whole[..problem.Shape.DesignColumns])
            ),
        ];
        int r = outcomes.Length;
        double[][] columns = [.. rows.Columns.Whole.Take(problem.Shape.DesignColumns).Where(column => DescribesTrajectory(column, rows))];
        Count = rows.Subjects;
        Coefficients = r * columns.Length;
        Length = Coefficients + r;
        values = new double[(long)Count * Length];

        double[] gram = new double[columns.Length * columns.Length],
            scratch = new double[2 * problem.Subjects.MostVisits];
        (double Squares, int Visits)[] fits = new (double, int)[Count];
        for (int j = 0; j < r; j++)
        {
            for (int i = 0; i < Count; i++)
                fits[i] = Regress(
                    outcomes[j],
                    columns,
                    rows.Starts[i]..rows.Starts[i + 1],
                    gram,
                    scratch,
                    values.AsSpan((i * Length) + (j * columns.Length), columns.Length)
                );

            // Shrunk by one visit's worth of the typical spread, so that a short series does not look noiseless.
            double typical = (fits.Sum(fit => fit.Squares) / fits.Sum(fit => fit.Visits)) + 1e-12;
            for (int i = 0; i < Count; i++)
                values[(i * Length) + Coefficients + j] = 0.5 * Math.Log(((fits[i].Squares / typical) + 1) / (fits[i].Visits + 1));
        }
    }

    public int Count { get; }

    public int Length { get; }

    /// <summary>The number of leading features that are coefficients; the log spreads follow.</summary>
    public int Coefficients { get; }

    public ReadOnlySpan<double> this[int subject] => values.AsSpan(subject * Length, Length);

    /// <summary>The log-density for each visit under the subject's own regression, up to a constant.</summary>
    public double OwnFit(int subject) => -Dense.Moments(this[subject][Coefficients..], 0).Sum;

    // A discrete outcome as a continuous one would stand in A: a log rate, a share or a grade, less its pooled fit, with mean square 1.
    private static double[] StandIn(DiscreteRows own, bool isCount, double[][] design)
    {
        double[] values = [.. own.Values.Select((y, row) => isCount ? Math.Log(y + 0.5) - own.Origin[row] : y / (own.Trials?[row] ?? 1))];
        double mean = values.Where(double.IsFinite).DefaultIfEmpty().Average();
        double[] rest = Array.ConvertAll(values, value => double.IsNaN(value) ? 0 : value - mean);
        foreach (double[] column in design)
            Dense.AddScaled(rest, -Dense.Dot(column, rest) / (Dense.Dot(column, column) + 1e-300), column);
        double scale = Math.Sqrt(Dense.Dot(rest, rest) / rest.Length) + 1e-300;
        return [.. rest.Select((value, row) => double.IsNaN(values[row]) ? double.NaN : value / scale)];
    }

    // The constant, and whatever changes within subjects. A baseline covariate cannot be told from a subject's own level.
    private static bool DescribesTrajectory(double[] column, SubjectRows rows)
    {
        double within = 0,
            sum = Dense.Moments(column, 0).Sum;
        if (Math.Abs(sum) > 0.3 * column.Length)
            return true;
        for (int i = 0; i < rows.Subjects && within <= 0.05 * column.Length; i++)
            within += Scatter.Of(column.AsSpan(rows.Starts[i]..rows.Starts[i + 1])).Squares;
        return within > 0.05 * column.Length;
    }

    private static (double Squares, int Visits) Regress(
        double[] y,
        double[][] columns,
        Range rows,
        double[] gram,
        double[] scratch,
        Span<double> coefficients
    )
    {
        int k = columns.Length,
            visits = 0;

        // A missing value's row counts for nothing.
        Span<double> masked = scratch.AsSpan(0, y.AsSpan(rows).Length),
            own = scratch.AsSpan(masked.Length, masked.Length);
        y.AsSpan(rows).CopyTo(own);
        foreach (ref double value in own)
            (value, visits) = double.IsNaN(value) ? (0, visits) : (value, visits + 1);
        double squares = Dense.Dot(own, own);
        for (int a = 0; a < k; a++)
        {
            columns[a].AsSpan(rows).CopyTo(masked);
            if (visits < masked.Length)
                for (int v = 0; v < masked.Length; v++)
                    masked[v] = double.IsNaN(y[rows.Start.Value + v]) ? 0 : masked[v];
            coefficients[a] = Dense.Dot(masked, own);
            for (int b = 0; b <= a; b++)
                gram[(a * k) + b] = Dense.Dot(masked, columns[b].AsSpan(rows));
        }
        for (int a = 0; a < k; a++)
            gram[(a * k) + a] += Ridge;
        Dense.Cholesky(gram, k);
        Dense.SolveLower(gram, coefficients);
        squares -= Dense.Dot(coefficients, coefficients);
        Dense.SolveUpper(gram, coefficients);
        return (Math.Max(0, squares - (Ridge * Dense.Dot(coefficients, coefficients))), visits);
    }
}
