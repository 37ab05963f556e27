using System.Globalization;

namespace TrajMix.Tests;

public sealed class CensoringInputTests : IDisposable
{
    private const string Side = "~ age + (1 | subject)";

    private readonly Sandbox sandbox = new();

    public CensoringInputTests()
    {
        // Values are censored at 21 and at 28, and that is said in every way.
        static string Row(string line)
        {
            double y = double.Parse(line.Split(',')[3], CultureInfo.InvariantCulture);
            string exact = line.Split(',')[3];
            return line
                + (
                    y <= 21 ? ",21,left,<21,,21,TRUE"
                    : y >= 28 ? ",28,Right,> 28,28,NA,FALSE"
                    : $",{exact},none,{exact},{exact},{exact},false"
                )
                + ",21";
        }
        File.WriteAllLines(
            sandbox.PathOf("d.csv"),
            File.ReadLines(Examples.PathOf("orthodont.csv"))
                .Select((line, i) => i == 0 ? line + ",y,flag,typed,lo,hi,below,floor" : Row(line))
        );
    }

    [Theory]
    [InlineData($"'log(y) {Side}' --censored flag")]
    [InlineData($"'log(y) {Side}' --censored y=below --upper-limit y=28")]
    [InlineData($"'log(typed) {Side}'")]
    [InlineData($"'log(distance) {Side}' --lower-limit floor --upper-limit 28")]
    [InlineData($"'log(interval(lo, hi)) {Side}'")]
    [InlineData($"'interval(log(lo), log(hi)) {Side}'")]
    public void Every_way_of_saying_it_gives_the_same_fit(string model)
    {
        FittedModel expected = sandbox.Fit($"@d.csv -f 'log(distance) {Side}' --lower-limit 21 --upper-limit 28"),
            fit = sandbox.Fit($"@d.csv -f {model}");
        Assert.Equal(expected.LogLikelihood, fit.LogLikelihood);
        Assert.Equal(
            (16, 12, 0, 108),
            (fit.Censoring!.Counts[0].Left, fit.Censoring.Counts[0].Right, fit.Censoring.Counts[0].Interval, fit.Observations)
        );

        // Drawn data say it in the same way, and keep the limits.
        sandbox.Write("model.json", fit.ToJson());
        sandbox.Write("drawn.csv", sandbox.Run("simulate @model.json --like @d.csv --seed 2").Out);
        RowPrediction[] rows = [.. new Predictions(fit, Dataset.Read(sandbox.PathOf("drawn.csv"))).Rows];
        Assert.Contains(rows, row => row.Kind != ValueKind.Exact);
        Assert.All(rows, row => Assert.Equal(
                row.Kind switch
                {
                    ValueKind.Left => 21,
                    ValueKind.Right => 28,
                    _ => Math.Clamp(Math.Exp(row.Observed!.Value), 21, 28),
                },
                Math.Exp(row.Observed!.Value),
                1e-9
            ));
        Assert.Equal([ValueKind.Exact, ValueKind.Left, ValueKind.Right], rows.Select(row => row.Kind).Distinct().Order());
    }

    [Fact]
    public void An_exact_value_is_drawn_as_one_under_two_transformed_bounds()
    {
        sandbox.Write("model.json", sandbox.Fit($"@d.csv -f 'interval(log(lo), log(hi)) {Side}'").ToJson());
        for (int seed = 1; seed <= 10; seed++)
        {
            sandbox.Write("drawn.csv", sandbox.Run($"simulate @model.json --like @d.csv --seed {seed}").Out);
            var drawn = Dataset.Read(sandbox.PathOf("drawn.csv"));
            var ends = drawn["lo"].ToTexts().Zip(drawn["hi"].ToTexts()).Where(pair => pair is (not null, not null)).ToList();
            Assert.NotEmpty(ends);
            Assert.All(ends, pair => Assert.Equal(pair.First, pair.Second));
        }
    }

    [Fact]
    public void A_decreasing_transform_swaps_the_sides()
    {
        FittedModel rising = sandbox.Fit($"@d.csv -f 'log(typed) {Side}'"),
            falling = sandbox.Fit($"@d.csv -f 'log(1/typed) {Side}'");
        Assert.Equal(rising.LogLikelihood, falling.LogLikelihood, 1e-6);
        Assert.Equal(-rising.Classes[0].Term("age").Estimate, falling.Classes[0].Term("age").Estimate, 1e-6);
        Assert.Contains(
            "log(1/typed): 12 left-, 16 right- and 0 interval-censored",
            sandbox.Run($"fit @d.csv -f 'log(1/typed) {Side}'").Out,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Each_outcome_has_its_own_limit_and_a_zero_below_it_needs_no_logarithm()
    {
        Dataset data = Examples.Pbc.With("bili", (y, _) => y <= 0.4 ? 0 : y);
        FittedModel fit = Mixture.Fit(
            data,
            new("cbind(log(bili), albumin) ~ years + (1 | id)") { LowerLimit = ["bili=0.4"], UpperLimit = ["albumin=4.5"] }
        );
        Assert.Equal(
            [
                new("log(bili)", data.Values("bili").Count(y => y == 0), 0, 0),
                new CensoredCounts("albumin", 0, data.Values("albumin").Count(y => y >= 4.5), 0),
            ],
            fit.Censoring!.Counts
        );
    }

    [Theory]
    [InlineData($"'y {Side}' --censored sex", "line 2", "unknown flag 'Male'", "left")]
    [InlineData($"'y {Side}' --censored age", "unknown flag '8'")]
    [InlineData($"'y {Side}' --censored flg", "Did you mean 'flag'?")]
    [InlineData($"'y {Side}' --censored z=flag", "not an outcome's column")]
    [InlineData($"'typed {Side}' --censored below", "typed with >")]
    [InlineData($"'interval(y, age) {Side}'", "line 2", "above the upper bound")]
    [InlineData($"'interval(lo, hi) {Side}' --lower-limit 3", "already gives the bounds")]
    [InlineData($"'y {Side}' --lower-limit 25 --upper-limit 22", "not below its upper limit")]
    [InlineData($"'y {Side}' --lower-limit 40", "censored everywhere")]
    [InlineData($"'y {Side}' --lower-limit low", "a number or a column")]
    [InlineData($"'sin(typed) {Side}'", "monotone")]
    [InlineData("'y ~ typed + (1 | subject)'", "must hold numbers")]
    [InlineData($"'typed {Side}' --accuracy 9", "from 1 to 4")]
    public void Bad_censoring_is_refused(string model, params string[] words) => sandbox.AssertRefused($"fit @d.csv -f {model}", words);

    public void Dispose() => sandbox.Dispose();
}
