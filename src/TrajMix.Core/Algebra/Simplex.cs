namespace TrajMix.Core;

/// <summary>
/// Shares that sum to 1, from one angle fewer: each takes sin² of what the earlier ones leave. Any share can be 0, and the likelihood is
/// stationary there, so that bound needs no special care.
/// </summary>
internal static class Simplex
{
    /// <summary>Writes the shares, and their derivatives with a row for each angle.</summary>
    public static void Expand(ReadOnlySpan<double> angles, Span<double> shares, Span<double> slopes)
    {
        int count = angles.Length + 1;
        Span<double> restSlopes = stackalloc double[count];
        slopes.Clear();
        double rest = 1;
        for (int k = 0; k < count; k++)
        {
            (double sine, double cosine) = k < angles.Length ? Math.SinCos(angles[k]) : (1, 0);
            shares[k] = rest * sine * sine;
            for (int j = 0; j < k; j++)
                (slopes[(j * count) + k], restSlopes[j]) = (restSlopes[j] * sine * sine, restSlopes[j] * cosine * cosine);
            if (k < angles.Length)
                restSlopes[k] = -(slopes[(k * count) + k] = 2 * rest * sine * cosine);
            rest *= cosine * cosine;
        }
    }

    public static double[] Shares(ReadOnlySpan<double> angles)
    {
        double[] shares = new double[angles.Length + 1];
        Expand(angles, shares, new double[angles.Length * shares.Length]);
        return shares;
    }

    /// <summary>The angles of shares in proportion to these sizes.</summary>
    public static double[] Angles(ReadOnlySpan<double> sizes)
    {
        double[] angles = new double[sizes.Length - 1];
        double later = sizes[^1];
        for (int k = angles.Length - 1; k >= 0; later += sizes[k--])
            angles[k] = Math.Atan2(Math.Sqrt(sizes[k]), Math.Sqrt(later));
        return angles;
    }

    /// <summary>Moves every share off 0.</summary>
    public static void Loosen(Span<double> angles)
    {
        double least = 0.02 / (angles.Length + 1);
        Angles(Array.ConvertAll(Shares(angles), share => Math.Max(share, least))).CopyTo(angles);
    }
}
