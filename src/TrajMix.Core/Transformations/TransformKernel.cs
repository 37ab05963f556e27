namespace TrajMix.Core;

/// <summary>
/// What transformations add beyond their columns of A: the Jacobian, and the score of the intervals' widths. The Jacobian is the same in
/// every class, so it stays out of the log-joint, and is summed over the distinct values unless each subject's own score is wanted.
/// </summary>
internal sealed class TransformKernel(Likelihood owner, ContinuousKernel continuous, WideArena arena) : ComponentKernel
{
    private readonly PackedSubjects subjects = owner.Subjects;
    private readonly WideVector coefficientBars = arena.Vector(owner.Subjects.Shape.Transforms.Max(own => own.Curve.Coefficients));
    private bool bySubject;

    /// <summary>
    /// Adds the Jacobian to an evaluation's sums. Its score goes to the first class, since the classes share its parameters.
    /// </summary>
    public static void AddJacobian(Likelihood owner, Outputs outputs, Span<double> sums)
    {
        for (int i = 0; i < owner.TransformTables.Length; i++)
        {
            (TransformPoints points, TransformTable table) = (owner.Subjects.Transforms[i], owner.TransformTables[i]);
            sums[SumsLayout.Value] += points.Total(table.LogJacobians);
            if (!outputs.Has(Outputs.Score) || outputs.Has(Outputs.ScoreProducts))
                continue;
            Span<double> score = sums[owner.Sums.Totals][owner.Subjects.Layout.Transform(i)..];
            for (int k = 0; k < table.LogJacobianSlopes.Length; k++)
            {
                double total = points.Total(table.LogJacobianSlopes[k]);
                for (int p = 0; p < points.Outcome.Curve.Parameters; p++)
                    score[p] += total * owner.Classes[0].Transformations[i].Slopes(p)[k];
            }
        }
    }

    public override void Begin(Outputs outputs) => bySubject = outputs.Has(Outputs.ScoreProducts);

    public override void Forward(SubjectBatch[] tile, ClassCoefficients[] at, WideMatrix logJoint) { }

    public override void Backward(SubjectBatch[] tile, int g, WideVector shares, ClassAdjoints[] bars)
    {
        for (int i = 0; i < subjects.Transforms.Length; i++)
        {
            (TransformCoefficients own, int first) = (owner.Classes[g].Transformations[i], subjects.Layout.Transform(i));
            for (int t = 0; t < tile.Length && bySubject && g == 0; t++)
            {
                SumJacobianSlopes(tile[t], i);
                own.AddScore(tile[t].Weight, coefficientBars, bars[t].Psi.From(first));
            }
            if (tile[0].Censored.Count == 0)
                continue;
            SumWidthSlopes(tile[0], i, continuous.State(g, 0).WidthScores);
            own.AddScore(shares[0], coefficientBars, bars[0].Psi.From(first));
        }
    }

    private void SumJacobianSlopes(SubjectBatch batch, int i)
    {
        double[][] slopes = owner.TransformTables[i].LogJacobianSlopes;
        coefficientBars.Clear(slopes.Length);
        for (int lane = 0, row = batch.FirstRow; lane < batch.Subjects; row += (int)batch.VisitCount[lane++])
            for (int k = 0; k < slopes.Length; k++)
            {
                double sum = 0;
                foreach (int place in subjects.Transforms[i].ExactPlaces.AsSpan(row, (int)batch.VisitCount[lane]))
                    sum += place < 0 ? 0 : slopes[k][place];
                coefficientBars.SetLane(k, lane, sum);
            }
    }

    private void SumWidthSlopes(SubjectBatch batch, int i, WideVector widthScores)
    {
        (TransformPoints points, double[][] slopes) = (subjects.Transforms[i], owner.TransformTables[i].ShiftSlopes);
        coefficientBars.Clear(slopes.Length);
        for (int cell = 0; cell < batch.Censored.Count; cell++)
            for (int lane = 0; lane < batch.Subjects && batch.Censored.Cells[cell].Outcome == points.Outcome.Outcome; lane++)
            {
                (double score, int row) = (widthScores.Lane(cell, lane), batch.DataRow(batch.Censored.Cells[cell].Row, lane));
                for (int k = 0; k < slopes.Length && score != 0; k++)
                    coefficientBars.SetLane(k, lane, coefficientBars.Lane(k, lane) + (score * points.InWidth(slopes[k], row)));
            }
    }
}
