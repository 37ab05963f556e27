using TrajMix.Formulas;

namespace TrajMix.Specifications;

/// <summary>A formula Surv([entry,] time, status) ~ terms, with the options that go with it.</summary>
internal sealed record EventTerms(Call Response, Expression? Entry, Expression Time, Expression Status, TermList Terms)
{
    public HazardForm Form { get; private init; }

    /// <summary>Null for Weibull's hazard.</summary>
    public KnotChoice? Knots { get; private init; }

    public string Name => Response.Label;

    /// <summary>All that it reads of the data.</summary>
    public IEnumerable<Expression> Variables => Response.Children.Concat(Terms.Variables);

    /// <summary>Null if no formula is one.</summary>
    public static EventTerms? For(ModelSpecification s, Formula[] formulas)
    {
        Formula[] own = Array.FindAll(formulas, formula => formula.IsEvent);
        if (own is [])
            return s is { NoEvent: null, Hazard: null, HazardKnots: null, EventClock: null }
                ? null
                : throw new InputException(
                    "--hazard, --hazard-knots, --no-event and --event-clock describe an event, and the model has none. "
                        + "Add a formula such as -f 'Surv(time, status) ~ 1', or remove the option."
                );
        var response = (Call)own[^1].Outcomes[0];
        if (own.Length > 1)
            throw response.Error("a model has one Surv() formula. For competing events, give each cause its own value of the status.");
        if (formulas.Length == 1)
            throw response.Error("an event goes beside repeated measurements. Add their formula, such as -f 'y ~ time + (time | id)'.");
        if (own[0].Random is [var bar, ..])
            throw bar.Subject[0].Error("an event has no random effects; the classes link it to the measurements. Remove the bar.");
        if (!own[0].Fixed.HasIntercept)
            throw response.Error("the baseline hazard is the intercept, so it cannot be removed. Remove the 0 or -1.");
        HazardForm form = s.Hazard ?? HazardForm.Weibull;
        if (form == HazardForm.Weibull && s.HazardKnots is not null)
            throw new InputException("Weibull's hazard has no knots. Add --hazard piecewise or splines, or remove --hazard-knots.");

        Expression?[] parts = response.Arguments.Count switch
        {
            2 => [null, .. response.Match("time", "event")],
            3 when response.Arguments.All(argument => argument.Name != "type") => response.Match("time", "time2", "event"),
            _ => throw response.Error("write Surv(time, status), or with delayed entry Surv(entry, time, status)."),
        };
        return new(response, parts[0], parts[1]!, parts[2]!, own[0].Fixed)
        {
            Form = form,
            Knots = form == HazardForm.Weibull ? null : KnotChoice.Parse(s.HazardKnots, "--hazard-knots"),
        };
    }

    /// <summary>The key of the status's values among a model's encodings: the one for no event, and then the causes.</summary>
    public string StatusKey => $"{Name}$status";

    public string KnotsKey(string cause) => $"{Name}${cause}, {Knots?.Label ?? "range"}";
}
