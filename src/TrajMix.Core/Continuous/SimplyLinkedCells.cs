namespace TrajMix.Core;

/// <summary>
/// Passes the censored cells that at most one random effect links from N's factor to a <see cref="BatchGrid"/>, and back. A lane has only
/// some of the batch's cells, so each lane's are moved up to the grid's first places.
/// </summary>
internal sealed class SimplyLinkedCells(int capacity, WideArena arena)
{
    private readonly BatchGrid grid = new(capacity, arena);
    private readonly WideVector means = arena.Vector(capacity + 1),
        units = arena.Vector(capacity),
        loadings = arena.Vector(capacity),
        places = arena.Vector(capacity),
        shifts = arena.Vector(capacity),
        products = arena.Vector(capacity);

    /// <summary>The t's scale is a further link, and a transformation may move an interval's width.</summary>
    public static bool MayOccur(KernelShape shape) => shape is { HeavyTails: false, RandomEffects: <= 1, Transforms: [] };

    /// <summary>Adds log P and sets the moments in the lanes that it can. Returns 1 in the others, and 0 in these.</summary>
    public Wide Integrate(SubjectBatch batch, MarginalState state, Precision precision, ref Wide logJoint)
    {
        if (!state.HasFactorForm.Any)
            return 1;
        int count = batch.Censored.Count;
        Wide linked = Standardise(batch, state),
            links = loadings.Dot(loadings, count),
            taken = Wide.Select(state.HasFactorForm, BatchGrid.Suits(links, precision), 0);
        if (!(taken > 0).Any)
            return 1;

        grid.Clear();
        Wide next = 0;
        for (int i = 0; i < count; i++)
        {
            Wide mask = taken * batch.Censored.Masks[i];
            places[i] = Wide.Select(mask > 0, next, -1);
            (means[i], units[i]) = (Wide.Select(mask > 0, means[i], 0), Wide.Select(mask > 0, units[i], 0));
            next += mask;
            Pass(batch, i);
        }
        logJoint += grid.Integrate(precision);
        state.IntegrationError = taken * linked * precision.GridError;
        WriteMoments(state, count);
        return 1 - taken;
    }

    // With H the cells' precision given the effect u, and a their column of N, each moves by −a_i/H_ii for a unit of u. Without the cells,
    // u has the precision M − Σ a_i²/H_ii. Returns 1 in the lanes where u links two cells or more.
    private Wide Standardise(SubjectBatch batch, MarginalState state)
    {
        (int count, int q, WideMatrix N) = (batch.Censored.Count, state.Subjects.Shape.RandomEffects, state.N);
        means[count] = 1;
        WideCholesky.BackSubstitute(N.Block(q), count + 1, count, means);
        Wide whole = q == 0 ? 1 : 1 / N[0, 0];
        for (int i = 0; i < count; i++)
        {
            units[i] = 1 / Wide.Sqrt(state.CellPrecisions[i]);
            loadings[i] = q == 0 ? 0 : whole * N[q + i, 0] * units[i];
        }

        // A cell by itself takes u into its own variance.
        Wide spread = 1 / Wide.Sqrt(whole - loadings.Dot(loadings, count)),
            linked = Wide.Select(batch.Censored.Masks.Sum(count) > 1, q, 0);
        units.SetScaled(Wide.Select(linked > 0, 1, spread * Wide.Sqrt(whole)), units, count);
        loadings.SetScaled(linked * spread, loadings, count);
        return linked;
    }

    // A right-censored cell changes sign, so that every cell has a finite upper bound.
    private void Pass(SubjectBatch batch, int cell)
    {
        (Wide below, Wide above, Wide scale) = (batch.Reach[cell, 0], batch.Reach[cell, 1], 1 / units[cell]);
        WideMask keepsSign = above < double.PositiveInfinity;
        Wide sign = Wide.Select(keepsSign, 1, -1);
        units[cell] *= sign;
        grid.Put(
            places[cell],
            scale * Wide.Select(keepsSign, above - means[cell], below + means[cell]),
            scale * (below + above),
            sign * loadings[cell]
        );
    }

    private void WriteMoments(MarginalState state, int count)
    {
        for (int i = 0; i < count; i++)
        {
            shifts[i] = units[i] * grid.Means.Pick(places[i], grid.Count);
            for (int place = 0; place < grid.Count; place++)
                products[place] = units[i] * grid.Products.Row(place).Pick(places[i], grid.Count);
            Wide first = state.CellMoments[count, i] = state.CellMeans[i] = means[i] + shifts[i];
            for (int j = 0; j <= i; j++)
                state.CellMoments[i, j] = (first * means[j]).Plus(means[i], shifts[j]).Plus(units[j], products.Pick(places[j], grid.Count));
        }
    }
}
