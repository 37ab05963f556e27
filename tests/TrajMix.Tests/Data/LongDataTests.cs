using System.Globalization;
using TrajMix.Core;
using TrajMix.Data;

namespace TrajMix.Tests;

/// <summary>Tables so long that their columns are held compactly, and their designs not at all.</summary>
public class LongDataTests
{
    private const int Visits = 20,
        Subjects = (LazyColumn.ShortLength / Visits) + 500,
        Rows = Subjects * Visits;

    private static readonly ModelSpecification Model = new("y ~ t + (t | id)");

    private static readonly Lazy<Dataset> Long = new(() =>
    {
        var random = new Random(1);
        double[] levels = [.. Enumerable.Range(0, Subjects).Select(i => random.Normal() + (i % 3 == 0 ? 6 : 0))];
        return new(
            Built("id", row => row / Visits),
            Built("t", row => (row % Visits) + (random.Next(10) / 100.0)),
            Built("y", row => Math.Round(levels[row / Visits] + (0.1 * (row % Visits)) + random.Normal(), 4))
        );
    });

    [Fact]
    public void A_chunk_gives_every_bit_back_in_the_fewest_bytes()
    {
        var random = new Random(2);
        (Func<int, double> Value, int Width)[] kinds =
        [
            (i => 1e14 + (i % 255), 1),
            (i => i % 256, 2),
            (i => i == 9 ? double.NaN : i - 500, 2),
            (i => i == 9 ? double.NaN : 1000 * i, 4),
            (i => i == 9 ? double.NaN : Math.Sqrt(i), 8),
            (i => i % 2 == 0 ? double.NaN : -0.25, 1),
            (_ => double.NaN, 1),
            (i => i == 1000 ? 0.001 : i % 60, 2),
            (_ => Math.Round(10 * random.Normal(), 6), 4),
            (i => i * 4_294_967_295.0 / 1023, 8),
            (i => i == 7 ? -0.0 : 1, 8),
            (i => i == 7 ? double.NegativeInfinity : 1, 8),
            (i => i == 7 ? 1e-9 : 9e14, 8),
            (i => 1e300 + i, 8),
            (_ => random.Normal(), 8),
        ];
        foreach ((Func<int, double> value, int width) in kinds)
        {
            double[] values = [.. Enumerable.Range(0, NumberChunk.Length).Select(value)],
                copy = new double[values.Length];
            var chunk = NumberChunk.Of<double>(values);
            Assert.Equal(values.Any(double.IsNaN), chunk.HasNaN);
            chunk.CopyTo<double>(copy);
            Assert.Equal(values.Select(BitConverter.DoubleToInt64Bits), copy.Select(BitConverter.DoubleToInt64Bits));
            Assert.Equal(values, values.Select((_, i) => chunk[i]));
            Assert.Equal(width * values.Length, chunk.Bytes);
        }
    }

    [Fact]
    public void A_long_column_keeps_each_cell_as_it_was_typed()
    {
        static string? Cell(int row) =>
            (row % 1000) switch
            {
                1 => null,
                2 => "1.50",
                3 when row > LazyColumn.ShortLength => "late word",
                _ => (row % 777).ToString(CultureInfo.InvariantCulture),
            };
        Column column = Column.FromText("x", Enumerable.Range(0, Rows).Select(Cell));
        Assert.All(Enumerable.Range(0, Rows / 97), i => Assert.Equal(Cell(97 * i), column.Text(97 * i)));
        Assert.Equal(1_049_003, column.FirstWord);
        Assert.Equal(777 + 2, column.Distinct().FirstRows.Count);
        Assert.Equal(column.Values[Rows - 1], column.Numbers[^1]);
    }

    [Fact]
    public void The_likelihood_is_the_sum_over_two_short_halves_on_any_threads_and_in_any_order()
    {
        Dataset data = Long.Value;
        var options = new FitOptions { Starts = 4, Threads = 2, StandardErrors = StandardErrors.None };
        FittedModel fit = Mixture.Fit(data, Model with { Classes = 2 }, options);
        Assert.True(fit.Converged);
        Assert.Equal(1 / 3.0, fit.Classes[1].Weight, 0.005);

        double Value(Dataset part, int threads) =>
            Mixture.Fit(
                part,
                fit.Specification,
                options with { StartFrom = fit, Starts = 1, MaxIterations = 0, Threads = threads }
            ).LogLikelihood;
        const int Half = Subjects / 2 * Visits;
        Numeric.Relative(
            fit.LogLikelihood,
            Value(data.Select([.. Enumerable.Range(0, Half)]), 2) + Value(data.Select([.. Enumerable.Range(Half, Rows - Half)]), 2),
            1e-12
        );
        int[] shuffled = [.. Enumerable.Range(0, Rows)];
        new Random(3).Shuffle(shuffled);
        Assert.Equal(Value(data, 2), Value(data.Select(shuffled), 1));
    }

    [Theory]
    [InlineData("y ~ t + I(3 * t + 0.1) + (1 | id)", "is determined by")]
    [InlineData("y ~ t + I(0 * t + 0.1) + (1 | id)", "is constant")]
    [InlineData("I(0.3 * t - 7) ~ t + (1 | id)", "reproduce the outcome")]
    public void Rounding_over_many_rows_does_not_hide_a_dependence(string formula, string words) =>
        Assert.Contains(
            words,
            Assert.Throws<InputException>(() => Mixture.Fit(Long.Value, new(formula))).Message,
            StringComparison.Ordinal
        );

    private static Column Built(string name, Func<int, double> value)
    {
        var builder = new ColumnBuilder(name);
        for (int row = 0; row < Rows; row++)
            builder.Add(value(row));
        return builder.Build();
    }
}
