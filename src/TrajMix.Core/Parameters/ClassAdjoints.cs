namespace TrajMix.Core;

/// <summary>
/// Running sums, lane by lane, of the log-likelihood's derivatives with respect to one class's <see cref="ClassCoefficients"/>.
/// <see cref="Collect"/> is that class's set-up in reverse, so it too runs once for many batches.
/// </summary>
internal sealed class ClassAdjoints
{
    private readonly KernelShape shape;
    private readonly ClassLayout layout;
    private readonly GramLayout gram;
    private readonly WideVector all;
    private readonly WideVector directions;
    private readonly int length;

    public ClassAdjoints(PackedSubjects subjects, WideArena arena)
    {
        (shape, layout, gram) = (subjects.Shape, subjects.Layout, subjects.Gram);
        int r = shape.Outcomes, directionCount = (shape.RandomEffects + 1) * r * shape.Columns;
        length = ClassTotals.Length(shape, layout) + gram.WeightCount + (2 * directionCount);
        Psi = all = arena.Vector(length);
        Omega = all.From(layout.Length + ClassTotals.OmegaOffset).AsMatrix(r);
        GramWeights = all.From(ClassTotals.Length(shape, layout));
        WeightedDirections = GramWeights.From(gram.WeightCount);
        directions = WeightedDirections.From(directionCount);
    }

    /// <summary>The score for ψ, followed by the other <see cref="ClassTotals"/>. It is complete after <see cref="Collect"/>.</summary>
    public WideVector Psi { get; }

    public WideMatrix Omega { get; }

    public WideVector GramWeights { get; }

    public WideVector WeightedDirections { get; }

    public ref Wide Size => ref all[layout.Length + ClassTotals.SizeOffset];

    public ref Wide Visits => ref all[layout.Length + ClassTotals.VisitsOffset];

    public ref Wide LogDetR => ref all[layout.Length + ClassTotals.LogDetROffset];

    public void Clear() => all.Clear(length);

    public void Collect(ClassCoefficients c)
    {
        CollectGramWeights(c);
        CollectDirections(c);
        CollectPrecision(c);
    }

    private void CollectGramWeights(ClassCoefficients c)
    {
        for (int m = 0; m <= shape.RandomEffects; m++)
            for (int n = 0; n <= m; n++)
            {
                (int start, int count) = gram.Weights(m, n);
                for (int j = 0; j < shape.Outcomes; j++)
                {
                    ReadOnlySpan<double> left = c.WeightedDirection(m, j), right = c.Direction(n, j);
                    WideVector leftBar = WeightedDirections.From(c.DirectionStart(m, j)), rightBar = directions.From(c.DirectionStart(n, j));
                    for (int entry = 0; entry < count; entry++)
                    {
                        (int a, int b) = gram.Pairs[entry];
                        Wide bar = GramWeights[start + entry];
                        leftBar[b] = leftBar[b].Plus(bar, right[a]);
                        rightBar[a] = rightBar[a].Plus(bar, left[b]);
                        if (a == b || b >= right.Length)
                            continue;
                        leftBar[a] = leftBar[a].Plus(bar, right[b]);
                        rightBar[b] = rightBar[b].Plus(bar, left[a]);
                    }
                }
            }
    }

    private void CollectDirections(ClassCoefficients c)
    {
        int r = shape.Outcomes, q = shape.RandomEffects;
        for (int m = 0; m <= q; m++)
            for (int l = 0; l < r; l++)
            {
                WideVector bar = directions.From(c.DirectionStart(m, l));
                for (int j = 0; j < r; j++)
                {
                    WideVector weightedBar = WeightedDirections.From(c.DirectionStart(m, j));
                    bar.AddScaled(c.Omega[l, j], weightedBar, c.DirectionLength(m));
                    Omega[l, j] += weightedBar.Dot(c.Direction(m, l));
                }

                if (m == q)
                {
                    Psi.From(layout.Mean(l)).SetScaled(-1, bar, shape.DesignColumns);
                    continue;
                }
                Psi.From(layout.Factor(m, l)).SetScaled(c.FactorScale, bar, shape.RandomColumns);
                Psi[layout.FactorScale] += bar.Dot(c.Psi.AsSpan(layout.Factor(m, l), shape.RandomColumns));
            }
    }

    // Ū = U(Ω̄ + Ω̄′), and each visit's −½ log|Σ| adds 1 to the score of log U_jj.
    private void CollectPrecision(ClassCoefficients c)
    {
        for (int j = 0; j < shape.Outcomes; j++)
        {
            Wide diagonal = Visits;
            for (int l = 0; l <= j; l++)
            {
                Wide rootBar = 0;
                for (int i = 0; i <= j; i++)
                    rootBar = rootBar.Plus(c.Root[j, i], Omega[i, l] + Omega[l, i]);
                diagonal = diagonal.Plus(rootBar, c.Root[j, l]);
                Psi[layout.Precision(j, l)] = l < j ? rootBar * c.Root[j, j] : diagonal;
            }
        }
    }
}
