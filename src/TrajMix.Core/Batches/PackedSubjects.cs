namespace TrajMix.Core;

/// <summary>All subjects in batches of eight. It does not depend on the number of classes, and any number of threads may read it.</summary>
internal sealed class PackedSubjects
{
    // A block is worth a hand-over between threads from about this many vector operations on.
    private const double LeastBlockCost = 60_000;
    private const int MostBlocks = 128;

    public PackedSubjects(SubjectRows rows, KernelShape shape)
    {
        Shape = shape;
        Layout = new ClassLayout(shape);
        Gram = new GramLayout(shape);
        (Count, Rows) = (rows.Subjects, rows.Starts[^1]);
        TotalWeight = rows.Weights.Sum();
        MostVisits = Enumerable.Range(0, Count).Max(rows.Visits);

        WideMatrix scratch = Arena.Matrix(MostVisits, shape.Columns);
        Batches = new SubjectBatch[(Count + Wide.Lanes - 1) / Wide.Lanes];
        for (int b = 0; b < Batches.Length; b++)
            Batches[b] = new SubjectBatch(rows, b * Wide.Lanes, this, scratch);
        KnownLabels = rows.Labels is null ? [] : [.. rows.Labels.Select(label => (double)label), .. new double[PaddedCount - Count]];
        MostCensoredCells = Batches.Max(batch => batch.Censored.Count);
        HasUnobservedCells = Batches.Any(batch => batch.HasUnobservedCells);
        BlockStarts = SplitIntoBlocks();
    }

    public KernelShape Shape { get; }

    public ClassLayout Layout { get; }

    public GramLayout Gram { get; }

    public WideArena Arena { get; } = new();

    public int Count { get; }

    /// <summary>The count rounded up to whole batches.</summary>
    public int PaddedCount => Batches.Length * Wide.Lanes;

    public double TotalWeight { get; }

    public int MostVisits { get; }

    public int Rows { get; }

    /// <summary>The most in one batch's list.</summary>
    public int MostCensoredCells { get; }

    /// <summary>Empty, or a class for each of the padded subjects, with −1 where it is unknown.</summary>
    public double[] KnownLabels { get; }

    public bool HasUnobservedCells { get; }

    public SubjectBatch[] Batches { get; }

    /// <summary>
    /// Runs of batches that are summed on their own and then added in order. They depend on the data alone,
    /// which is why the number of threads cannot change a bit of the result.
    /// </summary>
    public int[] BlockStarts { get; }

    public int Blocks => BlockStarts.Length - 1;

    private int[] SplitIntoBlocks()
    {
        double Cost(SubjectBatch batch) => 300 + (3 * Gram.WeightCount) + batch.Route.Cost(batch.Visits, Shape.Columns)
            + (batch.Censored.PerLane.Sum() * (Shape.Serial == SerialKind.None ? 500 : 20_000) * (Shape.HeavyTails ? 10 : 1));

        double total = Batches.Sum(Cost);
        double share = total / Math.Clamp(Math.Floor(total / LeastBlockCost), 1, MostBlocks);
        List<int> starts = [0];
        double done = 0;
        for (int b = 0; b < Batches.Length - 1; b++)
        {
            done += Cost(Batches[b]);
            if (done >= share * starts.Count)
                starts.Add(b + 1);
        }
        return [.. starts, Batches.Length];
    }
}
