using System.Runtime.CompilerServices;
using Cells = System.Collections.Generic.List<(int Row, int Outcome, TrajMix.Core.Wide Mask)>;

namespace TrajMix.Core;

/// <summary>
/// Up to eight subjects, one to a lane. A shorter series is padded with visits whose row of A is zero and whose row of R
/// is the identity's, and an empty lane has weight 0, so padding adds nothing to any sum.
/// </summary>
internal sealed class SubjectBatch
{
    private static readonly Cells None = [];

    private readonly PackedSubjects packed;

    // By lane and visit; null where the visits are in the data's order.
    private readonly int[]? places;

    /// <summary>Packs the subjects from <paramref name="firstSubject"/> on.</summary>
    /// <param name="rows">All the data.</param>
    /// <param name="columns">Its columns, on this batch's rows at least.</param>
    /// <param name="firstSubject">The subject in lane 0.</param>
    /// <param name="packed">The owner.</param>
    /// <param name="arena">Takes what the batch keeps.</param>
    /// <param name="scratch">Room for A, for routes that need it only while packing.</param>
    /// <param name="before">The batch before it, if there is one.</param>
    public SubjectBatch(
        SubjectRows rows,
        TableWindow columns,
        int firstSubject,
        PackedSubjects packed,
        WideArena arena,
        WideMatrix scratch,
        SubjectBatch? before
    )
    {
        this.packed = packed;
        KernelShape shape = packed.Shape;
        (FirstSubject, FirstRow) = (firstSubject, rows.Starts[firstSubject]);
        Subjects = Math.Min(Wide.Lanes, rows.Subjects - firstSubject);
        Span<double> counts = stackalloc double[Wide.Lanes];
        for (int lane = 0; lane < Subjects; lane++)
            Visits = Math.Max(Visits, (int)(counts[lane] = rows.Visits(firstSubject + lane)));
        VisitCounts[0] = Wide.Load(counts);

        Weights[0] = BySubject(rows.Weights);
        Membership = shape.MembershipColumns > 1 || shape.Event.HasEntry ? BySubject(rows.Membership, arena) : default;
        Event = rows.Event is null ? null : new EventBatch(this, rows.Event, arena);

        int rowCount = rows.Starts[firstSubject + Subjects] - FirstRow;
        bool hasGaps = false;
        for (int j = 0; j < shape.Outcomes; j++)
            hasGaps |= Dense.HasNaN(columns[shape.DesignColumns + j, FirstRow, rowCount]);
        if ((hasGaps || rows.HasReach) && shape is { Serial.Kind: SerialKind.None, Discrete.Count: 0 })
            places = UnobservedFirst(rows, columns, shape);
        Variance = ByVisit(rows, rows.Variance, shape.VarianceColumns, arena.Matrix(Visits, shape.VarianceColumns));
        Cells missing = hasGaps ? FindMissing(rows, columns, shape) : None,
            censored = rows.HasReach ? FindCells(rows, shape, rows.IsCensored) : None;
        HasUnobservedCells = missing.Count + censored.Count > 0;
        Reach = PackReach(rows, censored, arena);
        ObservedCounts[0] = VisitCount * shape.Outcomes;
        foreach ((_, _, Wide mask) in HasUnobservedCells ? [.. missing, .. censored] : missing)
            ObservedCounts[0] -= mask;

        Route = GramRoute.For(packed, this, rows);
        Missing = HasUnobservedCells ? CellSet.Of([.. InRows(missing), .. Multipliers(shape)], arena) : CellSet.Empty;
        Censored = HasUnobservedCells ? CellSet.Of([.. InRows(censored)], arena) : CellSet.Empty;
        MissingBandwidth = Missing.Bandwidth(Route.Bandwidth(Visits));
        A = ByVisit(rows, columns, shape.Columns, Route.KeepsRows ? arena.Matrix(Visits, shape.Columns) : scratch, shape);
        Constants = Route.Prepare(this, rows, packed, arena);
        Discrete = shape.Discrete.Count == 0 ? null : new DiscreteBatch(this, rows, columns, packed, arena, before?.Discrete);
    }

    public int FirstSubject { get; }

    public int FirstRow { get; }

    /// <summary>The number of lanes in use.</summary>
    public int Subjects { get; }

    /// <summary>s, the length of the longest series.</summary>
    public int Visits { get; }

    /// <summary>The rows of F and P.</summary>
    public int Rows => Visits * Route.RowsPerVisit;

