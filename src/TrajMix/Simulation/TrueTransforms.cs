using TrajMix.Components;
using TrajMix.Formulas;
using TrajMix.Frames;
using TrajMix.Options;
using TrajMix.Parameters;
using TrajMix.Specifications;

namespace TrajMix.Simulation;

/// <summary>A truth's transformations. The truth gives what a fit would take from the data: the knots, and the two anchors.</summary>
internal static class TrueTransforms
{
    public const string KnotsKey = "transform-knots",
        AnchorsKey = "transform-anchors";

    // Box and Cox's curve needs no range, so by default it gets one that no draw leaves.
    private const double BoxCoxReach = 1e4;

    public static IEnumerable<KeyValuePair<string, TermEncoding>> Encodings(ModelTerms terms, Setting truth)
    {
        if (!terms.Specification.HasTransform && (truth[KnotsKey] ?? truth[AnchorsKey]) is { } spare)
            throw spare.Error($"{spare.Key} applies only with transform. Add that, or remove it.");
        foreach (OutcomeTerms outcome in terms.Outcomes.Where(outcome => outcome.Transform is not null))
        {
            TransformMethod method = outcome.Transform!.Method;
            double[]? Read(string key) => (truth[key] is { IsTable: true } each ? each[outcome.Name] : truth[key])?.Numbers();
            double[] knots =
                    Read(KnotsKey)
                    ?? (method == TransformMethod.Boxcox && Read(AnchorsKey) is [var a, var b] ? [a / BoxCoxReach, b * BoxCoxReach] : []),
                anchors = Read(AnchorsKey) ?? (knots is [var first, .., var last] ? [first, last] : []);
            static bool Rise(double[] values) => values.Zip(values.Skip(1)).All(pair => pair.First < pair.Second);
            bool isSound =
                knots.Length >= 2
                && anchors.Length == 2
                && Rise(knots)
                && Rise(anchors)
                && anchors[0] >= knots[0]
                && anchors[1] <= knots[^1];
            if (!isSound || (method != TransformMethod.Splines && knots.Length > 2) || (method == TransformMethod.Boxcox && knots[0] <= 0))
                throw truth["transform"]!.Error(
                    method == TransformMethod.Boxcox
                        ? $"boxcox needs {AnchorsKey}: two positive values of {outcome.Name} that it leaves as they are, as in [1, 10]."
                        : $"{Wording.Word(method)} needs {KnotsKey}: the least value of {outcome.Name}, "
                            + $"{(method == TransformMethod.Splines ? "any inner knots, " : "")}"
                            + $"and the greatest. Any {AnchorsKey} are two rising values within those."
                );
            yield return new(
                outcome.Transform.Key(outcome.Name),
                new()
                {
                    BoundaryKnots = [knots[0], knots[^1]],
                    Knots = knots[1..^1],
                    Values = anchors,
                }
            );
        }
    }

    /// <summary>The same classes on the scale that a fit to these data has, since that takes its anchors from them.</summary>
    public static NaturalClass[] AsFitted(ModelFrame frame, NaturalClass[] classes, Dataset drawn)
    {
        if (!frame.Specification.HasTransform)
            return classes;
        Dictionary<string, TermEncoding> kept = new(frame.Evaluator.Encodings);
        foreach (OutcomeDesign outcome in TransformKind.Owners(frame))
            kept.Remove(outcome.Transform!.Terms.Key(outcome.Name));
        var fitted = new ModelFrame(drawn, frame.Terms, new FrameSettings { Encodings = kept, Predicts = true });
        Dictionary<string, (double Shift, double Scale)> lines = frame.Outcomes.Zip(fitted.Outcomes).ToDictionary(
            pair => pair.First.Name,
            pair =>
            {
                if (OwnScale.Of(frame, pair.First, classes[0]) is not { } own)
                    return (0, 1);
                (double low, double high) = pair.Second.Transform!.Curve.Anchors;
                double scale = (high - low) / (own.Latent(high) - own.Latent(low));
                return (low - (scale * own.Latent(low)), scale);
            }
        );
        double[] errors = [.. frame.Continuous.Select(outcome => lines[outcome.Name].Scale)];
        double Moved(double value, (OutcomeDesign Outcome, DesignColumn Column) of) =>
            (lines[of.Outcome.Name].Scale * value) + (of.Column.Name == Term.Intercept ? lines[of.Outcome.Name].Shift : 0);
        return Array.ConvertAll(classes, own =>
            own.With(FixedEffects.Kind, [.. own.Fixed.Zip(frame.FixedColumns, Moved)])
                .WithMatrix(
                    EffectCovariance.Kind,
                    [
                        .. own.RandomFactor.Zip(frame.RandomTerms, (row, effect) =>
                            Array.ConvertAll(row, value => value * lines[effect.Outcome].Scale)
                        ),
                    ]
                )
                .WithMatrix(
                    ErrorCovariance.Kind,
                    [.. own.Residual.Select((row, j) => row.Select((value, l) => value * errors[j] * errors[l]).ToArray())]
                )
        );
    }

    /// <summary>Whether a fit estimates the same number. A beta or spline fit takes its own range and knots, so only λ is.</summary>
    public static bool IsComparable(ParameterKind kind, Entry entry) =>
        kind != TransformKind.Kind || entry.Labels[0].EndsWith("lambda", StringComparison.Ordinal);
}
