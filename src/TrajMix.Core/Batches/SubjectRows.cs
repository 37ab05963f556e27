namespace TrajMix.Core;

/// <summary>The data as plain columns, with each subject's rows together and in time order.</summary>
internal sealed record SubjectRows
{
    /// <summary>
    /// Subject i has the rows from Starts[i] up to Starts[i + 1]. Similar counts should be neighbours, to keep padding small.
    /// </summary>
    public required int[] Starts { get; init; }

    /// <summary>What A is made of: the design, then the continuous outcomes. An outcome is NaN where it was not observed.</summary>
    public required LazyTable Columns { get; init; }

    /// <summary>
    /// By outcome and then row: how far a censored value may lie below and above the one in <see cref="Columns"/>, which is infinite on
    /// an open side. Both are 0 for an exact value. Null for an outcome that has no censored value.
    /// </summary>
    public required IReadOnlyList<(double Below, double Above)[]?> Reach { get; init; }

    /// <summary>Each row's time, or its visit number under ar1. Empty with no serial correlation.</summary>
    public double[] Times { get; init; } = [];

    /// <summary>The covariates of log W, by row.</summary>
    public double[][] Variance { get; init; } = [];

    public DiscreteRows[] Discrete { get; init; } = [];

    /// <summary>The covariates of the logit of an extra zero, by row.</summary>
    public double[][] Inflation { get; init; } = [];

    /// <summary>For each of the shape's transformations.</summary>
    public TransformRows[] Transformed { get; init; } = [];

    public EventRows? Event { get; init; }

    /// <summary>The covariates of class membership, by subject.</summary>
    public required double[][] Membership { get; init; }

    public required double[] Weights { get; init; }

    /// <summary>Each subject's known class, or −1; null if none is known.</summary>
    public int[]? Labels { get; init; }

    public bool HasReach => Reach.Any(static reach => reach is not null);

    public int Subjects => Starts.Length - 1;

    /// <summary>These subjects alone, in the given order.</summary>
    public SubjectRows Select(int[] subjects, int threads)
    {
        int[] starts = new int[subjects.Length + 1];
        for (int i = 0; i < subjects.Length; i++)
            starts[i + 1] = starts[i] + Visits(subjects[i]);
        int[] rows = new int[starts[^1]];
        double[][] columns = Columns.Scratch(rows.Length);
        Workers.OnPieces(subjects.Length, 1024, threads, (first, end) =>
        {
            for (int i = first; i < end; i++)
            {
                Columns.CopyTo(Starts[subjects[i]], Visits(subjects[i]), columns, starts[i]);
                for (int row = starts[i]; row < starts[i + 1]; row++)
                    rows[row] = Starts[subjects[i]] + row - starts[i];
            }
        });
        return new SubjectRows
        {
            Starts = starts,
            Columns = columns,
            Reach = [.. Reach.Select(reach => reach is null ? null : Array.ConvertAll(rows, row => reach[row]))],
            Times = Times.Length == 0 ? [] : Dense.Gather(Times, rows),
            Variance = Array.ConvertAll(Variance, column => Dense.Gather(column, rows)),
            Discrete = Array.ConvertAll(Discrete, outcome => outcome.Select(rows)),
            Inflation = Array.ConvertAll(Inflation, column => Dense.Gather(column, rows)),
            Transformed = Array.ConvertAll(Transformed, outcome => outcome.Select(rows)),
            Event = Event?.Select(subjects),
            Membership = Array.ConvertAll(Membership, column => Dense.Gather(column, subjects)),
            Weights = Dense.Gather(Weights, subjects),
            Labels = Labels is null ? null : Array.ConvertAll(subjects, subject => Labels[subject]),
        };
    }

    public bool IsCensored(int row, int outcome) => Reach[outcome] is { } reach && reach[row] != (0, 0);

    public int Visits(int subject) => Starts[subject + 1] - Starts[subject];
}
