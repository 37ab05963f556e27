using System.Buffers;
using TrajMix.Core;
using TrajMix.Parameters;

namespace TrajMix.Estimation;

/// <summary>Approximations to the information matrix that one evaluation yields, on a subset of θ.</summary>
internal static class Curvature
{
    /// <summary>Adds scale · Σ_g T_g′H_gT_g, the classes' information for β, where both parameters are means.</summary>
    public static void AddMeanInformation(
        ParameterMap map,
        Likelihood likelihood,
        ReadOnlySpan<int> places,
        double scale,
        Span<double> matrix
    )
    {
        (int firstMean, int endMean) = (map.Means.Start.Value, map.Means.End.Value);
        double[] image = ArrayPool<double>.Shared.Rent(map.Matrix.Rows);
        for (int a = 0; a < places.Length; a++)
        {
            if (places[a] < firstMean || places[a] >= endMean)
                continue;
            WriteImage(map, likelihood, places[a], image.AsSpan(0, map.Matrix.Rows));
            for (int b = a; b >= 0 && places[b] >= firstMean; b--)
            {
                double sum = 0;
                foreach ((int row, double value) in map.Matrix.Column(places[b]))
                    sum += value * image[row];
                matrix[(a * places.Length) + b] += scale * sum;
            }
        }
        ArrayPool<double>.Shared.Return(image);
    }

    /// <summary>Writes the lower triangle of the sum of the subjects' score products.</summary>
    public static void WriteScoreProducts(Likelihood likelihood, ReadOnlySpan<int> places, Span<double> matrix)
    {
        ReadOnlySpan<double> products = likelihood.ScoreProducts;
        for (int a = 0; a < places.Length; a++)
            for (int b = 0; b <= a; b++)
                matrix[(a * places.Length) + b] = products[(places[a] * (places[a] + 1) / 2) + places[b]];
    }

    /// <summary>The places of θ in these ranges, in ascending order.</summary>
    public static int[] Places(params Range[] ranges) =>
        [.. ranges.SelectMany(range => Enumerable.Range(range.Start.Value, range.End.Value - range.Start.Value)).Order()];

    // H times one column of T. Where terms are not in the order of the basis T is dense, and each entry alone would cost as much as this.
    private static void WriteImage(ParameterMap map, Likelihood likelihood, int place, Span<double> image)
    {
        (ClassLayout layout, int order) = (map.Problem.Layout, MeanInformationStage.Order(map.Problem.Shape));
        image.Clear();
        foreach ((int row, double value) in map.Matrix.Column(place))
        {
            (int g, int i) = (row / layout.Length, (row % layout.Length) - layout.Means);
            ReadOnlySpan<double> triangle = likelihood.MeanInformation(g);
            Span<double> own = image.Slice(row - i, order);
            int start = i * (i + 1) / 2;
            Dense.AddScaled(own, value, triangle.Slice(start, i));
            for (int j = i, entry = start + i; j < order; entry += ++j)
                own[j] += value * triangle[entry];
        }
    }
}
