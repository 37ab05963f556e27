namespace TrajMix.Core;

/// <summary>All subjects in batches of eight. It does not depend on the number of classes, and any number of threads may read it.</summary>
internal sealed class PackedSubjects
{
    // A block is worth a hand-over between threads from about this many vector operations on.
    private const double LeastBlockCost = 60_000;
    private const int MostBlocks = 256,
        BatchesPerPiece = 512;

    private readonly Lapack? lapack;
    private readonly WideArena arena = new();

    [System.Diagnostics.CodeAnalysis.SuppressMessage("Style", "IDE0052", Justification = "It keeps the batches' memory alive.")]
    private readonly WideArena[] pieceArenas;
    private readonly ScheduleRoute?[] scheduleRoutes = [];

    /// <summary>
    /// Packs the rows. So that the routes can be compared, a given back end takes every series under dec, whatever its length,
    /// and the last two overrule <see cref="GramStorage"/>.
    /// </summary>
    public PackedSubjects(
        SubjectRows rows,
        KernelShape shape,
        int threads = 1,
        Lapack? lapack = null,
        bool? storesGrams = null,
        bool? formsResiduals = null
    )
    {
        this.lapack = lapack;
        Shape = shape;
        Layout = new ClassLayout(shape);
        (Count, Rows) = (rows.Subjects, rows.Starts[^1]);
        TotalWeight = rows.Weights.Sum();
        MostVisits = Enumerable.Range(0, Count).Max(rows.Visits);
        bool stores = !shape.MovesColumns && (storesGrams ?? GramStorage.Pays(shape.Serial.Kind, shape.Columns, Count, Rows)),
            isPlain = shape is { VarianceColumns: 0, Serial: { HasNugget: false, Kind: SerialKind.None or SerialKind.Autoregressive } };
        bool residualsPay = GramStorage.ResidualsPay(
            stores && isPlain,
            shape.Columns,
            shape.RandomColumns + shape.Outcomes,
            (double)Rows / Count
        );
        FormsResiduals = shape.Outcomes > 0 && (formsResiduals ?? residualsPay);
        StoresGrams = stores && !FormsResiduals;
        Gram = new GramLayout(shape, FormsResiduals);
        Terms = new WeightTerms(shape, Gram);
        if (shape.Serial.Kind == SerialKind.DampedExponential && lapack is null)
        {
            Schedule?[] byBatch = Schedule.Find(rows);
            Schedules = [.. byBatch.OfType<Schedule>().Distinct()];
            var routes = Schedules.Index().ToDictionary(own => own.Item, own => new ScheduleRoute(own.Index));
            scheduleRoutes = Array.ConvertAll(byBatch, own => own is null ? null : routes[own]);
        }

        DistinctCounts = [.. rows.Discrete.Select((own, j) => shape.Discrete.Outcomes[j].Dispersions > 0 ? own.Distinct() : [])];
        Transforms = [.. shape.Transforms.Zip(rows.Transformed, (outcome, own) => new TransformPoints(outcome, own, rows))];
        rows = rows with { Columns = WithFurther(rows.Columns, [.. Transforms.SelectMany(own => own.Columns())]) };
        var batches = new SubjectBatch[PaddedCount / Wide.Lanes];
        (Weights, VisitCounts, ObservedCounts) = (arena.Vector(batches.Length), arena.Vector(batches.Length), arena.Vector(batches.Length));
        ConstantGrams = arena.Matrix(shape.HasErrorParameters || !StoresGrams ? 0 : batches.Length, Gram.Length);
        pieceArenas = Workers.OnPieces(batches.Length, BatchesPerPiece, threads, (first, end) => Pack(rows, batches, first, end));
        Tiles = Tiling.Split(batches, shape.Columns);
        Slots = Tiling.Sizes(Tiles, shape.Columns);
        KnownLabels = rows.Labels is null ? [] : [.. rows.Labels.Select(label => (double)label), .. new double[PaddedCount - Count]];
        MostCensoredCells = batches.Max(batch => batch.Censored.Count);
        HasUnobservedCells = Slots.Any(slot => slot.HasUnobservedCells);
        BlockStarts = SplitIntoBlocks(threads);
    }

    public KernelShape Shape { get; }

    public ClassLayout Layout { get; }

    public GramLayout Gram { get; }

    public WeightTerms Terms { get; }

    /// <summary>By batch.</summary>
    public WideVector Weights { get; }

    public WideVector VisitCounts { get; }

    public WideVector ObservedCounts { get; }

    /// <summary>Those that batches share under dec.</summary>
    public Schedule[] Schedules { get; } = [];

    public int Count { get; }

    /// <summary>The count rounded up to whole batches.</summary>
    public int PaddedCount => (Count + Wide.Lanes - 1) / Wide.Lanes * Wide.Lanes;

    public double TotalWeight { get; }

    public int MostVisits { get; }

    public int Rows { get; }

    /// <summary>The most in one batch's list.</summary>
    public int MostCensoredCells { get; }

