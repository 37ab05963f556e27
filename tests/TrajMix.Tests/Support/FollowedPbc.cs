using System.Text.Json.Nodes;

namespace TrajMix.Tests;

/// <summary>The PBC data with a made-up end of follow-up, and a way to run the command line on any data set.</summary>
internal static class FollowedPbc
{
    /// <summary>Follow-up stops half a year after the last visit. The deaths of every third patient count as a second cause.</summary>
    public static Dataset Data { get; } = Build();

    /// <summary>Changes one column in the rows of the subjects chosen by their id.</summary>
    public static Dataset WithFor(this Dataset data, string name, Func<double, bool> chosen, double value) =>
        data.With(name, (old, row) => chosen(data.Values("id")[row]) ? value : old);

    public static Dataset Shuffled(this Dataset data)
    {
        int[] order = [.. Enumerable.Range(0, data.RowCount)];
        new Random(1).Shuffle(order);
        return data.Rows(order);
    }

    /// <summary>Each subject as many times as its column w says, under new names.</summary>
    public static Dataset Repeated(this Dataset data)
    {
        (int Row, int Copy)[] rows = [.. data.Values("w").SelectMany((w, row) => Enumerable.Range(0, (int)w).Select(copy => (row, copy)))];
        return data.Rows(rows.Select(each => each.Row)).With("id", (id, place) => id + (1000 * rows[place].Copy));
    }

    /// <summary>Writes the data, and gives the word that names them in a command.</summary>
    public static string Holding(this Sandbox sandbox, Dataset data)
    {
        string Line(int row) => string.Join(',', data.Columns.Select(column => column.Text(row) ?? "NA"));
        string header = string.Join(',', data.Columns.Select(column => column.Name));
        File.WriteAllLines(sandbox.PathOf("data.csv"), Enumerable.Range(0, data.RowCount).Select(Line).Prepend(header));
        return "@data.csv";
    }

    public static FittedModel Fit(this Sandbox sandbox, Dataset data, string options) => sandbox.Fit($"{sandbox.Holding(data)} {options}");

    public static (FittedModel[] Models, int Best) Select(this Sandbox sandbox, Dataset data, string options)
    {
        CommandResult result = sandbox.Run($"select {sandbox.Holding(data)} {options} --se none --json -");
        Assert.True(result.Status == 0, result.Error);
        JsonNode json = JsonNode.Parse(result.Out)!;
        return ([.. json["models"]!.AsArray().Select(model => FittedModel.FromJson(model!.ToJsonString()))], (int)json["best"]!);
    }

    private static Dataset Build()
    {
        (double[] ids, double[] died) = (Examples.Pbc.Values("id"), Examples.Pbc.Values("died"));
        ILookup<double, double> visits = ids.Zip(Examples.Pbc.Values("years")).ToLookup(pair => pair.First, pair => pair.Second);
        return Examples.Pbc.With(
            Column.FromNumbers("stop", ids.Select(id => visits[id].Max() + 0.5)),
            Column.FromNumbers("entry", ids.Select(id => id % 5 * 0.1)),
            Column.FromNumbers("cause", ids.Zip(died, (id, status) => status * (id % 3 == 0 ? 2 : 1))),
            Column.FromNumbers("w", ids.Select(id => id % 4))
        );
    }
}
