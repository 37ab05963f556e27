namespace TrajMix.Core;

/// <summary>
/// Damped exponential correlation for subjects on one schedule. R is factored once for them all, so G = W′W with W = L⁻¹A. A column
/// that depends on the time alone is the same from batch to batch, and is multiplied once in a tile.
/// </summary>
/// <param name="schedule">Its place among <see cref="PackedSubjects.Schedules"/>.</param>
internal sealed class ScheduleRoute(int schedule) : GramRoute
{
    public override bool KeepsRows => true;

    // W; the other two matrices of A's size serve the backward pass.
    public override int SavedLength(int visits, int columns) => visits * columns;

    public override double Cost(int visits, int columns) => visits * columns * ((1.5 * visits) + (2 * columns));

    public override WideVector Prepare(SubjectBatch batch, SubjectRows rows, PackedSubjects packed, WideArena arena) => default;

    public override void Forward(SubjectBatch[] tile, ClassCoefficients c, ErrorState[] states)
    {
        ScheduleFactor factor = c.Schedules[schedule];
        int k = states[0].Subjects.Shape.Columns;
        for (int t = 0; t < tile.Length; t++)
        {
            (SubjectBatch batch, ErrorState state, int s) = (tile[t], states[t], tile[t].Visits);
            state.Meet(batch);
            WideMatrix W = Whitened(state);
            for (int a = 0; a < k; a++)
                if (HasSameVisits(tile, t) && state.A.Column(a).Matches(states[t - 1].A.Column(a), s))
                    W.Column(a).SetScaled(1, Whitened(states[t - 1]).Column(a), s);
                else
                    W.Column(a).SetLowerProduct(factor.Whitener, state.A.Column(a), s);
            for (int v = s - 1; v >= 0 && (batch.Has(v) < 1).Any; v--)
                W.Row(v).SetScaled(batch.Has(v), W.Row(v), k);
            state.FormGram(W, W, s);
            state.LogDetR = Wide.Gather(factor.LogDeterminants, batch.VisitCount);
        }
    }

    // With S a parameter's whitened derivative, dG = −W′SW.
    public override void Backward(SubjectBatch[] tile, ClassCoefficients c, ErrorState[] states, ErrorAdjoints[] bars, ClassAdjoints[] to)
    {
        ScheduleFactor factor = c.Schedules[schedule];
        PackedSubjects subjects = states[0].Subjects;
        for (int t = 0; t < tile.Length; t++)
            bars[t].MultiplyByGram(Whitened(states[t]), tile[t].Visits, states[t].Scratch);
        for (int a = 0; a < subjects.Gram.LiveColumns; a++)
            for (int t = 0, end; t < tile.Length; t = end)
            {
                // The batches that share this column of W share SW too.
                (WideVector column, WideVector image, int s) = (Whitened(states[t]).Column(a), states[t].F.AsVector(), tile[t].Visits);
                for (end = t + 1; end < tile.Length && HasSameVisits(tile, end) && column.Matches(Whitened(states[end]).Column(a), s);)
                    end++;
                for (int parameter = 0; parameter < factor.Slopes.Length; parameter++)
                {
                    image.SetLowerProduct(factor.Slopes[parameter], column, s);
                    for (int own = t; own < end; own++)
                        to[own].Psi[subjects.Layout.Serial + parameter] -= image.Dot(states[own].Scratch.Column(a), s);
                }
            }
        for (int parameter = 0; parameter < factor.Slopes.Length; parameter++)
            for (int t = 0; t < tile.Length; t++)
                to[t].Psi[subjects.Layout.Serial + parameter] +=
                    bars[t].LogDetR * Wide.Gather(factor.LogDeterminantSlopes[parameter], tile[t].VisitCount);
    }

    private static WideMatrix Whitened(ErrorState state) => state.Saved.AsMatrix(state.Subjects.Shape.Columns);

    private static bool HasSameVisits(SubjectBatch[] tile, int t) => t > 0 && tile[t].VisitCounts.Matches(tile[t - 1].VisitCounts, 1);
}
