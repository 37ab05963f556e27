using System.Text;
using System.Text.Json;
using TrajMix.Native;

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
    public void A_bad_request_is_refused(string request, string words)
    {
        (Status status, string text) = Ask(request);
        Assert.Contains(words, text, StringComparison.Ordinal);
        Assert.Equal(Status.BadInput, status);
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
        var team = new Core.BlockTeam([null!, null!], 1000, (_, block) => ArgumentOutOfRangeException.ThrowIfGreaterThan(block, 10));
        (Status status, byte[] text) = Entrance.Answer(
            (_, _) =>
            {
                team.RunAllBlocks();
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
        (Status status, byte[] text) = Entrance.Answer(
            (progress, cancellation) => new Commands(new Request(request), Examples.Pbc.Arrange, progress, cancellation).Run(),
            cancels ?? (_ => false)
        );
        return (status, Encoding.UTF8.GetString(text));
    }
}
