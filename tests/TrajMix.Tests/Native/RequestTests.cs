using System.Text;
using System.Text.Json;
using TrajMix.Requests;

namespace TrajMix.Tests;

public sealed class RequestTests : IDisposable
{
    private const string Fit = """ "command": "fit", "formula": "log(bili) ~ years + (1 | id)" """;

    private readonly Sandbox sandbox = new();

    [Theory]
    [InlineData(""" "classes": 2, "equal": ["random", "residual"], "seed": 9007199254740993 """, "--classes 2 --equal random,residual --seed 9007199254740993")]
    [InlineData(""" "lower-limit": {"bili": 0.5}, "family": "t", "time": null """, "--lower-limit bili=0.5 --family t")]
    [InlineData(""" "group": "died", "baseline": ["age", "albumin"] """, "--group died --baseline age,albumin")]
    public void A_fit_is_the_command_lines(string options, string arguments) =>
        Assert.Equal(
            sandbox.Fit($"pbcseq.csv -f 'log(bili) ~ years + (1 | id)' {arguments}").Reproducible(),
            FittedModel.FromJson(Ask($"{{{Fit}, {options}}}").Text).Reproducible()
        );

    [Theory]
    [InlineData("classify")]
    [InlineData("predict")]
    public void A_table_has_the_command_lines_cells(string command)
    {
        string model = Ask($$"""{{{Fit}}, "classes": 2}""").Text;
        sandbox.Write("model.json", model);
        string[][] rows = [.. sandbox.Run($"{command} @model.json pbcseq.csv").Out.TrimEnd().Split('\n').Select(line => line.Split(','))];
        JsonElement columns = JsonElement.Parse(Ask($$"""{"command": "{{command}}", "model": {{model}}}""").Text).GetProperty("columns");
        foreach ((int c, string name) in rows[0].Index())
            Assert.Equal(
                rows[1..].Select(row => row[c]),
                columns.GetProperty(name).EnumerateArray().Select(cell => cell.ValueKind == JsonValueKind.Null ? "NA" : cell.ToString())
            );
    }

    [Fact]
    public void Relate_gives_the_command_lines_result_with_its_tables_and_text()
    {
        string model = Ask($$"""{{{Fit}}, "classes": 2}""").Text;
        sandbox.Write("model.json", model);
        const string Command = "relate @model.json pbcseq.csv --distal died --predictors age";
        var given = JsonElement.Parse(Ask($$"""{"command": "relate", "model": {{model}}, "distal": "died", "predictors": "age"}""").Text);
        foreach (JsonProperty field in JsonElement.Parse(sandbox.Run($"{Command} --json -").Out).EnumerateObject())
            Assert.True(JsonElement.DeepEquals(field.Value, given.GetProperty(field.Name)), field.Name);
        Assert.Equal(sandbox.Run(Command).Out, given.GetProperty("text").GetString());
        Assert.Equal(
            given.GetProperty("predictors").EnumerateArray().Select(one => one.GetProperty("se").GetDouble()),
            given.GetProperty("tables").GetProperty("predictors").GetProperty("columns").GetProperty("se").Deserialize<double[]>()
        );
    }

    [Theory]
    [InlineData("", "not valid JSON")]
    [InlineData("[1]", "must be a JSON object")]
    [InlineData("{}", "needs a \"command\": fit, select")]
    [InlineData("""{"command": "classify"}""", "needs a \"model\"")]
    [InlineData("""{"command": "classify", "model": {"format": 99}}""", "Upgrade")]
    [InlineData("""{"command": "fit"}""", "formula")]
    [InlineData("""{"command": "info", "classes": 2}""", "no option --classes")]
    [InlineData($$"""{{{Fit}}, "clases": 2}""", "Did you mean '--classes'")]
    [InlineData($$"""{{{Fit}}, "seed": 1, "seed": 2}""", "Duplicate")]
    [InlineData($$"""{{{Fit}}, "time": "\ud800"}""", "not valid JSON")]
    [InlineData($$"""{{{Fit}}, "lower-limit": {"\ud800": 1} }""", "not valid JSON")]
    [InlineData($$"""{{{Fit}}, "lower-limit": {} }""", "empty")]
    [InlineData($$"""{{{Fit}}, "equal": [null]}""", "holds a null")]
    [InlineData($$"""{{{Fit}}, "classes": [[[2]]]}""", "takes one value")]
    [InlineData($$"""{{{Fit}}, "tolerance": 1e999}""", "--tolerance")]
    [InlineData($$"""{{{Fit}}, "ng": 2}""", "no option --ng here. The number of latent classes is --classes.")]
    [InlineData($$"""{{{Fit}}, "REML": false}""", "Every fit is by maximum likelihood")]
    [InlineData($$"""{{{Fit}}, "method": "ML"}""", "Every fit is by maximum likelihood")]
    [InlineData($$"""{{{Fit}}, "groups": "id"}""", "--subject")]
    [InlineData($$"""{{{Fit}}, "classes": [1, 2, 3]}""", "use select")]
    [InlineData("""{"command": "hints", "names": ["starts", "na.action"]}""", "no option --na.action")]
    public void A_bad_request_is_refused(string request, string words)
    {
        (Status status, string text) = Ask(request);
        Assert.Contains(words, text, StringComparison.Ordinal);
        Assert.Equal(Status.BadInput, status);
    }