    /// <summary>Its place among all the batches.</summary>
    public int Number => FirstSubject / Wide.Lanes;

    public ref readonly Wide VisitCount => ref packed.VisitCounts[Number];

    /// <summary>n, the number of values observed exactly.</summary>
    public ref readonly Wide ObservedCount => ref packed.ObservedCounts[Number];

    public ref readonly Wide Weight => ref packed.Weights[Number];

    /// <summary>These three run on from this batch to the later ones, so a tile's first batch has the whole tile's.</summary>
    public WideVector VisitCounts => packed.VisitCounts.From(Number);

    public WideVector ObservedCounts => packed.ObservedCounts.From(Number);

    public WideVector Weights => packed.Weights.From(Number);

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
        return start + PlaceOf(lane, row / Route.RowsPerVisit);
    }

    /// <summary>Which of its subject's rows a lane has at this visit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PlaceOf(int lane, int visit) => places is null ? visit : places[(lane * Visits) + visit];

    /// <summary>
    /// Fills the matrix with the first columns, with 0 for NaN, and returns it. With a shape, they go to their places in A.
    /// </summary>
    public WideMatrix ByVisit(SubjectRows rows, TableWindow columns, int count, WideMatrix matrix, KernelShape? shape = null)
    {
        matrix.AsVector().Clear(Visits * count);
        for (int lane = 0; lane < Subjects; lane++)
            for (int c = 0; c < count; c++)
            {
                ReadOnlySpan<double> values = columns[c, rows.Starts[FirstSubject + lane], rows.Visits(FirstSubject + lane)];
                WideVector column = matrix.Column(shape?.PlaceInA(c) ?? c);
                for (int v = 0; v < values.Length; v++)
                    if (values[PlaceOf(lane, v)] is var value && !double.IsNaN(value))
                        column.SetLane(v, lane, value);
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

    private int RowOf(SubjectRows rows, int lane, int visit) => rows.Starts[FirstSubject + lane] + PlaceOf(lane, visit);

    // Independent errors have no order. With its unobserved cells first, a lane adds few to the list that the batch shares.
    private int[]? UnobservedFirst(SubjectRows rows, TableWindow columns, KernelShape shape)
    {
        (int[] order, bool moves) = (new int[Subjects * Visits], false);
        var keys = new (int Censored, int Missing, int Place)[Visits];
        for (int lane = 0; lane < Subjects; lane++)
        {
            (int start, int visits) = (rows.Starts[FirstSubject + lane], rows.Visits(FirstSubject + lane));
            for (int v = 0; v < visits; v++)
            {
                keys[v] = (0, 0, v);
                for (int j = 0; j < shape.Outcomes; j++)
                {
                    keys[v].Censored -= rows.IsCensored(start + v, j) ? 1 : 0;
                    keys[v].Missing -= double.IsNaN(columns[shape.DesignColumns + j, start + v, 1][0]) ? 1 : 0;
                }
            }
            Array.Sort(keys, 0, visits);
            for (int v = 0; v < visits; v++)
                moves |= (order[(lane * Visits) + v] = keys[v].Place) != v;
        }
        return moves ? order : null;
    }

    private WideMatrix PackReach(SubjectRows rows, Cells censored, WideArena arena)
    {
        WideMatrix reach = arena.Matrix(censored.Count, 2);
        foreach ((int c, (int visit, int outcome, Wide mask)) in censored.Index())
            for (int lane = 0; lane < Subjects; lane++)
            {
                (double below, double above) = mask[lane] == 0 ? default : rows.Reach[outcome]![RowOf(rows, lane, visit)];
                reach.Row(c).SetLane(0, lane, below);
                reach.Row(c).SetLane(1, lane, above);
            }
        return reach;
    }

    private Cells FindMissing(SubjectRows rows, TableWindow columns, KernelShape shape) =>
        FindCells(rows, shape, (row, outcome) => double.IsNaN(columns[shape.DesignColumns + outcome, row, 1][0]));

    // In order, with the visit as the row.
    private Cells FindCells(SubjectRows rows, KernelShape shape, Func<int, int, bool> belongs)
    {
        Cells found = [];
        for (int v = 0; v < Visits; v++)
            for (int j = 0; j < shape.Outcomes; j++)
            {
                Wide mask = 0;
                for (int lane = 0; lane < Subjects; lane++)
                    if (v < rows.Visits(FirstSubject + lane) && belongs(RowOf(rows, lane, v), j))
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
