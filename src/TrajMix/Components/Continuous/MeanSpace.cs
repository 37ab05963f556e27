using TrajMix.Core;
using TrajMix.Parameters;

namespace TrajMix.Components;

/// <summary>An outcome's mean, or a cause's log hazard, as a part of ψ.</summary>
/// <param name="Basis">Its columns in the coordinates of ψ, with the class-specific ones first.</param>
/// <param name="Start">Its first entry of ψ.</param>
/// <param name="OwnColumns">How many are class-specific.</param>
internal sealed record LinearPredictor(OrthogonalBasis Basis, int Start, int OwnColumns)
{
    /// <summary>The coefficient that a class holds for one of the basis's columns; null if it is free.</summary>
    public required Func<int, int, double?> Held { get; init; }

    /// <summary>The point that ψ is measured from, and the unit.</summary>
    public required double[] Origin { get; init; }

    public double Scale { get; init; } = 1;
}

/// <summary>
/// The values that the classes' predictor can take, as orthogonal directions from an origin. A class's own directions span its free
/// columns. A shared direction is a common column less what each class's own absorb, so where classes differ in form it differs between
/// them, and is kept as their parts end to end. The origin is the allowed mean that is nearest to the pooled fit.
/// Under mirrored masses every coefficient has a shared centre β, and the random ones also have ±λ for each pair.
/// </summary>
internal sealed class MeanSpace
{
    private readonly MapBuilder map;
    private readonly LinearPredictor predictor;
    private readonly int start,
        rank;

    // By class, or one for all if they have the same form.
    private readonly List<double[]>[] own;
    private readonly List<double[]> shared = [];

    public MeanSpace(MapBuilder map, LinearPredictor predictor)
    {
        (this.map, this.predictor, start, rank) = (map, predictor, predictor.Start, predictor.Basis.Rank);
        bool mirrored = map.Sides == 2;
        IEnumerable<int> OwnColumns(int g) => Enumerable.Range(0, predictor.OwnColumns).Where(c => mirrored || Held(g, c) is null);
        int parts = map.Held.DifferInForm && !mirrored ? map.Classes : 1;
        own = [.. Enumerable.Range(0, parts).Select(g => Directions.Spanning(predictor.Basis, OwnColumns(g)))];
        for (int c = mirrored ? 0 : predictor.OwnColumns; c < rank; c++)
        {
            if (Held(0, c) is not null)
                continue;
            double[] direction = BeyondFreeDirections(_ => predictor.Basis.Coordinates(c, rank));
            shared.Add(Directions.Divided(direction, direction.Max(Math.Abs)));
        }
    }

    /// <summary>Adds the origin and the shared parameters.</summary>
    public void AddShared()
    {
        double[] origin = BeyondFreeDirections(HeldMean);
        for (int g = 0; g < map.Classes; g++)
            map.Hold([g], start, InDesign(Part(origin, g)));
        foreach (double[] direction in shared)
            map.Add(Enumerable.Range(0, map.Classes).SelectMany(g => map.Along(g, start, InDesign(Part(direction, g)))));
    }

    public void AddOwn(int unit)
    {
        foreach (double[] direction in own[unit % own.Length])
            map.Add(map.Members(unit).SelectMany((g, side) => map.Along(g, start, InDesign(direction), sign: 1 - (2 * side))));
    }

    private double? Held(int g, int column) => predictor.Held(g, column);

    // The class's mean with every free coefficient at 0.
    private double[] HeldMean(int g)
    {
        double[] mean = predictor.Basis.Combine([.. Enumerable.Range(0, rank).Select(c => Held(g, c) ?? 0)]);
        Dense.AddScaled(mean, -1, predictor.Basis.Project(predictor.Origin));
        return Directions.Divided(mean, predictor.Scale);
    }

    // The classes' vectors end to end, less their parts along the free directions so far. A pair's own are ± and so hold none of them.
    private double[] BeyondFreeDirections(Func<int, double[]> vectorOf)
    {
        double[] stacked = [.. own.SelectMany((_, g) => vectorOf(g))];
        if (map.Sides == 1)
            for (int g = 0; g < own.Length; g++)
                Directions.RemoveSpan(Part(stacked, g), own[g]);
        Directions.RemoveSpan(stacked, shared);
        return stacked;
    }

    private Span<double> Part(double[] stacked, int g) => stacked.AsSpan(g % own.Length * rank, rank);

    private double[] InDesign(ReadOnlySpan<double> direction)
    {
        double[] point = new double[predictor.Origin.Length];
        predictor.Basis.AddPoint(point, direction);
        return point;
    }
}