    [Theory]
    [InlineData(""" "formula": "log(y) ~ AGE * 0.5 + (1 | g:id)" """, "y,age,g,id")]
    [InlineData(""" "formula": ["y ~ `odd name`", "age2 ~ 1"], "subject": "id", "missing": "." """, "y,age2,odd name,id")]
    [InlineData(""" "formula": "y ~ 1", "lower-limit": {"y": "age"}, "baseline": "g,id" """, "y,age,g,id")]
    [InlineData(""" "model": {"specification": {"formulas": ["y ~ 1"], "subject": "id"}, "data": {"read": {"fill": ["g"]}}} """, "y,g,id")]
    [InlineData(""" "formula": "y ~ .^2" """, "y,age,age2,odd name,g,id,fit")]
    [InlineData(""" "formula": "y ~ age{1..2}" """, "y,age,age2,odd name,g,id,fit")]
    [InlineData(""" "formula": "y ~ bs(age, df = {1..2})" """, "y,age")]
    public void The_columns_that_a_request_may_use_are_found(string options, string used)
    {
        string[] names = ["y", "age", "age2", "odd name", "g", "id", "fit"];
        var request = new Request($$"""{"command": "fit", {{options}} }""");
        Assert.Equal(used.Split(','), UsedColumns.Find(request, names).Select(place => names[place]));
    }

    [Fact]
    public void No_option_of_ours_is_taken_for_another_packages()
    {
        string[] ours =
        [
            .. Options.SpecificationOptions.Choices.Keys,
            .. Options.SpecificationOptions.Columns.Keys,
            .. Options.ModelOptions.Search().Keys,
            .. Options.ModelOptions.Alternatives().Keys,
            .. Options.DataOptions.Table().Keys,
        ];
        Assert.Null(Record.Exception(() => Request.RefuseHabits(ours, ours)));
    }

    [Fact]
    public void Progress_is_heard_on_the_callers_thread_and_can_cancel()
    {
        HashSet<int> threads = [];
        bool Cancels(WorkProgress state)
        {
            threads.Add(Environment.CurrentManagedThreadId);
            return state is { Done: > 0, Total: > 1_000_000 };
        }
        Assert.Equal(Status.Cancelled, Ask($$"""{{{Fit}}, "classes": 2, "starts": 1000000, "threads": 1}""", Cancels).Status);
        Assert.Equal([Environment.CurrentManagedThreadId], threads);
    }

    [Fact]
    public void A_fault_on_any_thread_becomes_a_status()
    {
        var team = new Core.BlockTeam(() => null!, 1000, (_, block) => ArgumentOutOfRangeException.ThrowIfGreaterThan(block, 10));
        (Status status, byte[] text) = Work.Answer(
            (_, _) =>
            {
                team.RunAllBlocks(2);
                return [];
            },
            _ => false
        );
        Assert.Equal(Status.Failed, status);
        Assert.Contains(nameof(ArgumentOutOfRangeException), Encoding.UTF8.GetString(text), StringComparison.Ordinal);
    }

    public void Dispose() => sandbox.Dispose();

    private static (Status Status, string Text) Ask(string request, Func<WorkProgress, bool>? cancels = null)
    {
        (Status status, byte[] text) = Work.Answer(
            (progress, cancellation) =>
                new Commands(new Request(request), (options, _) => Examples.Pbc.Arrange(options), progress, cancellation).Run(),
            cancels ?? (_ => false)
        );
        return (status, Encoding.UTF8.GetString(text));
    }
}
