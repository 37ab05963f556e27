using TrajMix.Core;
using TrajMix.Parameters;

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

    [Theory]
    [InlineData(SerialCorrelation.None)]
    [InlineData(SerialCorrelation.Ar1)]
    public void Many_subjects_with_a_wide_design_are_packed_as_rows(SerialCorrelation serial)
    {
        // Their cross-products would take 17 GB or more. All the columns share one array, so that the test needs little else.
        const int Subjects = 17_400,
            Columns = 499;
        double[] ones = [.. Enumerable.Repeat(1.0, Subjects)];
        var rows = new SubjectRows
        {
            Starts = [.. Enumerable.Range(0, Subjects + 1)],
            Columns = (double[][])[.. Enumerable.Repeat(ones, Columns + 1)],
            Reach = [null],
            Times = ones,
            Membership = [ones],
            Weights = ones,
        };
        long before = GC.GetAllocatedBytesForCurrentThread();
        var packed = new PackedSubjects(rows, new KernelShape(1, Columns, 1, 1, new((SerialKind)serial), 0, 1, HeavyTails: false));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 200_000_000);
        Assert.All(packed.Tiles, tile => Assert.True(tile[0].Route.KeepsRows));
    }

    [Theory]
    [InlineData(1_000_000, 10, 5, true)]
    [InlineData(17_400, 500, 3, false)]
    [InlineData(17_400, 500, 200, true)]
    [InlineData(200_000, 500, 200, false)]
    public void Cross_products_are_stored_unless_they_are_too_large(int subjects, int columns, int visits, bool stored) =>
        Assert.Equal(stored, GramStorage.Pays(SerialKind.None, columns, subjects, subjects * visits));

    [Fact]
    public void A_buffer_whose_length_is_past_an_int_is_a_lack_of_memory() =>
        Assert.ThrowsAny<OutOfMemoryException>(() => new WideArena().Matrix(70_000, 70_000));

    [Fact]
    public void Too_many_values_are_refused()
    {
        Limits.CheckValues(40_000_000, 50);
        Assert.Contains("2,000,000,000 values", Assert.Throws<InputException>(() => Limits.CheckValues(90_000_000, 50)).Message);
    }

    [Theory]
    [InlineData(50, 19, 1)]
    [InlineData(20, 10, 150)]
    public void Outcomes_with_too_many_different_terms_are_refused(int outcomes, int terms, int masses)
    {
        var random = new Random(1);
        Column Noise(string name) => Column.FromNumbers(name, Enumerable.Range(0, 400).Select(_ => random.Normal()).ToArray());
        string[][] names = [.. Enumerable.Range(0, outcomes).Select(j => Enumerable.Range(0, terms).Select(k => $"x{j}_{k}").ToArray())];
        Dataset data = Examples
            .Simulate(200, _ => [0, 0])
            .With([.. names.SelectMany((own, j) => own.Append($"y{j}")).Select(Noise)]);
        var specification = new ModelSpecification(names.Select((own, j) => $"y{j} ~ {string.Join(" + ", own)} + (1 | id)"))
        {
            Effects = RandomEffects.Npml,
            Masses = masses,
        };
        Assert.Contains("(outcomes × columns)²", Assert.Throws<InputException>(() => Mixture.Fit(data, specification)).Message);
    }

    // A prediction's θ is every class's whole ψ. Here that has over 46,341 entries, whose square is past an int.
    [Fact]
    public void A_prediction_needs_no_matrix_over_its_parameters()
    {
        const int Classes = 200;
        Dataset data = Examples.Simulate(300, i => new Random(i).Series(2, 0)).With(
            Column.FromText("site", Enumerable.Range(0, 600).Select(row => $"s{row % 240}"))
        );
        ParameterMap map = Examples.Map(data, new("y ~ site") { Subject = "id" });
        int length = Classes * map.Problem.Layout.Length;
        Assert.True(length > 46_341);
        var identity = AffineMap.Identity(length);
        PackedSubjects few = new Estimation.SubjectSample(map.Problem, threads: 1).Take(8).Subjects;
        Assert.Equal(
            new Likelihood(few, map.Matrix, sharesErrors: false, 1, default).Evaluate(new double[map.Count], Outputs.ValueOnly),
            new Likelihood(few, identity, sharesErrors: false, 1, default).Evaluate(new double[length], Outputs.Conditionals),
            1e-9
        );
    }
}
