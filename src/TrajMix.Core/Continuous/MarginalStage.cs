namespace TrajMix.Core;

/// <summary>
/// Stage 2: integrates out the random effects by Woodbury's identity. With x = (−u, 1) the joint quadratic form is x′Nx, where
/// N_mn = tr(V_m Ω V_n′ G), plus 1 on the first q diagonal entries. Its leading block is M = I + L′Z′(Σ ⊗ R)⁻¹ZL, so one
/// Cholesky factorisation gives log|M| and leaves δ as the last pivot. D is never inverted.
/// Censored cells are further unknowns z, which go between the two parts: x = (−u, z, 1).
/// </summary>
internal sealed class MarginalStage
{
    private readonly PackedSubjects subjects;
    private readonly WideVector storage;
    private readonly WideMatrix values,
        scratch,
        packedMoments;
    private readonly int q;
    private readonly SmallForm? small;

    /// <summary>Makes one class's scratch for a tile.</summary>
    public MarginalStage(PackedSubjects subjects, WideArena arena)
    {
        (this.subjects, q) = (subjects, subjects.Shape.RandomEffects);
        int slots = subjects.Slots.Length,
            largest = q + subjects.MostCensoredCells + 1;
        storage = arena.Vector(Math.Max(slots * TileMatrix.Length(q + 1), TileMatrix.Length(largest)));
        (values, scratch, packedMoments) = (
            arena.Matrix(MarginalState.Rows, slots),
            arena.Matrix(largest, slots),
            arena.Matrix(slots, subjects.Gram.Entries)
        );
        small = SmallForm.For(q, subjects.Gram.Counts);
        States = [.. subjects.Slots.Select((_, t) => new MarginalState(this, subjects, t, values.Column(t), arena))];
    }

    /// <summary>By place in the tile.</summary>
    public MarginalState[] States { get; }

    /// <summary>The tile's matrices, which the forward pass leaves factored.</summary>
    public TileMatrix N { get; private set; }

    public bool HasUnobservedCells(SubjectBatch[] tile) =>
        subjects.HasUnobservedCells && Array.Exists(tile, batch => batch.HasUnobservedCells);

    public WideMatrix Slot(int slot) => N.Slot(slot);

    /// <summary>One of the states' values, across the tile.</summary>
    public WideVector Values(int row) => values.Row(row);

    /// <summary>
    /// Writes N's entries for the first directions. Direction q, the residual's, has row and column <paramref name="last"/>.
    /// </summary>
    public static void Assemble(PackedSubjects subjects, ClassCoefficients c, WideMatrix grams, TileMatrix N, int directions, int last)
    {
        int q = subjects.Shape.RandomEffects;
        for (int m = 0, entry = 0; m < directions; m++)
            for (int n = 0; n <= m; n++)
                grams.Multiply(c.GramWeights(entry++), N.Count, m == n && m < q ? 1 : 0, N[m < q ? m : last, n < q ? n : last]);
    }

    public void Forward(SubjectBatch[] tile, ClassCoefficients c, ErrorState[] errors)
    {
        int last = q + tile[0].Censored.Count;
        N = new TileMatrix(storage, last + 1, tile.Length);
        WideVector logDeterminants = Values(MarginalState.LogDeterminantRow),
            distances = Values(MarginalState.DistanceRow),
            pivots = N[last, last];
        logDeterminants.SetScaled(c.LogDetSigma, tile[0].VisitCounts, tile.Length);
        if (subjects.Shape.HasErrorParameters)
            logDeterminants.AddScaled(subjects.Shape.Outcomes, errors[0].LogDetRs, tile.Length);
        if (FitsRegisters(tile))
        {
            small!.Factor(ErrorState.Grams(errors), c.WeightsByPair, N, scratch.Row(0));
            WideMath.AddLogs(scratch.Row(0), logDeterminants, tile.Length);
        }
        else
        {
            Assemble(subjects, c, ErrorState.Grams(errors), N, q + 1, last);
            for (int t = 0; t < tile.Length && subjects.HasUnobservedCells; t++)
                AddCells(tile[t], c, errors[t], States[t]);
            N.Eliminate(last, scratch, logDeterminants);
        }
        for (int t = 0; t < tile.Length; t++)
            distances[t] = Wide.Max(pivots[t], 0);
    }

    /// <summary>
    /// Carries the derivatives of p · log f back, through dℓ = −½ tr(Y dN). The first class to use an R overwrites its Ḡ.
    /// </summary>
    public void Backward(
        SubjectBatch[] tile,
        ClassCoefficients c,
        ErrorState[] errors,
        WideVector p,
        ClassAdjoints[] classBars,
        ErrorAdjoints[] errorBars,
        bool isFirst
    )
    {
        if (subjects.Shape.HasErrorParameters)
            errorBars[0].LogDetRs.AddScaled(-0.5 * subjects.Shape.Outcomes, p, tile.Length);
        if (FitsRegisters(tile) && !subjects.Shape.Discrete.IsLinked)
        {
            BackwardInRegisters(c, ErrorState.Grams(errors), p, classBars, errorBars, isFirst);
            return;
        }
        FormMoments(tile, p);
        if (subjects.HasUnobservedCells)
            for (int t = 0; t < tile.Length; t++)
            {
                if (tile[t].Missing.Count > 0)
                    MissingCells.Backward(tile[t], c, errors[t], States[t], p[t], classBars[t], errorBars[t]);
                if (tile[t].Censored.Count > 0)
                    CensoredBackward(new CellTerms(tile[t], c, errors[t]), tile[t].Censored, States[t].N, q, classBars[t], errorBars[t]);
            }
        AddWeightAdjoints(ErrorState.Grams(errors), classBars, q + tile[0].Censored.Count);
        if (subjects.Shape.HasErrorParameters)
            AddGramAdjoints(c, errorBars, q + tile[0].Censored.Count, isFirst);
    }

