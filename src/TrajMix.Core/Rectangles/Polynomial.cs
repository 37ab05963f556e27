using System.Runtime.CompilerServices;

namespace TrajMix.Core;

/// <summary>The Chebyshev interpolant of a smooth function on an interval, so that a scalar special function can run in lanes.</summary>
internal sealed class Polynomial
{
    private readonly double[] powers;
    private readonly double center,
        inverseRadius;

    /// <summary>Interpolates at a number of points that is a multiple of 4.</summary>
    public Polynomial(Func<double, double> function, double low, double high, int points)
    {
        (center, inverseRadius) = (0.5 * (low + high), 2 / (high - low));
        double[] values =
        [
            .. Enumerable.Range(0, points).Select(i => function(center + (double.CosPi((i + 0.5) / points) / inverseRadius))),
        ];
        powers = new double[points];
        double[] previous = new double[points + 1],
            current = new double[points + 1];
        current[0] = 1;
        for (int degree = 0; degree < points; degree++)
        {
            double weight = degree == 0 ? 1 : 2;
            double coefficient = weight / points * values.Select((value, i) => value * double.CosPi(degree * (i + 0.5) / points)).Sum();
            Dense.AddScaled(powers, coefficient, current.AsSpan(0, points));

            // T_{n+1} = 2xT_n − T_{n−1}.
            Dense.Scale(previous, -1);
            Dense.AddScaled(previous.AsSpan(1), weight, current.AsSpan(0, points));
            (previous, current) = (current, previous);
        }
    }

    /// <summary>Horner's rule in four interleaved chains, which hides the latency of one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Wide At(Wide argument)
    {
        Wide x = (argument - center) * inverseRadius,
            square = x * x,
            fourth = square * square;
        Wide a = 0,
            b = 0,
            c = 0,
            d = 0;
        for (ReadOnlySpan<double> rest = powers; rest.Length >= 4; rest = rest[..^4])
        {
            a = ((Wide)rest[^4]).Plus(a, fourth);
            b = ((Wide)rest[^3]).Plus(b, fourth);
            c = ((Wide)rest[^2]).Plus(c, fourth);
            d = ((Wide)rest[^1]).Plus(d, fourth);
        }
        return a.Plus(b, x).Plus(c.Plus(d, x), square);
    }
}
