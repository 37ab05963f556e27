using TrajMix.Core;
using TrajMix.Formulas;

namespace TrajMix.Parameters;

/// <summary>
/// An orthonormal basis, with mean square 1, for a list of design columns; and each column's place in it. The places come from the
/// columns' triangular factor, and a row of the basis from the same row of the columns, so neither need be held.
/// </summary>
internal sealed class ColumnSpace
{
    // Less than this share of a column's size is rounding error.
    private const double RoundingShare = 1e-14;

    // A column is collinear if the others leave this share of its spread. Measuring against the spread, not the size,
    // accepts a cubic in calendar years and still refuses years beside days when both were rounded for a file.
    private const double CollinearShare = 1e-7;

    private readonly Dictionary<DesignColumn, (int Place, Scatter Scatter)> columns = [];
    private readonly Dictionary<LazyColumn, (double[], Scatter)> images = [];
    private readonly List<(DesignColumn Column, double[] Coordinates)> independent = [];

    /// <summary>The outcomes are no part of the space. They join the same pass through the rows, for <see cref="ImageOf"/>.</summary>
    public ColumnSpace(IEnumerable<DesignColumn> given, int rows, int threads = 1, params LazyColumn[] outcomes)
    {
        DesignColumn[] distinct = [.. given.Distinct()];
        var factor = ColumnFactor.Of([.. distinct.Select(column => column.Lazy), .. outcomes], rows, threads);
        foreach ((int j, LazyColumn outcome) in outcomes.Index())
            images[outcome] = (factor.Columns[distinct.Length + j], factor.Scatters[distinct.Length + j]);
        Basis = new OrthogonalBasis(rows);
        foreach ((int place, DesignColumn column) in distinct.Index())
        {
            double size = factor.Scatters[place].Size;
            if (!double.IsFinite(size) || size is > 0 and < 1e-150)
                throw new InputException(
                    $"The values of {column.Name} are too {(size < 1 ? "small" : "large")} to square. Express it in other units."
                );
            columns[column] = (place, factor.Scatters[place]);
            if (Basis.Add(factor.Columns[place], RoundingShare * size))
                independent.Add((column, Basis.Coordinates(place, Rank)));
        }
        Vectors = new LazyTable(Rank, rows, FillVectors);
    }

    /// <summary>The columns' places. Its own vectors are those of the triangular factor, and have no rows.</summary>
    public OrthogonalBasis Basis { get; }

    public int Rank => Basis.Rank;

    /// <summary>The basis, by row.</summary>
    public LazyTable Vectors { get; }

    /// <summary>How many basis vectors these columns, which were the first, gave.</summary>
    public int RankOf(IEnumerable<DesignColumn> leading) => independent.Count(own => leading.Contains(own.Column));

    /// <summary>A column's root mean square.</summary>
    public double SizeOf(DesignColumn column) => columns[column].Scatter.Size;

    /// <inheritdoc cref="OrthogonalBasis.Coefficients"/>
    public double[] Coefficients(ReadOnlySpan<double> place) => Basis.Coefficients(place);

    /// <inheritdoc cref="OrthogonalBasis.Combine"/>
    public double[] Combine(ReadOnlySpan<double> coefficients) => Basis.Combine(coefficients);

    /// <summary>
    /// An orthonormal basis, in this space's coordinates, for some of its columns taken in order.
    /// <paramref name="collinear"/> hears of each column that depends on earlier ones, and of those; without it, only rounding is dropped.
    /// </summary>
    public OrthogonalBasis Subspace(IReadOnlyList<DesignColumn> chosen, Action<DesignColumn, DesignColumn[]>? collinear)
    {
        var subspace = new OrthogonalBasis(1);
        for (int c = 0; c < chosen.Count; c++)
        {
            (int place, Scatter own) = columns[chosen[c]];
            double tolerance = Math.Max(collinear is null ? 0 : CollinearShare * own.Spread, 10 * RoundingShare * own.Size);
            if (subspace.Add(Basis.Coordinates(place, Rank), tolerance) || collinear is null)
                continue;
            double[] weights = subspace.Coefficients(subspace.Coordinates(c, subspace.Rank));
            collinear(chosen[c], [.. chosen.Take(c).Where((other, o) => Math.Abs(weights[o]) * SizeOf(other) > 1e-6 * own.Size)]);
        }
        return subspace;
    }

    /// <summary>The values, on the chosen rows, of the vector with these coordinates.</summary>
    public double[] Values(ReadOnlySpan<double> coordinates, int[]? chosenRows = null)
    {
        double[] values = new double[Vectors.Length];
        for (int v = 0; v < Rank; v++)
            Dense.AddScaled(values, coordinates[v], Vectors.Whole[v]);
        return chosenRows is null ? values : Array.ConvertAll(chosenRows, row => values[row]);
    }

    /// <summary>The coordinates of the nearest point in the space.</summary>
    public double[] Project(double[] values) => Array.ConvertAll(Vectors.Whole, vector => Dense.Dot(vector, values) / values.Length);

    /// <summary>An outcome as a column of the triangular factor, where <see cref="Basis"/> can fit it; null if it was not given.</summary>
    public (double[] Column, Scatter Scatter)? ImageOf(LazyColumn outcome) =>
        images.TryGetValue(outcome, out (double[], Scatter) own) ? own : null;

    // X = QR is solved for Q.
    private void FillVectors(int start, int rows, double[][] vectors, int place)
    {
        for (int v = 0; v < independent.Count; v++)
        {
            (DesignColumn column, double[] coordinates) = independent[v];
            Span<double> values = vectors[v].AsSpan(place, rows);
            column.Lazy.CopyTo(start, values);
            for (int earlier = 0; earlier < v; earlier++)
                Dense.AddScaled(values, -coordinates[earlier], vectors[earlier].AsSpan(place, rows));
            Dense.Scale(values, 1 / coordinates[v]);
        }
    }
}
