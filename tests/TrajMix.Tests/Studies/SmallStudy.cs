namespace TrajMix.Tests;

/// <summary>A study that runs in a moment, with two scenarios, a model and a grid.</summary>
internal static class SmallStudy
{
    public const string Text = """
        title = "Small"
        seed = 3
        replicates = 6

        [scenarios]
        n = [24, 48]

        [design]
        subjects = "$n"
        times = [0, 1, 2, 3]

        [truth]
        formula = "y ~ time + (1 | id)"
        random = 1
        residual = 0.5
        class = [{ weight = 0.4, fixed = [0, 1] }, { weight = 0.6, fixed = [1, -1] }]

        [[model]]
        name = "true"
        starts = 2

        [[model]]
        name = "grid"
        classes = "1..3"
        equal = "random,residual"
        starts = 2
        se = "none"

        """;

    /// <summary>The text of a folder's two tables.</summary>
    public static (string Replicates, string Summary) Tables(this Sandbox sandbox, string folder) =>
        (File.ReadAllText(sandbox.PathOf($"{folder}/replicates.csv")), File.ReadAllText(sandbox.PathOf($"{folder}/summary.csv")));

    public static SummaryRow Row(this StudySummary summary, string model, string parameter, string measure) =>
        summary.Rows.Last(row => (row.Model, row.Parameter, row.Measure) == (model, parameter, measure));
}
