namespace TrajMix.Core;

/// <summary>
/// Multiplies the density of the observed values by the probability that the censored ones lie within their bounds. N's factor
/// gives their conditional law in all lanes at once. Each subject's integral then spreads its own points across the lanes, unless it is
/// one of the short ones that <see cref="SimplyLinkedCells"/> takes together.
/// </summary>
internal sealed class CensoredCells
{
    private readonly PackedSubjects subjects;
    private readonly TransformTable[] tables;
    private readonly RectangleIntegral integral;
    private readonly SimplyLinkedCells? simple;
    private readonly WideMatrix covariance;
    private readonly WideVector means,
        left;
    private readonly int[] cells;
    private readonly double[] signs,
        movingWidths,
        factor,
        moments;

    public CensoredCells(PackedSubjects subjects, TransformTable[] tables, int classes, WideArena arena)
    {
        (this.subjects, this.tables) = (subjects, tables);
        int most = subjects.MostCensoredCells;
        integral = new RectangleIntegral(most, arena);
        covariance = arena.Matrix(most, most);
        simple = SimplyLinkedCells.MayOccur(subjects.Shape) ? new(most, arena) : null;
        (means, left) = (arena.Vector(most + 1), arena.Vector(classes));
        (cells, signs, movingWidths, moments) = (new int[most], new double[most], new double[most], new double[most]);
        factor = new double[tables.Length > 0 ? most * most : 0];
    }

    /// <summary>Notes, before N is factored, the cells' precision given the random effects and whether it is diagonal.</summary>
    public static void ReadPrecision(SubjectBatch batch, MarginalState state)
    {
        WideMatrix H = state.N.Block(state.Subjects.Shape.RandomEffects);
        Wide links = 0;
        for (int i = 0; i < batch.Censored.Count; i++)
        {
            state.CellPrecisions[i] = H[i, i];
            for (int j = 0; j < i; j++)
                links += H[i, j] * H[i, j] / (H[i, i] * H[j, j]);
        }
        state.CellLinks = links;
    }

    /// <summary>
    /// Adds log P to each class's log(w f), and sets the states' moments. P is at most 1, so once a subject's likeliest class is
    /// done, a class that is already far below it is left out, and a small one gets fewer points, unless each class's own value is needed.
    /// </summary>
    public void Integrate(
        SubjectBatch batch,
        ClassCoefficients[] classes,
        MarginalStage[] marginals,
        WideVector logJoint,
        Precision precision,
        bool needsEachClass
    )
    {
        Wide highest = double.NegativeInfinity,
            likeliest = 0,
            first = double.NegativeInfinity;
        for (int g = 0; g < classes.Length; g++)
        {
            MarginalState state = marginals[g].States[0];
            ClearMoments(state, batch.Censored.Count);
            left[g] = simple?.Integrate(batch, state, precision, ref logJoint[g]) ?? 1;
            (highest, likeliest) = (Wide.Max(highest, logJoint[g]), Wide.Select(logJoint[g] > highest, g, likeliest));
        }
        if (!(left.Sum(classes.Length) > 0).Any)
            return;
        for (int g = 0; g < classes.Length; g++)
        {
            Wide isFirst = Wide.Select(Wide.Abs(likeliest - g) > 0, 0, 1);
            logJoint[g] += Integrate(batch, classes[g], marginals[g].States[0], precision, isFirst * left[g], double.NegativeInfinity);
            first = Wide.Select(isFirst > 0, logJoint[g], first);
        }
        for (int g = 0; g < classes.Length; g++)
        {
            Wide lead = needsEachClass ? double.NegativeInfinity : first - logJoint[g],
                matters = Wide.Select(lead > precision.NegligibleLogShare, 0, Wide.Abs(likeliest - g));
            logJoint[g] += Integrate(batch, classes[g], marginals[g].States[0], precision, matters * left[g], lead);
        }
    }

    // A lane that is not integrated keeps these values.
    private static void ClearMoments(MarginalState state, int count)
    {
        for (int i = 0; i <= count; i++)
            state.CellMoments.Row(i).Clear(i + 1);
        state.CellMoments[count, count] = state.Tau;
        state.CellMeans.Clear(count);
        state.WidthScores.Clear(count);
        state.IntegrationError = 0;
    }

    // Returns log P in the wanted lanes, and 0 in the others. The lead is how far another class lies above this one without its P.
    private Wide Integrate(SubjectBatch batch, ClassCoefficients c, MarginalState state, Precision precision, Wide wanted, Wide lead)
    {
        int count = batch.Censored.Count;
        if (!(wanted > 0).Any)
            return 0;
        ReadConditionalLaw(count, state);
        Wide logProbability = 0,
            error = 0,
            etaScore = 0;
        for (int lane = 0; lane < batch.Subjects; lane++)
        {
            if (wanted[lane] == 0 || !SetRectangle(batch, state, lane))
                continue;
            double eta = c.Eta.Value,
                n = batch.ObservedCount[lane],
                delta = state.Distance[lane];
            bool heavy = subjects.Shape.HeavyTails;
            double shape = heavy ? 0.5 * ((1 / eta) + n) : double.PositiveInfinity,
                log = integral.Integrate(state.Tau[lane], shape, precision, lead[lane]);
            (logProbability, error) = (logProbability.With(lane, log), error.With(lane, integral.Error));
            WriteMoments(state, count, lane);
            WriteWidthScores(state, lane);

            // η moves both log τ̂ = log(1 + ηn) − log(1 + ηδ) and the shape (1/η + n)/2.
            if (heavy)
                etaScore = etaScore.With(
                    lane,
                    (integral.LogTauSlope * ((n / (1 + (eta * n))) - (delta / (1 + (eta * delta)))))
                        - (0.5 * integral.ShapeSlope / (eta * eta))
                );
        }
        state.Tau = state.CellMoments[count, count];
        state.EtaScore += etaScore;
        state.IntegrationError += error;
        return logProbability;
    }

