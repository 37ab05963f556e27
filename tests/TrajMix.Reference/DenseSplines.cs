namespace TrajMix.Reference;

/// <summary>A sum of coefficients times B-splines, by de Boor's recursion. Beyond the outer knots it keeps its end values.</summary>
public sealed class DenseSplines(int degree, double[] knots, double[] coefficients)
{
    private readonly double[] padded = [.. Enumerable.Repeat(knots[0], degree), .. knots, .. Enumerable.Repeat(knots[^1], degree)];

    /// <summary>A piece includes its upper end.</summary>
    public double At(double x)
    {
        x = Math.Clamp(x, knots[0], knots[^1]);
        int piece = Array.FindIndex(knots, 1, knot => x <= knot) - 1;
        double[] blend = coefficients[piece..(piece + degree + 1)];
        for (int round = 1; round <= degree; round++)
            for (int k = degree; k >= round; k--)
            {
                double share = (x - padded[piece + k]) / (padded[piece + k + 1 + degree - round] - padded[piece + k]);
                blend[k] = ((1 - share) * blend[k - 1]) + (share * blend[k]);
            }
        return blend[degree];
    }

    /// <summary>From the first knot. Gauss's rule of two points is exact for each piece of a cubic.</summary>
    public double Integral(double x)
    {
        double Over(double from, double to)
        {
            (double middle, double half) = ((from + to) / 2, (to - from) / 2);
            return half * (At(middle - (half / Math.Sqrt(3))) + At(middle + (half / Math.Sqrt(3))));
        }
        double sum = 0;
        int last = 0;
        for (; last + 1 < knots.Length && knots[last + 1] < x; last++)
            sum += Over(knots[last], knots[last + 1]);
        return sum + Over(knots[last], x);
    }
}
