namespace TrajMix.Core;

/// <summary>
/// Makes a class's copy of a batch's A, where its columns change with the parameters: those of transformations that are not linear, and
/// residuals that take the outcomes' place.
/// </summary>
internal static class MovingColumns
{
    public static bool Apply(PackedSubjects subjects) => subjects.FormsResiduals || subjects.Shape.MovesColumns;

    public static void Fill(Likelihood owner, SubjectBatch batch, ClassCoefficients c, WideMatrix A)
    {
        (PackedSubjects subjects, KernelShape shape) = (owner.Subjects, owner.Subjects.Shape);
        A.AsVector().SetScaled(1, batch.A.AsVector(), batch.Visits * shape.Columns);
        for (int i = 0; i < subjects.Transforms.Length; i++)
        {
            (TransformPoints points, TransformTable table) = (subjects.Transforms[i], owner.TransformTables[i]);
            if (points.Outcome.Curve.IsLinear)
                continue;
            Add(batch, points, table.Shifts, A.Column(shape.RandomColumns + points.Outcome.Outcome));
            for (int k = 0; k < table.ShiftSlopes.Length; k++)
                Add(batch, points, table.ShiftSlopes[k], A.Column(shape.TransformColumn(i) + k));
        }
        for (int j = 0; j < shape.Outcomes && subjects.FormsResiduals; j++)
            A.Multiply(c.Residual(j), batch.Visits, 0, A.Column(shape.RandomColumns + j));
    }

    private static void Add(SubjectBatch batch, TransformPoints points, double[] byPoint, WideVector column)
    {
        for (int lane = 0, start = batch.FirstRow; lane < batch.Subjects; start += (int)batch.VisitCount[lane++])
            for (int v = 0, visits = (int)batch.VisitCount[lane]; v < visits; v++)
                column.SetLane(v, lane, column.Lane(v, lane) + points.InCell(byPoint, start + batch.PlaceOf(lane, v)));
    }
}
