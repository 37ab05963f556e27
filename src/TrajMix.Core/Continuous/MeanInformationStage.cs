namespace TrajMix.Core;

/// <summary>
/// Sums pτ X′Λ⁻¹X, the matrix of EM's least-squares step for β, as Ω ⊗ G − C′M⁻¹C with C = L′Z′(Σ ⊗ R)⁻¹X. Unobserved cells count as
/// part of the complete data. The residual as one more direction gives c = X′Λ⁻¹(y − Xβ), and the observed information takes away
/// pτ²(1 + 2η/(1 + ηn)) cc′.
/// </summary>
internal sealed class MeanInformationStage
{
    private readonly PackedSubjects subjects;
    private readonly KernelShape shape;
    private readonly WideVector storage,
        weights,
        rowWeights;
    private readonly OuterSums[] sums,
        idleSums;
    private readonly WideMatrix gramSums,
        C,
        scratch;
    private readonly int order,
        classes,
        idle;

    public MeanInformationStage(PackedSubjects subjects, int classes, WideArena arena)
    {
        (this.subjects, shape, this.classes) = (subjects, subjects.Shape, classes);
        (order, idle) = (shape.Outcomes * shape.DesignColumns, subjects.FormsResiduals ? shape.DesignColumns - shape.RandomColumns : 0);
        int directions = shape.RandomEffects + 1,
            slots = subjects.Slots.Length;
        (storage, weights) = (arena.Vector(slots * TileMatrix.Length(directions)), arena.Vector(slots));
        (scratch, C) = (arena.Matrix(directions, slots), arena.Matrix(directions * slots, order));
        rowWeights = arena.Vector(directions * slots);
        sums = [.. Enumerable.Range(0, classes).Select(_ => new OuterSums(order, arena))];
        idleSums = idle == 0 ? [] : Array.ConvertAll(sums, _ => new OuterSums(idle, arena));
        gramSums = arena.Matrix(classes, subjects.Gram.Length);
    }

    /// <summary>That of the whole matrix, of which the continuous outcomes have the leading block.</summary>
    public static int Order(KernelShape shape) => shape.AllOutcomes * shape.DesignColumns;

    /// <summary>The size of one class's matrix, packed as its lower triangle by rows.</summary>
    public static int Length(KernelShape shape) => Triangle(Order(shape));

    public void Clear()
    {
        Array.ForEach(sums, own => own.Clear());
        Array.ForEach(idleSums, own => own.Clear());
        gramSums.AsVector().Clear(classes * subjects.Gram.Length);
    }

    /// <summary>Adds one tile. For the conditional information the random effects too are complete data, and C drops out.</summary>
    public void Add(
        SubjectBatch[] tile,
        int g,
        ClassCoefficients c,
        ErrorState[] errors,
        MarginalStage marginal,
        WideVector p,
        Outputs outputs
    )
    {
        WideVector tau = marginal.Values(MarginalState.TauRow);
        (int count, int q, WideMatrix grams) = (tile.Length, shape.RandomEffects, ErrorState.Grams(errors));
        weights.SetProducts(p, tau, count);
        grams.AddWeightedRows(1, weights, count, subjects.Gram.Length, gramSums.Row(g));
        for (int t = 0; t < count && idle > 0; t++)
            AddIdlePairs(errors[t], tile[t].Visits, weights[t], idleSums[g]);
        int directions =
            outputs.Has(Outputs.ObservedMeanInformation) ? q + 1
            : outputs.Has(Outputs.MeanInformation) ? q
            : 0;
        if (directions == 0)
            return;

        TileMatrix M = marginal.N;
        if (marginal.HasUnobservedCells(tile))
        {
            MarginalStage.Assemble(subjects, c, grams, M = new(storage, directions, count), directions, q);
            M.Eliminate(q, scratch, null);
        }

        // C has a row for each direction and batch.
        for (int m = 0; m < directions; m++)
        {
            WideVector own = rowWeights.From(m * count);
            own.SetProducts(weights, m < q ? M[m, m] : tau, count);
            for (int t = 0; t < count && m == q; t++)
                own[t] *= 1 + (2 * c.Eta.Value / (1 + (c.Eta.Value * tile[t].ObservedCount)));
            WriteLinks(c, grams, M, m);
        }
        sums[g].SubtractRows(rowWeights, C, directions * count);
    }

    /// <summary>Adds Ω ⊗ G, which is linear in G and so waits for its sum.</summary>
    public void WriteSums(ClassCoefficients[] at, Span<double> result)
    {
        result[..(classes * Length(shape))].Clear();
        for (int g = 0; g < classes; g++)
            sums[g].Triangle.SumLanes(result.Slice(g * Length(shape), Triangle(order)));
        (int p, int z) = (shape.DesignColumns, shape.RandomColumns);
        for (int g = 0; g < classes; g++)
            for (int a = 0; a < p; a++)
                for (int b = 0; b <= a; b++)
                {
                    Wide entry =
                        idle > 0 && b >= z
                            ? idleSums[g].Triangle[Triangle(a - z) + b - z]
                            : gramSums[g, subjects.Gram.PlaceOf(shape.PlaceInA(a), shape.PlaceInA(b))];
                    AddToEachPairOfOutcomes(result[(g * Length(shape))..], at[g], a, b, entry.Sum());
                }
    }

    private static int Triangle(int order) => order * (order + 1) / 2;

    private void AddToEachPairOfOutcomes(Span<double> result, ClassCoefficients c, int a, int b, double entry)
    {
        int p = shape.DesignColumns;
        for (int j = 0; j < shape.Outcomes; j++)
            for (int l = 0; l <= j; l++)
            {
                result[Triangle((j * p) + a) + (l * p) + b] += c.Omega[j, l] * entry;
                if (l < j && b < a)
                    result[Triangle((j * p) + b) + (l * p) + a] += c.Omega[j, l] * entry;
            }
    }

    // The pairs of design columns that G leaves out.
    private void AddIdlePairs(ErrorState errors, int visits, Wide weight, OuterSums pairs)
    {
        int first = subjects.Gram.LiveColumns;
        for (int v = 0; v < visits; v++)
            pairs.Add(weight, errors.Left.Row(v, first), errors.Right.Row(v, first));
    }

    // Each row of G times direction m, less what the earlier directions explain.
    private void WriteLinks(ClassCoefficients c, WideMatrix grams, TileMatrix M, int m)
    {
        int count = M.Count;
        for (int j = 0, column = 0; j < shape.Outcomes; j++)
        {
            ReadOnlySpan<double> direction = c.WeightedDirection(m, j);
            for (int a = 0; a < shape.DesignColumns; a++, column++)
            {
                WideVector entry = C.Column(column, m * count);
                entry.Clear(count);
                for (int b = 0; b < Math.Min(direction.Length, subjects.Gram.LiveColumns); b++)
                    entry.AddScaled(direction[b], grams.Column(subjects.Gram.PlaceOf(b, shape.PlaceInA(a))), count);
                for (int n = 0; n < m; n++)
                    entry.SubtractProducts(M[m, n], C.Column(column, n * count), count);
            }
        }
    }
}
