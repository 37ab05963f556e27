using System.Runtime.CompilerServices;
using Cells = System.Collections.Generic.List<(int Row, int Outcome, TrajMix.Core.Wide Mask)>;

namespace TrajMix.Core;

/// <summary>
/// Up to eight subjects, one to a lane. A shorter series is padded with visits whose row of A is zero and whose row of R
/// is the identity's, and an empty lane has weight 0, so padding adds nothing to any sum.
/// </summary>
internal sealed class SubjectBatch
{
    private readonly int[] observedCounts = new int[Wide.Lanes];

    /// <summary>Packs the subjects from <paramref name="firstSubject"/> on.</summary>
    /// <param name="rows">All the data.</param>
    /// <param name="firstSubject">The subject in lane 0.</param>
    /// <param name="packed">The owner, whose arena takes what the batch keeps.</param>
    /// <param name="scratch">Room for A, for routes that need it only while packing.</param>
    /// <param name="before">The batch before it, if there is one.</param>
    public SubjectBatch(SubjectRows rows, int firstSubject, PackedSubjects packed, WideMatrix scratch, SubjectBatch? before)
    {
        KernelShape shape = packed.Shape;
        (FirstSubject, FirstRow) = (firstSubject, rows.Starts[firstSubject]);
        Subjects = Math.Min(Wide.Lanes, rows.Subjects - firstSubject);
        Span<double> counts = stackalloc double[Wide.Lanes];
        for (int lane = 0; lane < Subjects; lane++)
            Visits = Math.Max(Visits, (int)(counts[lane] = rows.Visits(firstSubject + lane)));
        VisitCount = Wide.Load(counts);

        Weight = BySubject(rows.Weights);
        Membership = BySubject(rows.Membership, packed.Arena);
        Event = rows.Event is null ? null : new EventBatch(this, rows.Event, packed.Arena);
        Variance = ByVisit(rows, rows.Variance, packed.Arena.Matrix(Visits, shape.VarianceColumns));

        int rowCount = rows.Starts[firstSubject + Subjects] - FirstRow;
        bool hasGaps = false;
        for (int j = 0; j < shape.Outcomes; j++)
            hasGaps |= Dense.HasNaN(rows.Columns[shape.DesignColumns + j].AsSpan(FirstRow, rowCount));
        Cells missing = hasGaps
            ? FindCells(rows, shape, (row, outcome) => double.IsNaN(rows.Columns[shape.DesignColumns + outcome][row]))
            : [];
        Cells censored = rows.Reach.Any(reach => reach is not null) ? FindCells(rows, shape, rows.IsCensored) : [];
        HasUnobservedCells = missing.Count + censored.Count > 0;
        Reach = PackReach(rows, censored, packed.Arena);
        ObservedCount = missing.Concat(censored).Aggregate(VisitCount * shape.Outcomes, (count, cell) => count - cell.Mask);
        for (int lane = 0; lane < Subjects; lane++)
            observedCounts[lane] = (int)ObservedCount[lane];

        Route = GramRoute.For(packed, this, rows);
        Missing = CellSet.Of([.. InRows(missing), .. Multipliers(shape)], packed.Arena);
        Censored = CellSet.Of([.. InRows(censored)], packed.Arena);
        MissingBandwidth = Missing.Bandwidth(Route.Bandwidth(Visits));
        A = ByVisit(rows, rows.Columns, Route.KeepsRows ? packed.Arena.Matrix(Visits, shape.Columns) : scratch);
        Constants = Route.Prepare(this, rows, packed);
        Discrete = shape.Discrete.Count == 0 ? null : new DiscreteBatch(this, rows, packed, before?.Discrete);
    }

    public int FirstSubject { get; }

    public int FirstRow { get; }

    /// <summary>The number of lanes in use.</summary>
    public int Subjects { get; }

    /// <summary>s, the length of the longest series.</summary>
    public int Visits { get; }

    /// <summary>The rows of F and P.</summary>
    public int Rows => Visits * Route.RowsPerVisit;

    public Wide VisitCount { get; }

    /// <summary>n, the number of values observed exactly.</summary>
    public Wide ObservedCount { get; }

    public Wide Weight { get; }

    public WideVector Membership { get; }

    /// <summary>The covariates of log W, by visit.</summary>
    public WideMatrix Variance { get; }

    /// <summary>The design and the outcomes, by visit, with 0 for a missing value. Valid only if the route keeps rows.</summary>
    public WideMatrix A { get; }

    /// <summary>The cells that are integrated out: the missing values, and the route's multipliers.</summary>
    public CellSet Missing { get; }

    public int MissingBandwidth { get; }

    public CellSet Censored { get; }

    /// <summary>For each censored cell, its two <see cref="SubjectRows.Reach"/> values.</summary>
    public WideMatrix Reach { get; }

    public bool HasUnobservedCells { get; }

    public GramRoute Route { get; }

    /// <summary>Whatever the route prepared.</summary>
    public WideVector Constants { get; }

    /// <summary>Null without discrete outcomes.</summary>
    public DiscreteBatch? Discrete { get; }

    public EventBatch? Event { get; }

