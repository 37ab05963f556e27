using TrajMix.Components;
using TrajMix.Frames;
using TrajMix.Parameters;
using TrajMix.Reference;

namespace TrajMix.Tests;

/// <summary>Hands TrajMix's reported parameters, and nothing else, to the dense reference. β ends with an offset's 1.</summary>
internal static class DenseBridge
{
    public static DenseClass[] Classes(ParameterMap map, double[] theta) =>
        [
            .. map.Expand(theta)
                .Select(map.Problem.Coordinates.ToNatural)
                .Select(own => new DenseClass(
                    own.Logit,
                    [.. own.Fixed, 1],
                    own.Random,
                    own.Residual,
                    Persistence.Kind.Of(own) is null ? 0 : Persistence.Kind.Value(map.Problem.Frame, own, new(0, 0)),
                    Damping.In(own),
                    VarianceFunction.Of(own),
                    DegreesOfFreedom.In(own),
                    Nugget.Kind.Of(own) ?? 0,
                    Diffusion.Kind.Of(own) ?? 0
                )
                {
                    Transforms = Transforms(map.Problem.Frame, own),
                    Hazards = Hazards(map.Problem.Frame, own),
                }),
        ];

    /// <summary>Known groups go in the order of their labels.</summary>
    public static DenseClass[] Classes(FittedModel fit) =>
        [
            .. fit.Classes.OrderBy(own => own.Group, StringComparer.Ordinal).Select(own => new DenseClass(
                own.Membership is null ? [Math.Log(own.Weight)] : [.. own.Membership.Select(c => c.Estimate)],
                [.. own.Fixed.Select(c => c.Estimate), 1],
                [.. own.Random?.Select(row => row.ToArray()) ?? []],
                [.. own.Residual.Select(row => row.ToArray())],
                own.Phi ?? 0,
                own.Gamma ?? 1,
                [
                    .. own.Variance?.Select(c =>
                        fit.Specification.Variance!.StartsWith("ident", StringComparison.Ordinal) ? Math.Log(c.Estimate) : c.Estimate
                    )
                        ?? [],
                ],
                own.Df ?? double.PositiveInfinity,
                own.Nugget ?? 0,
                own.Kappa ?? 0
            )
            {
                Transforms = [.. fit.Outcomes.Select(name => Transform(fit.TransformationOf(name), Estimates(own.Transformation, name)))],
                Hazards =
                [
                    .. (fit.Event?.Causes ?? []).Select(cause => new DenseHazard(
                        (DenseBaseline)fit.Event!.Hazard,
                        [.. cause.Knots],
                        Estimates(own.Hazard, cause.Name),
                        [.. Estimates(own.Event, cause.Name), 1]
                    )),
                ],
            }),
        ];

    /// <summary>With the weights scaled to a mean of 1, as the kernels have them.</summary>
    public static double LogLikelihood(DenseSubject[] subjects, ParameterMap map, double[] theta) =>
        DenseLikelihood.LogLikelihood(subjects, Classes(map, theta), (DenseSerial)map.Problem.Specification.Serial)
        / map.Problem.MeanWeight;

    public static double LogLikelihood(DenseSubject[] subjects, FittedModel fit) =>
        DenseLikelihood.LogLikelihood(subjects, Classes(fit), (DenseSerial)fit.Specification.Serial);

    private static double[] Estimates(IEnumerable<Coefficient>? all, string owner) =>
        [.. (all ?? []).Where(c => c.Outcome == owner).Select(c => c.Estimate)];

    private static DenseTransform? Transform(OutcomeTransformation? form, double[] coefficients) =>
        form is null ? null : new((DenseCurve)form.Method, [.. form.Knots], [.. form.Anchors], coefficients);

    private static DenseTransform?[] Transforms(ModelFrame frame, NaturalClass own) =>
        [
            .. frame.Continuous.Select(outcome =>
                outcome.Transform is { } form ? Transform(form.Describe(outcome.Name), TransformKind.Of(frame, own, outcome)) : null
            ),
        ];

    private static DenseHazard[] Hazards(ModelFrame frame, NaturalClass own) =>
        [
            .. (frame.Event?.Baselines ?? []).Select((baseline, k) => new DenseHazard(
                (DenseBaseline)baseline.Form,
                baseline.Knots,
                Array.ConvertAll(BaselineHazard.Of(frame, own, k), Math.Exp),
                [.. EventEffects.Of(frame, own, k), 1]
            )),
        ];
}
