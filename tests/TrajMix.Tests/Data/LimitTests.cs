namespace TrajMix.Tests;

public class LimitTests
{
    private static readonly Dataset Long = Examples.Simulate(2, i => new Random(i).Series(2001, 0));

    public static TheoryData<string, string> Refusals =>
        new()
        {
            { "classes", "--classes is 201, and the limit is 200" },
            { "random terms", "random terms, and the limit is 50" },
            { "parameters", "parameters, and the limit is 5000" },
            { "dec", "2,001 visits, and the limit under --serial dec is 2000" },
            { "censored", "more than 500 censored values" },
            { "length", "more than 20,000 characters" },
            { "nesting", "nested more than 50 deep" },
        };

    [Theory]
    [MemberData(nameof(Refusals))]
    public void Work_past_a_limit_is_refused_before_it_starts(string limit, string words)
    {
        var plain = new ModelSpecification("y ~ t") { Subject = "id", Time = "t" };
        (Dataset data, ModelSpecification specification) = limit switch
        {
            "classes" => (Examples.Pbc, new(Examples.Bilirubin) { Classes = 201 }),
            "random terms" => (Examples.Pbc.With("day", (day, _) => day % 60), new("bili ~ (factor(day) | id)")),
            "parameters" => (Examples.Pbc.With("day", (day, _) => day % 40), new("bili ~ factor(day) + (1 | id)") { Classes = 150 }),
            "dec" => (Long, plain with { Serial = SerialCorrelation.Dec }),
            "censored" => (Long, plain with { LowerLimit = ["0"] }),
            "length" => (Long, plain with { Formulas = ["y ~ t" + new string(' ', 20_000)] }),
            _ => (Long, plain with { Formulas = [$"y ~ {new string('(', 60)}t{new string(')', 60)}"] }),
        };
        Assert.Contains(words, Assert.Throws<InputException>(() => Mixture.Fit(data, specification)).Message, StringComparison.Ordinal);
    }
}
