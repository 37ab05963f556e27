using TrajMix.Core;

namespace TrajMix.Tests;

[Trait("Category", "Kernels")]
public class WideMathTests
{
    [Fact]
    public void Exp_and_log_are_within_two_units_in_the_last_place()
    {
        var random = new Random(1);
        static void Check(double expected, double actual) =>
            Assert.Equal(expected, actual, 2 * (Math.BitIncrement(Math.Abs(expected)) - Math.Abs(expected)));
        for (int i = 0; i < 100_000; i++)
        {
            double x = ((1008 * random.NextDouble()) - 299) * Math.Pow(10, -random.Next(8));
            Check(Math.Exp(x), Wide.Exp(x)[i % 8]);
            Check(Math.Log(Math.Exp(x)), Wide.Log(Math.Exp(x))[i % 8]);
        }
    }

    // A stretch has more lanes under AVX-512, so where it ends must change no bit.
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(16)]
    [InlineData(17)]
    [InlineData(70)]
    public void Loops_give_the_bits_of_single_values(int count)
    {
        var random = new Random(count);
        var arena = new WideArena();
        (WideVector values, WideVector powers, WideVector sums) = (arena.Vector(count), arena.Vector(count), arena.Vector(count));
        for (int i = 0; i < count; i++)
            (values[i], sums[i]) = (i < 3 ? 2 : Wide.Indices + (800 * (random.NextDouble() - (i > 60 ? 0.5 : 0))), i);
        WideMath.Exps(0.9, values, powers, count);
        WideMath.AddLogs(values, sums, count);
        for (int i = 0; i < count; i++)
        {
            Assert.Equal(Wide.Exp(0.9 * values[i]).Vector, powers[i].Vector);
            Assert.Equal((i + Wide.Log(values[i])).Vector, sums[i].Vector);
        }
        GC.KeepAlive(arena);
    }

    [Fact]
    public void An_unusual_value_affects_only_its_own_lane()
    {
        double[] values = [0, -1, double.NaN, double.PositiveInfinity, 5e-324, 1e308, double.NegativeInfinity, 3];
        Wide logs = Wide.Log(Wide.Load(values)),
            powers = Wide.Exp(Wide.Load(values));
        Assert.All(values.Index(), x => Assert.Equal(Math.Log(x.Item), logs[x.Index], 12));
        Assert.All(values.Index(), x => Assert.Equal(Math.Exp(x.Item), powers[x.Index], 12));
        Assert.Equal((Wide.Log(3)[0], 0), (logs[7], Wide.Exp(-301)[0]));
    }
}