    // The trailing rows of N's factor are the factor of the cells' own precision, with the random effects integrated out.
    private void ReadConditionalLaw(int count, MarginalState state)
    {
        WideMatrix factor = state.N.Block(subjects.Shape.RandomEffects);
        means[count] = 1;
        WideCholesky.BackSubstitute(factor, count + 1, count, means);
        for (int i = 0; i < count; i++)
            covariance.Row(i).SetScaled(1, factor.Row(i), i + 1);
        WideCholesky.Invert(covariance, count, count, state.Scratch);
    }

    // A right-censored cell changes sign, so that every cell has a finite upper bound. Returns false if the lane has none.
    private bool SetRectangle(SubjectBatch batch, MarginalState state, int lane)
    {
        Rectangle rectangle = integral.Rectangle;
        int c = 0;
        for (int cell = 0; cell < batch.Censored.Count; cell++)
        {
            if (batch.Censored.Masks.Lane(cell, lane) == 0)
                continue;
            double below = batch.Reach.Row(cell).Lane(0, lane),
                above = batch.Reach.Row(cell).Lane(1, lane),
                mean = means.Lane(cell, lane);
            movingWidths[c] = 0;
            if (WidthShift(batch, cell, lane) is double shift)
                below = above = 0.5 * (movingWidths[c] = Math.Max(below + above + shift, 0));
            (signs[c], rectangle.Upper[c]) = double.IsFinite(above) ? (1, above - mean) : (-1, below + mean);
            rectangle.Width[c] = Math.Min(below + above, TruncatedNormals.Open);
            rectangle.OwnVariance[c] = 1 / state.CellPrecisions.Lane(cell, lane);
            cells[c++] = cell;
        }

        (rectangle.Count, rectangle.HasFactorForm) = (c, state.HasFactorForm[lane]);
        for (int i = 0; i < c; i++)
            for (int j = 0; j <= i; j++)
                rectangle.Covariance[(i * c) + j] = rectangle.Covariance[(j * c) + i] =
                    signs[i] * signs[j] * covariance.Row(cells[i]).Lane(cells[j], lane);
        return c > 0;
    }

    // What a transformation adds to the cell's width; null unless it is an interval of a transformed outcome.
    private double? WidthShift(SubjectBatch batch, int cell, int lane)
    {
        (int place, int outcome) = batch.Censored.Cells[cell];
        for (int i = 0; i < tables.Length; i++)
            if (
                subjects.Transforms[i].Outcome.Outcome == outcome
                && batch.DataRow(place, lane) is var row
                && subjects.Transforms[i].IsInterval(row)
            )
                return subjects.Transforms[i].InWidth(tables[i].Shifts, row);
        return null;
    }

    // Stretching cell i about its middle gives ∂ log P/∂ log(width) = 1 − E[τ z_i (C⁻¹(z − μ))_i], with C the cells' covariance.
    private void WriteWidthScores(MarginalState state, int lane)
    {
        int c = integral.Rectangle.Count;
        if (!movingWidths.AsSpan(0, c).ContainsAnyExcept(0))
            return;
        integral.Rectangle.Covariance.AsSpan(0, c * c).CopyTo(factor);
        Dense.Cholesky(factor, c);
        for (int i = 0; i < c; i++)
        {
            if (movingWidths[i] == 0)
                continue;
            for (int j = 0; j < c; j++)
                moments[j] =
                    integral.WeightedProducts[(Math.Max(i, j) * c) + Math.Min(i, j)]
                    + (means.Lane(cells[i], lane) * integral.WeightedMeans[j]);
            Dense.Solve(factor, moments.AsSpan(0, c));
            state.WidthScores.SetLane(cells[i], lane, (1 - moments[i]) / movingWidths[i]);
        }
    }

    // The integral's moments are about the conditional mean; the kernels need them about the value that fills the cell.
    private void WriteMoments(MarginalState state, int count, int lane)
    {
        int c = integral.Rectangle.Count;
        WideMatrix Y = state.CellMoments;
        Y.Row(count).SetLane(count, lane, integral.Tau);
        for (int i = 0; i < c; i++)
        {
            double mean = means.Lane(cells[i], lane),
                shift = signs[i] * integral.WeightedMeans[i],
                first = (integral.Tau * mean) + shift;
            state.CellMeans.SetLane(cells[i], lane, mean + (signs[i] * integral.Means[i]));
            Y.Row(count).SetLane(cells[i], lane, first);
            for (int j = 0; j <= i; j++)
                Y.Row(cells[i])
                    .SetLane(
                        cells[j],
                        lane,
                        (first * means.Lane(cells[j], lane))
                            + (signs[j] * ((mean * integral.WeightedMeans[j]) + (signs[i] * integral.WeightedProducts[(i * c) + j])))
                    );
        }
    }
}
