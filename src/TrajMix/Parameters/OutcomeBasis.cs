using MathNet.Numerics.Statistics;
using TrajMix.Core;
using TrajMix.Formulas;
using TrajMix.Frames;

namespace TrajMix.Parameters;

/// <summary>
/// One outcome in working coordinates: y = offset + A·PooledFit + Scale·y*, with orthonormal bases for its fixed and random terms.
/// The change of basis keeps the model. Class-specific columns come first, so a common column may absorb them but not the reverse,
/// and random columns are mixed only within a correlated block.
/// </summary>
internal sealed class OutcomeBasis
{
    private readonly OutcomeDesign design;
    private readonly ColumnSpace space;

    // y, less any offset.
    private readonly LazyColumn response;

    /// <summary>
    /// Builds the bases. A <paramref name="givenScale"/> means that the data are only predicted for, and nothing about them is refused.
    /// </summary>
    public OutcomeBasis(ModelFrame frame, OutcomeDesign design, ColumnSpace space, double? givenScale)
    {
        (this.design, this.space) = (design, space);
        if (frame.Specification.HasMasses)
            RequireRandomTermsAreFixed(frame);
        FixedOrder = [.. Enumerable.Range(0, design.Fixed.Count).OrderBy(c => frame.IsCommon(design, design.Fixed[c]))];
        ClassSpecificCount = design.Fixed.Count(column => !frame.IsCommon(design, column));
        response = design.Offset is { } offset ? design.Values.Zip(offset.Values, (value, known) => value - known).ToArray() : design.Lazy;
        Fixed = space.Subspace(
            Array.ConvertAll(FixedOrder, c => design.Fixed[c]),
            givenScale is null ? (column, others) => throw Collinear("fixed", column, others) : null
        );
        if (givenScale is null)
            space.Subspace([.. design.RandomColumns], (column, others) => throw Collinear("random", column, others));
        Random = frame.Specification.HasMasses
            ? []
            : [.. design.Random.Select(block => (space.Subspace(block.Columns, null), block.Group))];

        PooledFit = new double[space.Rank];
        if (design.Discrete is not null && givenScale is null)
            Pool(Enumerable.Repeat(Components.PooledLevel.Of(design), design.Observed).ToArray(), ObservedRows());
        else if (design.Discrete is null && givenScale is not null)
            Center();
        Scale = design.Discrete is not null ? 1 : givenScale ?? Standardise(frame.Specification.HasHeavyTails);
    }

    /// <summary>The outcome's place in ψ.</summary>
    public int Slot => design.Slot;

    /// <summary>The places among X's columns of those of <see cref="Fixed"/>.</summary>
    public int[] FixedOrder { get; }

    public int ClassSpecificCount { get; }

    public OrthogonalBasis Fixed { get; }

    public IReadOnlyList<(OrthogonalBasis Basis, int Group)> Random { get; }

    /// <summary>The pooled least-squares fit in the coordinates of A; for a discrete outcome, its pooled level.</summary>
    public double[] PooledFit { get; }

    /// <summary>The root mean square of the pooled residuals.</summary>
    public double Scale { get; }

    /// <summary>A·PooledFit, by row.</summary>
    public double[] Origin => field ??= space.Values(PooledFit);

    /// <summary>
    /// Writes a stretch of y*, with NaN where the outcome is not observed. The design has those rows from the given place.
    /// </summary>
    public void Fill(int start, double[][] design, int place, Span<double> values)
    {
        response.CopyTo(start, values);
        for (int v = 0; v < PooledFit.Length; v++)
            Dense.AddScaled(values, -PooledFit[v], design[v].AsSpan(place, values.Length));
        Dense.Scale(values, 1 / Scale);
    }

    /// <summary>Whether its pooled fit is plain least squares on all the rows.</summary>
    public static bool IsFittedAsItIs(ModelFrame frame, OutcomeDesign design) =>
        design is { HasLinearMean: true, Offset: null } && design.Observed == design.Lazy.Length && !frame.Specification.HasHeavyTails;

    private void RequireRandomTermsAreFixed(ModelFrame frame)
    {
        if (design.RandomColumns.Except(design.Fixed).FirstOrDefault() is { } lone)
            throw new InputException(
                $"Under --effects {frame.Specification.Effects.ToString().ToLowerInvariant()} the masses' mean is a fixed effect, "
                    + $"so the random term {lone.Name} of {design.Name} must be a fixed term too. Add it to the fixed part of the formula."
            );
    }

    // Any origin near the values will do, and the mean fills the gaps.
    private void Center()
    {
        double mean = response.Whole.Where(double.IsFinite).DefaultIfEmpty().Average();
        Pool(Array.ConvertAll(response.Whole, value => double.IsNaN(value) ? mean : value), null);
    }

