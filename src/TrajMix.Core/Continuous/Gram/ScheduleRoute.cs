namespace TrajMix.Core;

/// <summary>
/// Damped exponential correlation for subjects on one schedule. R is factored once for them all, so G = W′W with W = L⁻¹A.
/// </summary>
/// <param name="schedule">Its place among <see cref="PackedSubjects.Schedules"/>.</param>
internal sealed class ScheduleRoute(int schedule) : GramRoute
{
    public override bool KeepsRows => true;

    // W; the other two matrices of A's size serve the backward pass.
    public override int SavedLength(int visits, int columns) => visits * columns;

    public override double Cost(int visits, int columns) => visits * columns * ((1.5 * visits) + (2 * columns));

    public override WideVector Prepare(SubjectBatch batch, SubjectRows rows, PackedSubjects packed, WideArena arena) => default;

    public override void Forward(SubjectBatch batch, ClassCoefficients c, ErrorState state)
    {
        ScheduleFactor factor = c.Schedules[schedule];
        int k = state.Subjects.Shape.Columns;
        WideMatrix W = state.Saved.AsMatrix(k);
        RowProducts.MultiplyByLower(factor.Whitener, state.A, batch.Visits, k, W);
        for (int v = batch.Visits - 1; v >= 0 && (batch.Has(v) < 1).Any; v--)
            W.Row(v).SetScaled(batch.Has(v), W.Row(v), k);
        state.FormGram(W, W, batch.Visits);
        state.LogDetR = Wide.Gather(factor.LogDeterminants, batch.VisitCount);
    }

    // With S a parameter's whitened derivative, dG = −W′SW.
    public override void Backward(SubjectBatch batch, ClassCoefficients c, ErrorState state, ErrorAdjoints bar, WideVector psiBar)
    {
        ScheduleFactor factor = c.Schedules[schedule];
        (int s, int live) = (batch.Visits, state.Subjects.Gram.LiveColumns);
        (WideMatrix W, WideMatrix Q, WideMatrix image) = (state.Saved.AsMatrix(state.Subjects.Shape.Columns), state.Scratch, state.F);
        bar.MultiplyByGram(W, s, Q);
        for (int parameter = 0; parameter < factor.Slopes.Length; parameter++)
        {
            RowProducts.MultiplyByLower(factor.Slopes[parameter], W, s, live, image);
            Wide score = bar.LogDetR * Wide.Gather(factor.LogDeterminantSlopes[parameter], batch.VisitCount);
            for (int v = 0; v < s; v++)
                score -= Q.Row(v).Dot(image.Row(v), live);
            psiBar[state.Subjects.Layout.Serial + parameter] += score;
        }
    }
}
