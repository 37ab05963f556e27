namespace TrajMix.Core;

/// <summary>Visit times, and covariates of the variance, that many subjects follow from the first visit until they leave.</summary>
internal sealed class Schedule
{
    // Factoring for a schedule costs about as much as one batch does alone.
    private const int LeastBatches = 3;

    private readonly int firstRow;
    private readonly SubjectRows rows;

    private Schedule(SubjectRows rows, int subject) => (this.rows, firstRow, Visits) = (rows, rows.Starts[subject], rows.Visits(subject));

    public int Visits { get; }

    public ReadOnlySpan<double> Times => rows.Times.AsSpan(firstRow, Visits);

    /// <summary>For each batch, the schedule of all its subjects if enough neighbouring batches have it too; otherwise null.</summary>
    public static Schedule?[] Find(SubjectRows rows)
    {
        var found = new Schedule?[(rows.Subjects + Wide.Lanes - 1) / Wide.Lanes];
        for (int first = 0, end; first < found.Length; first = Math.Max(end, first + 1))
        {
            var schedule = new Schedule(rows, first * Wide.Lanes);
            for (end = first; end < found.Length && schedule.Serves(end);)
                end++;
            if (end - first >= LeastBatches)
                found.AsSpan(first..end).Fill(schedule);
        }
        return found;
    }

    public ReadOnlySpan<double> Variance(int column) => rows.Variance[column].AsSpan(firstRow, Visits);

    private bool Serves(int batch)
    {
        for (int subject = batch * Wide.Lanes; subject < Math.Min(rows.Subjects, (batch + 1) * Wide.Lanes); subject++)
        {
            Range own = rows.Starts[subject]..rows.Starts[subject + 1];
            if (!Times.StartsWith(rows.Times.AsSpan(own)))
                return false;
            for (int column = 0; column < rows.Variance.Length; column++)
                if (!Variance(column).StartsWith(rows.Variance[column].AsSpan(own)))
                    return false;
        }
        return true;
    }
}
