namespace TrajMix.Core;

/// <summary>
/// Running sums, lane by lane, of the log-likelihood's derivatives with respect to one class's <see cref="ClassCoefficients"/>.
/// <see cref="Collect"/> is that class's set-up in reverse, so it too runs once for many batches.
/// </summary>
internal sealed class ClassAdjoints
{
    private readonly KernelShape shape;
    private readonly ClassLayout layout;
    private readonly WeightTerms terms;
    private readonly WideVector all,
        totals;
    private readonly WideVector directions;
    private readonly int length;

    public ClassAdjoints(PackedSubjects subjects, WideArena arena)
    {
        (shape, layout, terms) = (subjects.Shape, subjects.Layout, subjects.Terms);
        int r = shape.Outcomes;
        length = ClassTotals.Length(shape, layout) + subjects.Gram.WeightCount + terms.Directions;
        all = arena.Vector(length + terms.Directions);
        Psi = all.Take(ClassTotals.Length(shape, layout));
        totals = Psi.From(layout.Length);
        Omega = totals.From(ClassTotals.OmegaOffset).AsMatrix(r);
        GramWeights = all.From(ClassTotals.Length(shape, layout)).Take(subjects.Gram.WeightCount);
        WeightedDirections = all.From(length - terms.Directions);
        directions = all.From(length);
    }

    /// <summary>The score for ψ, followed by the other <see cref="ClassTotals"/>. It is complete after <see cref="Collect"/>.</summary>
    public WideVector Psi { get; }

    public WideMatrix Omega { get; }

    public WideVector GramWeights { get; }

    public WideVector WeightedDirections { get; }

    /// <summary>Whether a tile's batches share one sum, as they do unless each subject's own score is wanted.</summary>
    public static bool AreShared(ClassAdjoints[] bars) => bars[0] == bars[^1];

    /// <summary>Adds each batch's values, times a scale, at this place of its <see cref="Psi"/>.</summary>
    public static void Add(ClassAdjoints[] bars, int place, double scale, WideVector values, int count)
    {
        if (AreShared(bars))
            bars[0].Psi[place] += scale * values.Sum(count);
        else
            for (int t = 0; t < count; t++)
                bars[t].Psi[place] += scale * values[t];
    }

    /// <summary>The same for the products of two values.</summary>
    public static void Add(ClassAdjoints[] bars, int place, double scale, WideVector values, WideVector others, int count)
    {
        if (AreShared(bars))
            bars[0].Psi[place] += scale * values.Dot(others, count);
        else
            for (int t = 0; t < count; t++)
                bars[t].Psi[place] += scale * (values[t] * others[t]);
    }

    public void Clear() => all.Clear(length);

    public void Collect(ClassCoefficients c)
    {
        CollectGramWeights(c);
        CollectDirections(c);
        CollectPrecision(c);
    }

    // Only the first half holds earlier terms, from unobserved cells.
    private void CollectGramWeights(ClassCoefficients c)
    {
        (WideVector weightBars, WideVector bars, double[] values) = (GramWeights, WeightedDirections, c.Directions);
        for (int value = 0; value < values.Length; value++)
        {
            Wide sum = value < terms.Directions ? bars[value] : default;
            foreach ((int weight, int other) in terms.ByValue.AsSpan(terms.ValueStarts[value]..terms.ValueStarts[value + 1]))
                sum = sum.Plus(weightBars[weight], values[other]);
            bars[value] = sum;
        }
    }

    private void CollectDirections(ClassCoefficients c)
    {
        int r = shape.Outcomes,
            q = shape.RandomEffects;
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
                    int z = shape.RandomColumns;
                    Psi.From(layout.Mean(l)).SetScaled(-1, bar, z);
                    Psi.From(layout.Mean(l, z)).SetScaled(-1, bar.From(z + r), shape.DesignColumns - z);
                    continue;
                }
                Psi.From(layout.Factor(m, l)).SetScaled(c.FactorScale, bar, shape.RandomColumns);
                Psi[layout.FactorScale] += bar.Dot(c.Psi.AsSpan(layout.Factor(m, l), shape.RandomColumns));
            }
        for (int i = 0; i < c.Transformations.Length; i++)
        {
            int first = c.DirectionStart(q, shape.Transforms[i].Outcome) + shape.TransformColumn(i);
            c.Transformations[i].AddScore(1, directions.From(first), Psi.From(layout.Transform(i)));
        }
    }

    // Ū = U(Ω̄ + Ω̄′), and each visit's −½ log|Σ| adds 1 to the score of log U_jj.
    private void CollectPrecision(ClassCoefficients c)
    {
        for (int j = 0; j < shape.Outcomes; j++)
        {
            Wide diagonal = totals[ClassTotals.VisitsOffset];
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