    // Null if that is every row.
    private int[]? ObservedRows()
    {
        if (design.Observed == 0)
            throw new InputException($"The outcome {design.Name} has no usable value. Remove it from the model, or check its column.");
        return design.Observed == response.Length
            ? null
            : [.. Enumerable.Range(0, response.Length).Where(row => !double.IsNaN(response.Whole[row]))];
    }

    private void Pool(double[] y, int[]? observed) =>
        Fixed.AddPoint(PooledFit, observed is null ? Fixed.Project(space.Project(y)) : FitObserved(y, observed));

    private double Standardise(bool heavyTails)
    {
        int[]? observed = ObservedRows();
        LazyColumn y = observed is null ? response : Dense.Gather(response.Whole, observed);
        if (design.Reach?.Count(reach => double.IsInfinity(reach.Below + reach.Above)) == y.Length)
            throw new InputException(
                $"The outcome {design.Name} is censored everywhere, so nothing fixes its level or spread. Check the limits and flags, or remove it."
            );
        double first = y.At(0);
        if (!y.Any(values => values.ContainsAnyExcept(first)))
            throw new InputException(
                $"The outcome {design.Name} is constant: every value is {Wording.Number(first)}. Choose an outcome that varies."
            );
        (double scale, Scatter own) = space.ImageOf(y) is var (image, scatter)
            ? (PoolImage([.. image], Checked(scatter)), scatter)
            : PoolValues(y.Whole, observed, heavyTails);
        return scale > Math.Max(1e-9 * own.Spread, 1e-14 * own.Size)
            ? scale
            : throw new InputException(
                $"The fixed terms reproduce the outcome {design.Name} exactly, which leaves no error to model. "
                    + "Remove the term that it was computed from, or use more data."
            );
    }

    // Each of these two returns the residuals' root mean square.
    private double PoolImage(double[] image, Scatter scatter)
    {
        Fixed.AddPoint(PooledFit, Fixed.Project(space.Basis.Project(image)));
        space.Basis.AddPoint(image, PooledFit, -1);
        return Math.Sqrt(Dense.Dot(image, image) / scatter.Count);
    }

    private (double Scale, Scatter Scatter) PoolValues(double[] y, int[]? observed, bool heavyTails)
    {
        Checked(Scatter.Of(y));
        y = heavyTails || design.Transform is not null ? PullInOutliers(y, design.Transform is null ? 20 : 2) : y;
        double[] Residuals()
        {
            double[] values = space.Values(PooledFit, observed);
            Dense.Scale(values, -1);
            Dense.AddScaled(values, 1, y);
            return values;
        }
        Pool(y, observed);

        // The basis of ill-conditioned columns is not quite orthogonal.
        if (observed is null)
            Pool(Residuals(), null);
        return (Scatter.Of(Residuals()).Size, Scatter.Of(y));
    }

    private Scatter Checked(Scatter scatter) =>
        double.IsFinite(scatter.Size) && scatter.Spread >= 1e-150
            ? scatter
            : throw new InputException(
                $"The values of {design.Name} are too {(scatter.Size < 1 ? "small" : "large")} to square. Express it in other units."
            );

    // A t fit ignores a wild value and a transformation draws it in, so the origin and unit of the coordinates must too. The likelihood
    // still sees the value itself.
    private static double[] PullInOutliers(double[] y, double spreads)
    {
        double median = ArrayStatistics.MedianInplace([.. y]);
        double reach = spreads * ArrayStatistics.QuantileInplace(Array.ConvertAll(y, value => Math.Abs(value - median)), 0.9);
        return reach > 0 ? Array.ConvertAll(y, value => Math.Clamp(value, median - reach, median + reach)) : y;
    }

    // Columns that differ over all rows may still be collinear on the rows where this outcome was measured.
    private double[] FitObserved(double[] y, int[] observed)
    {
        var onObserved = new OrthogonalBasis(observed.Length);
        for (int c = 0; c < Fixed.Rank; c++)
            if (!onObserved.Add(space.Values(Fixed.Vectors[c], observed), 1e-7))
                throw new InputException(
                    $"On the rows where {design.Name} is observed, its fixed term {design.Fixed[FixedOrder[c]].Name} is constant "
                        + "or collinear with the others. Give this outcome a formula of its own without that term."
                );
        return onObserved.Coefficients(onObserved.Project(y));
    }

    private InputException Collinear(string kind, DesignColumn column, DesignColumn[] others) =>
        new($"The {kind} terms of {design.Name} are collinear: {Collinearity(column, others)}");

    public static string Collinearity(DesignColumn column, DesignColumn[] others) =>
        others switch
        {
            [] => $"{column.Name} is 0 in every usable row. Remove the term, or merge the empty level with another.",
            [{ Name: Term.Intercept }] when column.Name != Term.Intercept =>
                $"{column.Name} is constant, like the intercept. Remove the term.",
            _ =>
                $"{column.Name} is determined by {Wording.List(others.Select(other => other.Name))}, so their effects cannot be told apart. Remove one of them.",
        };
}
