using System.Text;

namespace TrajMix.Tests;

/// <summary>Text so long that it is read in blocks, on several threads.</summary>
public class ParallelReadingTests
{
    private const int Rows = 150_000;

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    [InlineData("\r")]
    public void Every_cell_and_line_is_as_typed(string end)
    {
        string?[] Cells(int row) =>
            [
                $"s{row / 7}",
                row % 11 == 0 ? null : $"{row % 1000}.5",
                row > 100_000 && row % 9000 == 0 ? "007" : "7",
                row % 3 == 0 ? $"a, \"b\"{end}{row % 5}" : "plain",
            ];
        var text = new StringBuilder($"id,y,late,note{end}");
        List<int> lines = [];
        for (int row = 0, line = 2; row < Rows; line += (row % 3 == 0 ? 2 : 1) + (row % 1001 == 0 ? 1 : 0), row++)
        {
            string?[] cells = Cells(row);
            text.Append($"{cells[0]},{cells[1] ?? "-99"},{cells[2]},\"{cells[3]!.Replace("\"", "\"\"")}\"{end}");
            text.Append(row % 1001 == 0 ? end : "");
            lines.Add(line);
        }

        foreach (int threads in (int[])[1, 2])
        {
            Dataset data = Read(text.ToString(), threads);
            Assert.Equal(Rows, data.RowCount);
            foreach ((int c, Column column) in data.Columns.Index())
                Assert.True(column.ToTexts().SequenceEqual(Enumerable.Range(0, Rows).Select(row => Cells(row)[c])), column.Name);
            Assert.True(Enumerable.Range(0, Rows).All(row => data.Place(row) == $"line {lines[row]}"));
            Assert.Contains("13,637 cells missing by --missing", data.Notes);
            Assert.Null(data.Options.Threads);
        }
    }

    [Theory]
    [InlineData("1,2,3,4", "line 120002: the row has 4 cells, but the header on line 1 has 3")]
    [InlineData("1,5'10\",3", "line 120002: a double quote is opened and not closed")]
    public void The_first_of_several_faults_is_named(string fault, string message)
    {
        IEnumerable<string> rows =
            Enumerable.Range(0, Rows).Select(row => row >= 120_000 && row % 4000 == 0 ? fault : $"{row},0.125,12.75");
        foreach (int threads in (int[])[1, 2])
            Assert.Contains(message, Assert.Throws<InputException>(() => Read($"id,t,y\n{string.Join('\n', rows)}", threads)).Message);
    }

    [Fact]
    public void A_cell_may_be_longer_than_a_block_but_not_endless()
    {
        static string Table(int lines) => $"id,note\n1,a\n2,\"{new StringBuilder().Insert(0, new string('x', 999) + "\n", lines)}z\"\n3,b";
        Assert.Equal([1, 5_000_001, 1], Read(Table(5000), 2)["note"].ToTexts().Select(note => note!.Length));
        Assert.Contains("line 3: a double quote", Assert.Throws<InputException>(() => Read(Table(17_000), 2)).Message);
    }

    private static Dataset Read(string text, int threads) =>
        Dataset.ReadStream(new MemoryStream(Encoding.UTF8.GetBytes(text)), "long.csv", new() { Missing = ["-99"], Threads = threads });
}