    /// <summary>1 in the lanes that have this visit, and 0 in the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Wide Has(int visit) => Wide.Select(VisitCount > visit, 1, 0);

    /// <summary>table[n] in each lane.</summary>
    public Wide ByObservedCount(double[] table)
    {
        int[] n = observedCounts;
        return new(
            System.Runtime.Intrinsics.Vector512.Create(
                table[n[0]],
                table[n[1]],
                table[n[2]],
                table[n[3]],
                table[n[4]],
                table[n[5]],
                table[n[6]],
                table[n[7]]
            )
        );
    }

    /// <summary>The time from one visit to a later one, or 1 in the lanes that lack the later one.</summary>
    public Wide TimeBetween(SubjectRows rows, int earlier, int later)
    {
        Span<double> gaps = stackalloc double[Wide.Lanes];
        gaps.Fill(1);
        for (int lane = 0; lane < Subjects; lane++)
        {
            int start = rows.Starts[FirstSubject + lane];
            if (later < rows.Visits(FirstSubject + lane))
                gaps[lane] = rows.Times[start + later] - rows.Times[start + earlier];
        }
        return Wide.Load(gaps);
    }

    /// <summary>The time of the first visit, or 0 in an empty lane.</summary>
    public Wide FirstTime(SubjectRows rows)
    {
        Span<double> times = stackalloc double[Wide.Lanes];
        for (int lane = 0; lane < Subjects; lane++)
            times[lane] = rows.Times[rows.Starts[FirstSubject + lane]];
        return Wide.Load(times);
    }

    /// <summary>The visit whose own row of F and P this is; null for a row of multipliers.</summary>
    public int? VisitOf(int row) => (row + 1) % Route.RowsPerVisit == 0 ? row / Route.RowsPerVisit : null;

    /// <summary>The row of the data that a lane has in a visit's own row of F and P.</summary>
    public int DataRow(int row, int lane)
    {
        int start = FirstRow;
        for (int earlier = 0; earlier < lane; earlier++)
            start += (int)VisitCount[earlier];
        return start + (row / Route.RowsPerVisit);
    }

    /// <summary>Fills the matrix with these columns, with 0 for NaN, and returns it.</summary>
    public WideMatrix ByVisit(SubjectRows rows, double[][] columns, WideMatrix matrix)
    {
        matrix.AsVector().Clear(Visits * columns.Length);
        for (int lane = 0; lane < Subjects; lane++)
            for (int c = 0; c < columns.Length; c++)
            {
                ReadOnlySpan<double> values = columns[c].AsSpan(rows.Starts[FirstSubject + lane], rows.Visits(FirstSubject + lane));
                WideVector column = matrix.Column(c);
                for (int v = 0; v < values.Length; v++)
                    if (!double.IsNaN(values[v]))
                        column.SetLane(v, lane, values[v]);
            }
        return matrix;
    }

    public WideVector BySubject(double[][] columns, WideArena arena)
    {
        WideVector vector = arena.Vector(columns.Length);
        for (int c = 0; c < columns.Length; c++)
            vector[c] = BySubject(columns[c]);
        return vector;
    }

    public Wide BySubject(double[] values)
    {
        Span<double> lanes = stackalloc double[Wide.Lanes];
        values.AsSpan(FirstSubject, Subjects).CopyTo(lanes);
        return Wide.Load(lanes);
    }

    private WideMatrix PackReach(SubjectRows rows, Cells censored, WideArena arena)
    {
        WideMatrix reach = arena.Matrix(censored.Count, 2);
        foreach ((int c, (int visit, int outcome, Wide mask)) in censored.Index())
            for (int lane = 0; lane < Subjects; lane++)
            {
                (double below, double above) = mask[lane] == 0 ? default : rows.Reach[outcome]![rows.Starts[FirstSubject + lane] + visit];
                reach.Row(c).SetLane(0, lane, below);
                reach.Row(c).SetLane(1, lane, above);
            }
        return reach;
    }

    // In order, with the visit as the row.
    private Cells FindCells(SubjectRows rows, KernelShape shape, Func<int, int, bool> belongs)
    {
        Cells found = [];
        for (int v = 0; v < Visits; v++)
            for (int j = 0; j < shape.Outcomes; j++)
            {
                Wide mask = 0;
                for (int lane = 0; lane < Subjects; lane++)
                    if (v < rows.Visits(FirstSubject + lane) && belongs(rows.Starts[FirstSubject + lane] + v, j))
                        mask = mask.With(lane, 1);
                if ((mask > 0).Any)
                    found.Add((v, j, mask));
            }
        return found;
    }

    private Cells InRows(Cells byVisit) => byVisit.ConvertAll(cell => cell with { Row = ((cell.Row + 1) * Route.RowsPerVisit) - 1 });

    private Cells Multipliers(KernelShape shape)
    {
        Cells multipliers = [];
        for (int row = 0; row < Rows; row++)
            for (int j = 0; j < shape.Outcomes && VisitOf(row) is null; j++)
                multipliers.Add((row, j, Has(row / Route.RowsPerVisit)));
        return multipliers;
    }
}
