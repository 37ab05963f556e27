namespace TrajMix.Core;

/// <summary>Gathers a block's derivatives into its score and, if they are wanted, the products of its subjects' scores.</summary>
internal sealed class ScoreSums
{
    private readonly Likelihood owner;
    private readonly WideArena arena;
    private readonly ClassAdjoints[][] separate,
        shared;
    private readonly WideVector totals,
        psiScore,
        score;
    private OuterSums? products;
    private bool wantsProducts,
        squaresWeights,
        keepsScores;

    public ScoreSums(Likelihood owner, WideArena arena)
    {
        (this.owner, this.arena) = (owner, arena);
        PackedSubjects subjects = owner.Subjects;
        separate = [.. owner.Classes.Select(_ => subjects.Slots.Select(_ => new ClassAdjoints(subjects, arena)).ToArray())];
        shared = [.. separate.Select(own => Array.ConvertAll(own, _ => own[0]))];
        (totals, psiScore) = (arena.Vector(owner.Classes.Length * owner.Sums.TotalsLength), arena.Vector(owner.Map.Rows));
        score = arena.Vector(owner.Map.Columns);
    }

    /// <summary>Where each batch of a tile adds class g's derivatives. Only for products does each need a place of its own.</summary>
    public ClassAdjoints[] Adjoints(int g) => wantsProducts ? separate[g] : shared[g];

    public void Begin(Outputs outputs)
    {
        (wantsProducts, squaresWeights) = (outputs.Has(Outputs.ScoreProducts), outputs.Has(Outputs.SquaredScoreProducts));
        keepsScores = outputs.Has(Outputs.SubjectScores);
        if (!wantsProducts)
            return;
        totals.Clear(owner.Classes.Length * owner.Sums.TotalsLength);
        (products ??= new(owner.Map.Columns, arena)).Clear();
    }

    // Collected after a single batch, the lanes hold the weighted scores of single subjects.
    public void EndTile(SubjectBatch[] tile)
    {
        if (!wantsProducts)
            return;
        int length = owner.Sums.TotalsLength,
            psiLength = owner.Subjects.Layout.Length;
        for (int t = 0; t < tile.Length; t++)
        {
            for (int g = 0; g < separate.Length; g++)
            {
                ClassAdjoints bar = separate[g][t];
                bar.Collect(owner.Classes[g]);
                totals.From(g * length).AddScaled(1, bar.Psi, length);
                psiScore.From(g * psiLength).SetScaled(1, bar.Psi, psiLength);
                bar.Clear();
            }
            owner.Map.MultiplyTransposed(psiScore, score);
            if (keepsScores)
                Keep(tile[t].FirstSubject);
            products!.Add(squaresWeights ? 1 : Wide.Select(tile[t].Weight > 0, 1 / tile[t].Weight, 0), score, score);
        }
    }

    public void Write(Span<double> sums)
    {
        SumsLayout layout = owner.Sums;
        if (wantsProducts)
        {
            products!.Triangle.SumLanes(sums[layout.ScoreProducts]);
            totals.SumLanes(sums[layout.Totals]);
            return;
        }
        for (int g = 0; g < shared.Length; g++)
        {
            shared[g][0].Collect(owner.Classes[g]);
            shared[g][0].Psi.SumLanes(sums[layout.Totals].Slice(g * layout.TotalsLength, layout.TotalsLength));
            shared[g][0].Clear();
        }
    }

    private void Keep(int firstSubject)
    {
        for (int i = 0; i < owner.Map.Columns; i++)
            score[i].CopyTo(owner.SubjectScores[i].AsSpan(firstSubject));
    }
}
