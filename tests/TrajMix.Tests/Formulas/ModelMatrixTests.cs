using System.Text.Json.Nodes;
using TrajMix.Formulas;

namespace TrajMix.Tests;

/// <summary>Compares with what R gave for the same formulas; model-matrices.R makes the file.</summary>
public class ModelMatrixTests
{
    private static readonly JsonNode FromR = JsonNode.Parse(File.ReadAllText(Examples.PathOf("model-matrices.json")))!;

    private static readonly Dataset Data = new(
        FromR["data"]!.AsObject().Select(column => Column.FromText(column.Key, column.Value!.AsArray().Select(cell => (string?)cell)))
    );

    public static TheoryData<string> Formulas => [.. FromR["matrices"]!.AsObject().Select(entry => entry.Key)];

    [Theory]
    [MemberData(nameof(Formulas))]
    public void Columns_and_names_are_those_of_R(string formula)
    {
        JsonObject expected = FromR["matrices"]![formula]!.AsObject();
        List<DesignColumn> columns = Build(formula, new Evaluator(Data));
        Assert.Equal(expected.Select(column => column.Key), columns.Select(column => column.Name));
        foreach (DesignColumn column in columns)
            foreach ((JsonNode? cell, double value) in expected[column.Name]!.AsArray().Zip(column.Values))
                Numeric.Close((double)cell!, value, 1e-10, column.Name);
    }

    [Theory]
    [MemberData(nameof(Formulas))]
    public void Saved_encodings_give_one_row_the_values_it_had_in_the_full_data(string formula)
    {
        var evaluator = new Evaluator(Data);
        List<DesignColumn> all = Build(formula, evaluator),
            one = Build(formula, new Evaluator(Data.Rows([5]), evaluator.Encodings));
        Assert.Equal(all.Select(column => (column.Name, column.Values[5])), one.Select(column => (column.Name, column.Values[0])));
    }

    [Theory]
    [InlineData("bs(x, df = 1)", "bs(x, degree = 1)")]
    [InlineData("bs(x, df = 2)", "bs(x, degree = 2)")]
    public void A_spline_with_few_degrees_of_freedom_lowers_its_degree(string formula, string same) =>
        Assert.Equal(
            Build(same, new Evaluator(Data)).Select(column => column.Values),
            Build(formula, new Evaluator(Data)).Select(column => column.Values)
        );

    [Fact]
    public void Levels_sort_alphabetically_whatever_their_case_unless_an_order_is_given()
    {
        string[] cells = ["Treated", "control", "Écarté", "placebo"];
        IEnumerable<string> Names(Column column) => Build("g", new Evaluator(new Dataset(column))).Skip(1).Select(each => each.Name);
        Assert.Equal(["gplacebo", "gTreated", "gÉcarté"], Names(Column.FromText("g", cells)));
        Assert.Equal(["gcontrol", "gÉcarté", "gplacebo"], Names(Column.FromFactor("g", cells, [.. cells, "unused"])));
    }

    private static List<DesignColumn> Build(string formula, Evaluator evaluator) =>
        new DesignBuilder(evaluator, [.. Enumerable.Range(0, evaluator.Data.RowCount)]).Build(
            new TermList(Parser.Parse(formula, "the formula"))
        );
}