    /// <summary>
    /// Writes Y = p E[τxx′] over the factor of N. Given the entries of x after it, each u is normal with a mean linear in them,
    /// so the recurrence that inverts a matrix also carries the last entries' moments up to the first.
    /// </summary>
    public void FormMoments(SubjectBatch[] tile, WideVector p)
    {
        int cells = tile[0].Censored.Count;
        N[q + cells, q + cells].SetProducts(p, Values(MarginalState.TauRow), tile.Length);
        if (cells > 0)
            for (int i = 0; i <= cells; i++)
                States[0].N.Row(q + i, q).SetScaled(p[0], States[0].CellMoments.Row(i), i + 1);
        N.ExtendMoments(q, p, scratch);
        for (int t = 0; t < tile.Length && subjects.Shape.Discrete.IsLinked; t++)
            for (int m = 0; m <= q; m++)
                States[t].N.Row(m).AddScaled(p[t], States[t].MomentShift.Row(m), m + 1);
    }

    private bool FitsRegisters(SubjectBatch[] tile) => small is not null && !HasUnobservedCells(tile);

    private void BackwardInRegisters(
        ClassCoefficients c,
        WideMatrix grams,
        WideVector p,
        ClassAdjoints[] classBars,
        ErrorAdjoints[] errorBars,
        bool isFirst
    )
    {
        small!.FormAdjoints(N, p, Values(MarginalState.TauRow));
        if (ClassAdjoints.AreShared(classBars))
            small.AddWeightAdjoints(grams, N, classBars[0].GramWeights);
        else
            for (int t = 0; t < N.Count; t++)
                small.AddWeightAdjoints(grams.FromRow(t), N.Only(t), classBars[t].GramWeights);
        if (subjects.Shape.HasErrorParameters)
            small.WriteGramAdjoints(N, c.WeightsByPair, errorBars[0].Gram.WithRowsBelow(subjects.Gram.Length), adds: !isFirst);
    }

    private void AddCells(SubjectBatch batch, ClassCoefficients c, ErrorState errors, MarginalState state)
    {
        if (batch.Censored.Count > 0)
            AssembleCensored(new CellTerms(batch, c, errors), batch.Censored, state.N, q);
        if (batch.Missing.Count > 0)
            state.LogDeterminant += MissingCells.Eliminate(batch, c, errors, state);
        if (batch.Censored.Count > 0)
            CensoredCells.ReadPrecision(batch, state);
    }

    private void AddWeightAdjoints(WideMatrix grams, ClassAdjoints[] bars, int last)
    {
        bool shared = ClassAdjoints.AreShared(bars);
        for (int m = 0, entry = 0; m <= q; m++)
            for (int n = 0; n <= m; n++)
            {
                (int start, int length) = subjects.Gram.Weights(entry++);
                WideVector Y = N[m < q ? m : last, n < q ? n : last];
                double scale = m == n ? -0.5 : -1;
                if (shared)
                    grams.AddWeightedRows(scale, Y, N.Count, length, bars[0].GramWeights.From(start));
                else
                    for (int t = 0; t < N.Count; t++)
                        bars[t].GramWeights.From(start).AddScaled(scale * Y[t], grams.Row(t), length);
            }
    }

    private void AddGramAdjoints(ClassCoefficients c, ErrorAdjoints[] bars, int last, bool isFirst)
    {
        GramLayout gram = subjects.Gram;
        for (int m = 0, entry = 0; m <= q; m++)
            for (int n = 0; n <= m; n++)
                packedMoments.Column(entry++).SetScaled(m == n ? -0.5 : -1, N[m < q ? m : last, n < q ? n : last], N.Count);
        WideMatrix gramBars = bars[0].Gram.WithRowsBelow(gram.Length);
        for (int pair = 0; pair < gram.Length; pair++)
        {
            ReadOnlySpan<double> weights = c.PairWeights(pair);
            packedMoments.FromColumn(gram.Entries - weights.Length).Multiply(weights, N.Count, isFirst ? 0 : null, gramBars.Column(pair));
        }
    }

    private static void AssembleCensored(CellTerms terms, CellSet cells, WideMatrix N, int q)
    {
        int last = q + cells.Count;
        for (int i = 0; i < cells.Count; i++)
        {
            for (int unknown = 0; unknown <= q + i; unknown++)
                N[q + i, unknown] = terms.WithUnknown(cells, i, unknown);
            N[q + i, q + i] += 1 - cells.Masks[i];
            N[last, q + i] = terms.WithUnknown(cells, i, last);
        }
    }

    private static void CensoredBackward(
        CellTerms terms,
        CellSet cells,
        WideMatrix Y,
        int q,
        ClassAdjoints classBar,
        ErrorAdjoints errorBar
    )
    {
        int last = q + cells.Count;
        for (int i = 0; i < cells.Count; i++)
        {
            for (int unknown = 0; unknown <= q + i; unknown++)
                terms.WithUnknownBackward(cells, i, unknown, (unknown == q + i ? -0.5 : -1) * Y[q + i, unknown], classBar, errorBar);
            terms.WithUnknownBackward(cells, i, last, -Y[last, q + i], classBar, errorBar);
        }
    }
}
