using System.Text;

namespace TrajMix.Tests;

public sealed class DataTests : IDisposable
{
    private const string Model = "-f 'distance ~ age * sex + (age | subject)'";

    private static readonly string[] Lines = File.ReadAllLines(Examples.PathOf("orthodont.csv"));

    private readonly Sandbox sandbox = new();

    [Fact]
    public void A_time_unit_without_dates_is_noted() =>
        Assert.Contains("--time-unit has no effect", sandbox.Run($"fit orthodont.csv {Model} --time-unit weeks").Out, StringComparison.Ordinal);

    // A large file's lines are counted first, and the count can be right, too high or too low.
    [Theory]
    [InlineData("\n", "")]
    [InlineData("\r\n", "\r\n")]
    [InlineData("\n\n", "\n")]
    [InlineData("\r", "\n\n\n")]
    public void A_large_file_is_read_whole(string lineEnd, string last)
    {
        const int Rows = 120_000;
        string[] lines = ["id,y", .. Enumerable.Range(0, Rows).Select(i => $"{i},{(i == Rows - 5 ? "<50" : $"{i}.25")}")];
        Dataset data = Dataset.Read(sandbox.Write("large.csv", string.Join(lineEnd, lines) + last));
        Assert.Equal(lines[1..], Enumerable.Range(0, data.RowCount).Select(row => $"{data.Columns[0].Text(row)},{data.Columns[1].Text(row)}"));
    }

    [Theory]
    [InlineData(",", "\r\n", "utf-8")]
    [InlineData(";", "\n", "utf-8")]
    [InlineData("\t", "\r\n", "utf-16")]
    [InlineData(" , ", "\r", "utf-8")]
    [InlineData("\",\"", "\n\n", "utf-8")]
    public void Ordinary_forms_of_a_file_give_the_same_fit(string separator, string lineEnd, string encoding)
    {
        string quote = separator[0] == '"' ? "\"" : "";
        File.WriteAllText(
            sandbox.PathOf("data.txt"),
            string.Join(lineEnd, Lines.Select(line => quote + line.Replace(",", separator, StringComparison.Ordinal) + quote)),
            Encoding.GetEncoding(encoding)
        );
        Assert.Equal(sandbox.Fit($"orthodont.csv {Model}").Reproducible(), sandbox.Fit($"@data.txt {Model}").Reproducible());
    }

    [Fact]
    public void Subjects_typed_differently_are_never_merged()
    {
        string[] names = ["7", "007", "7.0", "+7", "7e0", "1.1", "1.10", "12345678901234567890", "12345678901234567891", "0", "-0"];
        (_, List<int> firstRows) = Column.FromText("id", [.. names, .. names]).Distinct();
        Assert.Equal(names, firstRows.Select(Column.FromText("id", names).Text));
    }

    [Fact]
    public void Dropped_rows_are_counted_and_lost_subjects_named()
    {
        Edit(
            (2, "M01,Male,8,NA"),
            (3, "M01,Male,10,"),
            (4, "M01,Male,12,."),
            (5, "M01,Male,14,NaN"),
            (8, "M02,Male,NA,23"),
            (12, ",Male,12,24")
        );
        FittedModel fit = sandbox.Fit($"@data.csv {Model}");
        Assert.Equal((26, 102, 108, 102), (fit.Subjects, fit.Observations, fit.Data.Rows, fit.Data.RowsUsed));
        Assert.Equal(
            [("no value of age", 1), ("no value of distance", 4), ("no value of subject", 1)],
            fit.Data.DroppedRows.Select(rows => (rows.Reason, rows.Count))
        );
        Assert.Equal(["M01"], fit.Data.DroppedSubjects);

        string printed = sandbox.Run($"fit @data.csv {Model}").Out;
        Assert.All((string[])["102 rows (6 more dropped)", "(line 8)", "'M01'"], words =>
            Assert.Contains(words, printed, StringComparison.Ordinal)
        );
        File.WriteAllLines(sandbox.PathOf("clean.csv"), Lines.Where((_, i) => i + 1 is not (2 or 3 or 4 or 5 or 8 or 12)));
        Assert.Equal(sandbox.Fit($"@clean.csv {Model}").LogLikelihood, fit.LogLikelihood);
    }

    [Fact]
    public void A_value_that_lacks_its_own_covariate_is_reported_and_the_row_kept()
    {
        FittedModel fit = sandbox.Fit("pbcseq.csv -f 'log(bili) ~ years + (1 | id)' -f 'albumin ~ platelet + (1 | id)'");
        Assert.Equal((1945, 73), (fit.Data.RowsUsed, fit.Data.MissingValues));
        Assert.True(fit.Warns("unused-values", "73 rows with a value of albumin but none of platelet"));
    }

    [Fact]
    public void Under_ar1_a_row_with_no_outcome_is_still_a_visit()
    {
        Dataset gaps = Examples
            .Oxboys.With("height", (y, row) => row % 7 == 3 ? double.NaN : y)
            .With(Column.FromNumbers("visit", Enumerable.Range(0, 234).Select(row => row % 9.0)));
        var specification = new ModelSpecification("height ~ age + (1 | subject)") { Serial = SerialCorrelation.Ar1, Time = "age" };
        Assert.Equal(
            Mixture.Fit(gaps, specification with { Serial = SerialCorrelation.Car1, Time = "visit" }).LogLikelihood,
            Mixture.Fit(gaps, specification).LogLikelihood,
            1e-6
        );
    }

    [Theory]
    [InlineData("M03,Male,8,twenty", "line 10", "'distance'", "'twenty'")]
    [InlineData("M03,Male,eight,23", "line 10", "'age'", "'eight'", "factor(age)")]
    [InlineData("M03,Male,8,Inf", "line 10", "distance is infinite")]
    [InlineData("M03,Male,8,23,5", "line 10", "5 cells", "header on line 1 has 4")]
    [InlineData("M03,Male,8", "line 10", "3 cells")]
    [InlineData("M03,\"Male,8,23", "line 10", "not closed")]
    public void A_bad_cell_is_named_with_its_line(string row, params string[] words)
    {
        Edit((10, row));
        sandbox.AssertRefused($"fit @data.csv {Model}", ["data.csv", .. words]);
    }

    [Theory]
    [InlineData("ar1")]
    [InlineData("car1")]
    [InlineData("dec")]
    public void Repeated_times_are_refused_under_serial_correlation(string serial)
    {
        Edit((11, "M03,Male,8,22.5"));
        sandbox.AssertRefused($"fit @data.csv {Model} --time age --serial {serial}", "line 11", "line 10", "'M03'", "repeated time");
        Assert.True(sandbox.Fit($"@data.csv {Model} --time age").Converged);
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("subject,sex,age,distance\n", "no data")]
    [InlineData("subject,sex,age,distance,age\nM01,Male,8,26,1\n", "2 columns named 'age'")]
    [InlineData("subject,sex,age,distance\nM01,Male,8,NA\n", "No row is usable")]
    public void A_file_without_usable_data_is_refused(string text, string words)
    {
        sandbox.Write("data.csv", text);
        sandbox.AssertRefused($"fit @data.csv {Model}", words);
    }

    public void Dispose() => sandbox.Dispose();

    private void Edit(params (int Line, string Text)[] edits) =>
        File.WriteAllLines(
            sandbox.PathOf("data.csv"),
            Lines.Select((line, i) => Array.Find(edits, edit => edit.Line == i + 1).Text ?? line)
        );
}
