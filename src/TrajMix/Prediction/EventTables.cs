using TrajMix.Data;

namespace TrajMix.Prediction;

/// <summary>The tables of an event's predictions, which files and the C library share.</summary>
internal static class EventTables
{
    /// <summary>The name of the curve that belongs to no cause.</summary>
    public const string Survival = "survival";

    public static RowTable Risks(RiskPredictions predictions) =>
        new(
            [
                "subject",
                "landmark",
                "horizon",
                "cause",
                "risk",
                "risk_lower",
                "risk_upper",
                "measurements",
                .. predictions.Risks.Take(1).SelectMany(risk => risk.Posterior.Select((_, g) => $"p{g + 1}")),
            ],
            predictions.Risks.Select(object?[] (risk) =>
                [
                    risk.Subject,
                    risk.Landmark,
                    risk.Horizon,
                    risk.Cause,
                    risk.Chance.Value,
                    risk.Chance.Lower,
                    risk.Chance.Upper,
                    risk.Measurements,
                    .. risk.Posterior,
                ]
            )
        );

    /// <summary>The model's curves, each beside the observed one at the same time. The cause is empty for survival.</summary>
    public static RowTable Curves(EventCurves curves)
    {
        IEnumerable<object?[]> Rows(
            string? cause,
            IReadOnlyList<IReadOnlyList<Estimate>> classes,
            Func<ObservedIncidence, IReadOnlyList<double>> steps
        )
        {
            string curve = cause is null ? Survival : "incidence";
            foreach ((int g, ObservedIncidence observed) in curves.Observed.Index())
                foreach ((double time, Estimate chance) in curves.Times.Zip(classes[g]))
                {
                    double? seen = time > observed.Times[^1] ? null : steps(observed)[observed.Times.Count(step => step <= time) - 1];
                    yield return [curve, cause, g + 1, time, chance.Value, chance.Lower, chance.Upper, seen];
                }
        }
        return new(
            ["curve", "cause", "class", "time", "chance", "chance_lower", "chance_upper", "observed"],
            Rows(null, curves.Survival, observed => observed.Survival)
                .Concat(curves.Causes.SelectMany((own, k) => Rows(own.Cause, own.Classes, observed => observed.Incidence[k])))
        );
    }
}