    /// <summary>Whether the likelihood holds integrals that a finer rule would change.</summary>
    public bool Integrates => MostCensoredCells > 0 || Shape.Discrete.MostEffects > 0;

    /// <summary>For each negative binomial outcome, 0 and the counts that occur; empty for the other discrete ones.</summary>
    public double[][] DistinctCounts { get; }

    public TransformPoints[] Transforms { get; }

    /// <summary>Empty, or a class for each of the padded subjects, with −1 where it is unknown.</summary>
    public double[] KnownLabels { get; }

    public bool HasUnobservedCells { get; }

    public SubjectBatch[][] Tiles { get; }

    /// <summary>By place in a tile.</summary>
    public SlotSizes[] Slots { get; }

    /// <summary>Whether a batch may keep its cross-products in place of its rows.</summary>
    public bool StoresGrams { get; }

    /// <summary>Whether each class puts its residuals in the place of the outcomes, before the Gram stage.</summary>
    public bool FormsResiduals { get; }

    /// <summary>Whether the observed information for β follows from one evaluation.</summary>
    public bool HasClosedMeanInformation => Shape.Discrete.Count == 0 && !HasUnobservedCells;

    /// <summary>A row for each batch's packed G, where R has no parameters. The rows of a tile are then one matrix.</summary>
    public WideMatrix ConstantGrams { get; }

    /// <summary>
    /// Runs of tiles that are summed on their own and then added in order. They depend on the data alone,
    /// which is why the number of threads cannot change a bit of the result.
    /// </summary>
    public int[] BlockStarts { get; }

    public int Blocks => BlockStarts.Length - 1;

    /// <summary>The library that factors series of this length; null for the lanes.</summary>
    public LapackLibrary? LibraryFor(int visits) => (lapack ?? (visits >= Lapack.LongSeries ? Lapack.Current : null))?.Library;

    /// <summary>Null unless the batch shares its times with its neighbours.</summary>
    public ScheduleRoute? ScheduleRouteOf(SubjectBatch batch) => scheduleRoutes.ElementAtOrDefault(batch.Number);

    private static LazyTable WithFurther(LazyTable table, double[][] further) =>
        table.With(
            further.Length,
            (start, rows, columns, place) =>
            {
                for (int c = 0; c < further.Length; c++)
                    further[c].AsSpan(start, rows).CopyTo(columns[table.Count + c].AsSpan(place));
            }
        );

    private WideArena Pack(SubjectRows rows, SubjectBatch[] batches, int first, int end)
    {
        WideArena own = end - first == batches.Length ? arena : new();
        WideMatrix scratch = own.Matrix(MostVisits, Shape.Columns);
        TableWindow? window = null;
        for (int b = first; b < end; b++)
        {
            int start = rows.Starts[b * Wide.Lanes];
            window = rows.Columns.Window(start, rows.Starts[Math.Min(Count, (b + 1) * Wide.Lanes)] - start, window);
            batches[b] = new SubjectBatch(rows, window, b * Wide.Lanes, this, own, scratch, b == first ? null : batches[b - 1]);
        }
        return own;
    }

    private double DiscreteCost(SubjectBatch batch) =>
        Shape
            .Discrete.Blocks.Where(block => batch.Discrete!.Outcomes[block.Outcomes[0]].Shared is null)
            .Sum(block => batch.Visits * block.Outcomes.Length * ((50 * Math.Pow(18, block.Dimension)) + (2 * Shape.DesignColumns)));

    private int[] SplitIntoBlocks(int threads)
    {
        // Formed residuals leave as few pairs as a narrow A has.
        int columns = FormsResiduals ? (int)Math.Sqrt(2 * Gram.Length) : Shape.Columns;
        double Cost(SubjectBatch batch) =>
            300
            + (3 * Gram.WeightCount)
            + batch.Route.Cost(batch.Visits, columns)
            + (batch.Discrete is null ? 0 : DiscreteCost(batch))
            + (100 * Shape.Event.Causes)
            + (batch.Censored.PerLane.Sum() * (Shape.Serial.Kind == SerialKind.None ? 500 : 20_000) * (Shape.HeavyTails ? 10 : 1));

        double[] costs = new double[Tiles.Length];
        Workers.OnPieces(Tiles.Length, BatchesPerPiece, threads, (first, end) =>
        {
            for (int b = first; b < end; b++)
                costs[b] = Tiles[b].Sum(Cost);
        });
        double total = costs.Sum();

        // Each block also clears and adds up its own matrix for β.
        double least = Math.Max(LeastBlockCost, 48.0 * MeanInformationStage.Length(Shape)),
            share = total / Math.Clamp(Math.Floor(total / least), 1, MostBlocks);
        List<int> starts = [0];
        double done = 0;
        for (int b = 0; b < Tiles.Length - 1; b++)
        {
            done += costs[b];
            if (done >= share * starts.Count)
                starts.Add(b + 1);
        }
        return [.. starts, Tiles.Length];
    }
}
