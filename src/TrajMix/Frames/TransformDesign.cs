using TrajMix.Core;
using TrajMix.Specifications;

namespace TrajMix.Frames;

/// <summary>One outcome's family of transformations, fixed by the data of the fit, and its values on the ordered rows.</summary>
/// <param name="Terms">What was asked for.</param>
/// <param name="Knots">The ends of the range, and between them any inner knots.</param>
/// <param name="Curve">The family.</param>
/// <param name="Rows">The values.</param>
internal sealed record TransformDesign(TransformTerms Terms, double[] Knots, TransformCurve Curve, TransformRows Rows)
{
    // H leaves the quantiles at this share from either end where they are, which keeps the estimates near the outcome's own units.
    private const double AnchorShare = 0.1;

    /// <summary>The names of its coefficients.</summary>
    public IEnumerable<string> Names =>
        Terms.Method switch
        {
            TransformMethod.Boxcox => ["lambda"],
            TransformMethod.Beta => ["shape1", "shape2"],
            _ => Enumerable.Range(1, Curve.Coefficients).Select(k => $"slope{k}"),
        };

    /// <summary>Null for an outcome that has no transformation.</summary>
    public static TransformDesign? Of(OrderedRows frame, int j, double[]? weights)
    {
        if (frame.Terms.Outcomes[j] is not { Transform: { } terms, Name: var name })
            return null;
        (Response y, bool[] usable) = (frame.Responses[j], frame.Selection.Usable[j]);
        double[] Bounds(double[] own, double[] other) =>
            Array.ConvertAll(frame.Order.Rows, row => !usable[row] ? double.NaN : double.IsFinite(own[row]) ? own[row] : other[row]);
        var rows = new TransformRows(Bounds(y.Lower, y.Upper), Bounds(y.Upper, y.Lower));
        int[] outside = terms.Method == TransformMethod.Boxcox ? [.. frame.Order.Rows.Where((_, place) => rows.Lower[place] <= 0)] : [];
        if (outside is [_, ..])
            throw frame.Data.ErrorAt(
                outside.Min(),
                $"{name} is 0 or below for subject {Wording.Quote(frame.Subjects.Name(frame.SubjectCodes[outside.Min()]))}, and "
                    + "--transform boxcox needs positive values and limits. Use beta or splines, or add a constant."
            );

        TermEncoding encoding = frame.Evaluator.Encoding(terms.Key(name), () => Learn(terms, name, rows, frame.Order, weights));
        return Frames.Knots.Of(encoding) is { } knots && encoding.Values is [double low, double high] && low < high
            ? new(terms, knots, CurveOf(terms.Method, knots, (low, high)), rows)
            : throw new InputException($"The saved model's transformation of {name} is incomplete. Fit the model again.");
    }

    public static TransformCurve CurveOf(TransformMethod method, double[] knots, (double, double) anchors) =>
        method switch
        {
            TransformMethod.Boxcox => new BoxCoxCurve((knots[0], knots[^1]), anchors),
            TransformMethod.Beta => new BetaCurve((knots[0], knots[^1]), anchors),
            _ => new SplineCurve(knots, anchors),
        };

    private static (double Low, double High) AnchorsAmong(Knots values) =>
        (values.Quantile(AnchorShare), values.Quantile(1 - AnchorShare)) is var (low, high) && low < high
            ? (low, high)
            : (values.Quantile(0), values.Quantile(1));

    public OutcomeTransformation Describe(string outcome) =>
        new()
        {
            Outcome = outcome,
            Method = Terms.Method,
            Knots = Knots,
            Anchors = [Curve.Anchors.Low, Curve.Anchors.High],
        };

    private static TermEncoding Learn(TransformTerms terms, string name, TransformRows rows, SubjectOrder order, double[]? weights)
    {
        (double Lower, double Upper, double Weight)[] counted =
        [
            .. from subject in Enumerable.Range(0, order.Count)
            where weights?[subject] != 0
            from place in Enumerable.Range(order.Starts[subject], order.RowsOf(subject).Length)
            where !double.IsNaN(rows.Lower[place])
            select (rows.Lower[place], rows.Upper[place], weights?[subject] ?? 1),
        ];
        var values = new Knots(counted.Select(own => (0.5 * (own.Lower + own.Upper), own.Weight)));
        if (!values.HasThreeValues)
            throw new InputException($"{name} has fewer than three different values, so it has no shape to transform. Remove --transform.");
        (double low, double high) = (counted.Min(own => own.Lower), counted.Max(own => own.Upper));
        (double first, double second) = AnchorsAmong(values);
        return new()
        {
            BoundaryKnots = [low, high],
            Knots = terms.Knots is null ? [] : values.Inner(terms.Knots, low, high, "--transform-knots", name),
            Values = [first, second],
        };
    }
}
