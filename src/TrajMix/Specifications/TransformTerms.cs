using TrajMix.Formulas;
using TrajMix.Options;

namespace TrajMix.Specifications;

/// <summary>What the options say about one outcome's estimated transformation. Only splines have knots.</summary>
internal sealed record TransformTerms(TransformMethod Method, KnotChoice? Knots)
{
    /// <summary>The method of [OUTCOME=]METHOD.</summary>
    public static TransformMethod MethodIn(string text) => Values.Choice<TransformMethod>(OutcomeValues.Split(text).Value, "--transform");

    /// <summary>By outcome; null for one that is modelled as it is.</summary>
    public static TransformTerms?[] For(ModelSpecification s, Expression[] responses, DiscreteTerms?[] discrete)
    {
        var values = new OutcomeValues(responses);
        TransformMethod[] methods = Array.ConvertAll(
            values.Assign(s.Transform, "--transform", j => discrete[j] is null, "a continuous outcome"),
            word => word is null ? TransformMethod.None : MethodIn(word)
        );
        bool HasKnots(int j) => methods[j] == TransformMethod.Splines;
        string?[] knots = values.Assign(s.TransformKnots, "--transform-knots", HasKnots, "an outcome under splines", cure: "--transform");
        TransformTerms Of(int j) => new(methods[j], HasKnots(j) ? KnotChoice.Parse(knots[j], "--transform-knots") : null);
        return [.. methods.Select((method, j) => method == TransformMethod.None ? null : Of(j))];
    }

    /// <summary>The key of its range, knots and anchors among a model's encodings.</summary>
    public string Key(string outcome) => $"{outcome}${Wording.Word(Method)}{(Knots is null ? "" : $", {Knots.Label}")}";
}
