namespace TrajMix.Core;

/// <summary>
/// One worker's copies of a tile's A, in which the columns of the transformations that are not linear are brought up to date.
/// </summary>
internal sealed class MovingColumns(Likelihood owner, WideArena arena)
{
    private readonly PackedSubjects subjects = owner.Subjects;
    private readonly WideMatrix[] copies =
    [
        .. owner.Subjects.Slots.Select(sizes => arena.Matrix(sizes.Rows, owner.Subjects.Shape.Columns)),
    ];

    public WideMatrix this[int slot] => copies[slot];

    public void Fill(SubjectBatch[] tile)
    {
        KernelShape shape = subjects.Shape;
        for (int t = 0; t < tile.Length; t++)
        {
            copies[t].AsVector().SetScaled(1, tile[t].A.AsVector(), tile[t].Visits * shape.Columns);
            for (int i = 0; i < subjects.Transforms.Length; i++)
            {
                (TransformPoints points, TransformTable table) = (subjects.Transforms[i], owner.TransformTables[i]);
                if (points.Outcome.Curve.IsLinear)
                    continue;
                Add(tile[t], points, table.Shifts, copies[t].Column(shape.DesignColumns + points.Outcome.Outcome));
                for (int k = 0; k < table.ShiftSlopes.Length; k++)
                    Add(tile[t], points, table.ShiftSlopes[k], copies[t].Column(shape.TransformColumn(i) + k));
            }
        }
    }

    private static void Add(SubjectBatch batch, TransformPoints points, double[] byPoint, WideVector column)
    {
        for (int lane = 0, row = batch.FirstRow; lane < batch.Subjects; lane++)
            for (int v = 0, visits = (int)batch.VisitCount[lane]; v < visits; v++)
                column.SetLane(v, lane, column.Lane(v, lane) + points.InCell(byPoint, row++));
    }
}
