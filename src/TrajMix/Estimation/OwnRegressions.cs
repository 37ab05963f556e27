using TrajMix.Core;
using TrajMix.Parameters;

namespace TrajMix.Estimation;

/// <summary>Fits each subject's own curve to its rows, by ridge regression on the design columns that describe a trajectory.</summary>
internal sealed class OwnRegressions
{
    // In visits: enough to keep a subject with one visit finite, too little to matter with several.
    private const double Ridge = 0.2;

    private readonly SubjectRows rows;
    private readonly LazyTable table;
    private readonly int[] terms;
    private readonly int firstOutcome,
        mostVisits;

    /// <summary>The outcomes are taken after any transformations, if there is a ψ to give those.</summary>
    public OwnRegressions(Problem problem, double[]? psi)
    {
        (rows, table) = (problem.Rows, problem.Rows.Columns);
        (firstOutcome, mostVisits) = (problem.Shape.DesignColumns, problem.Subjects.MostVisits);
        if (rows.Discrete.Length > 0 || (psi is not null && rows.Transformed.Length > 0))
        {
            double[][] design = table.Whole[..firstOutcome];
            table = (double[][])
            [
                .. design,
                .. psi is null ? table.Whole[firstOutcome..] : problem.Outcomes(psi),
                .. rows.Discrete.Select((own, j) => StandIn(own, problem.Frame.Discrete[j].Discrete!.IsCount, design)),
            ];
        }
        int surveyed = table.Length > LazyColumn.ShortLength ? Math.Min(rows.Subjects, 4096) : rows.Subjects;
        TableWindow window = table.Window(0, rows.Starts[surveyed], null);
        terms = [.. Enumerable.Range(0, firstOutcome).Where(c => DescribesTrajectory(window[c, 0, rows.Starts[surveyed]], surveyed))];
    }

    public int Terms => terms.Length;

    public int Outcomes => table.Count - firstOutcome;

    /// <summary>Fits one outcome for as many subjects as there are results. Their coefficients lie a stride apart.</summary>
    public void Fit(int outcome, int first, Span<(double Squares, int Visits)> results, Span<double> coefficients, int stride)
    {
        int k = terms.Length;
        var arena = new WideArena();
        (WideMatrix A, WideMatrix gram) = (arena.Matrix(mostVisits, k + 1), arena.Matrix(k + 1, k + 1));
        (WideVector solved, WideVector scratch) = (arena.Vector(k + 1), arena.Vector(k + 1));
        TableWindow? window = null;
        for (int done = 0; done < results.Length; done += Wide.Lanes)
        {
            Span<(double Squares, int Visits)> own = results[done..Math.Min(results.Length, done + Wide.Lanes)];
            int start = rows.Starts[first + done];
            window = table.Window(start, rows.Starts[first + done + own.Length] - start, window);
            int visits = Pack(window, firstOutcome + outcome, first + done, own, A);
            for (int a = 0; a <= k; a++)
            {
                A.MultiplyTransposed(A.Column(a), visits, a + 1, gram.Row(a));
                gram[a, a] += a < k ? Ridge : 0;
            }
            solved.SetScaled(1, gram.Row(k), k);
            WideCholesky.SolveSmall(gram, k, solved, scratch);
            Wide squares = gram[k, k] - solved.Dot(gram.Row(k), k) - (Ridge * solved.Dot(solved, k));
            for (int lane = 0; lane < own.Length; lane++)
            {
                own[lane].Squares = Math.Max(0, squares[lane]);
                for (int a = 0; a < k; a++)
                    coefficients[((done + lane) * stride) + a] = solved.Lane(a, lane);
            }
        }
        GC.KeepAlive(arena);
    }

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

    // A missing value's row counts for nothing. Returns the most rows in a lane.
    private int Pack(TableWindow window, int outcome, int first, Span<(double Squares, int Visits)> own, WideMatrix A)
    {
        int longest = 0;
        for (int lane = 0; lane < own.Length; lane++)
            longest = Math.Max(longest, rows.Visits(first + lane));
        A.AsVector().Clear(longest * (terms.Length + 1));
        for (int lane = 0; lane < own.Length; lane++)
        {
            (int start, int visits) = (rows.Starts[first + lane], rows.Visits(first + lane));
            ReadOnlySpan<double> y = window[outcome, start, visits];
            for (int a = 0; a <= terms.Length; a++)
            {
                ReadOnlySpan<double> values = a < terms.Length ? window[terms[a], start, visits] : y;
                WideVector column = A.Column(a);
                for (int v = 0; v < y.Length; v++)
                    column.SetLane(v, lane, double.IsNaN(y[v]) ? 0 : values[v]);
            }
            foreach (double value in y)
                visits -= double.IsNaN(value) ? 1 : 0;
            own[lane].Visits = visits;
        }
        return longest;
    }

    // The constant, and whatever changes within subjects. A baseline covariate cannot be told from a subject's own level.
    private bool DescribesTrajectory(ReadOnlySpan<double> column, int subjects)
    {
        if (Math.Abs(Dense.Moments(column, 0).Sum) > 0.3 * column.Length)
            return true;
        double within = 0;
        for (int i = 0; i < subjects && within <= 0.05 * column.Length; i++)
            within += Scatter.Of(column[rows.Starts[i]..rows.Starts[i + 1]]).Squares;
        return within > 0.05 * column.Length;
    }
}
