using System.Runtime.CompilerServices;
using static TrajMix.Core.Strips;

namespace TrajMix.Core;

/// <summary>The Chebyshev interpolant of a smooth function on an interval, so that a scalar special function can run in lanes.</summary>
internal sealed class Polynomial
{
    private const int Points = 24;

    private readonly double[] powers;
    private readonly double center,
        inverseRadius;

    public Polynomial(Func<double, double> function, double low, double high)
    {
        (center, inverseRadius) = (0.5 * (low + high), 2 / (high - low));
        double[] values =
        [
            .. Enumerable.Range(0, Points).Select(i => function(center + (double.CosPi((i + 0.5) / Points) / inverseRadius))),
        ];
        powers = new double[Points];
        double[] previous = new double[Points + 1],
            current = new double[Points + 1];
        current[0] = 1;
        for (int degree = 0; degree < Points; degree++)
        {
            double weight = degree == 0 ? 1 : 2;
            double coefficient = weight / Points * values.Select((value, i) => value * double.CosPi(degree * (i + 0.5) / Points)).Sum();
            Dense.AddScaled(powers, coefficient, current.AsSpan(0, Points));

            // T_{n+1} = 2xT_n − T_{n−1}.
            Dense.Scale(previous, -1);
            Dense.AddScaled(previous.AsSpan(1), weight, current.AsSpan(0, Points));
            (previous, current) = (current, previous);
        }
    }

    /// <summary>Overwrites each argument with the value there. Horner's rule runs in many chains, which hides the latency of one.</summary>
    public void Apply(Span<Strip> values)
    {
        ReadOnlySpan<double> p = powers.AsSpan(0, Points);
        (Strip middle, Strip scale) = (All(center), All(inverseRadius));
        foreach (ref Strip value in values)
            value = (value - middle) * scale;
        for (; values.Length >= 4; values = values[4..])
        {
            Chains a = new(values[0], p),
                b = new(values[1], p),
                c = new(values[2], p),
                d = new(values[3], p);
            for (int i = Points - 4; i >= 0; i -= 2)
            {
                (Strip even, Strip odd) = (All(p[i]), All(p[i + 1]));
                a.Step(even, odd);
                b.Step(even, odd);
                c.Step(even, odd);
                d.Step(even, odd);
            }
            (values[0], values[1], values[2], values[3]) = (a.At(values[0]), b.At(values[1]), c.At(values[2]), d.At(values[3]));
        }
        foreach (ref Strip x in values)
        {
            Chains own = new(x, p);
            for (int i = Points - 4; i >= 0; i -= 2)
                own.Step(All(p[i]), All(p[i + 1]));
            x = own.At(x);
        }
    }

    // The even and the odd powers, from the highest down.
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private struct Chains(Strip x, ReadOnlySpan<double> powers)
    {
        private readonly Strip square = x * x;
        private Strip evens = All(powers[Points - 2]),
            odds = All(powers[Points - 1]);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Step(Strip even, Strip odd) => (evens, odds) = (even.Plus(evens, square), odd.Plus(odds, square));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Strip At(Strip argument) => evens.Plus(odds, argument);
    }
}
