using TrajMix.Core;
using TrajMix.Parameters;

namespace TrajMix.Estimation;

/// <summary>
/// Starts may climb on a sample of the subjects, or on a coarse integration rule, which is enough to tell maxima apart. This climbs the
/// leading maxima again on a better likelihood, and carries every start over to it.
/// </summary>
internal static class Refinement
{
    // The maxima that climb on: a few on all the subjects, and as many as cost about the same on a small sample.
    private const int FewMaxima = 4,
        ManyMaxima = 12;

    // In grains: a maximum this far below the best in a sample may still be the best for all the subjects.
    private const double SamplingReach = 20;

    /// <summary>Adds the first explorer's climbs to the second's census.</summary>
    /// <param name="from">The climbs so far.</param>
    /// <param name="to">The better likelihood.</param>
    /// <param name="restates">Whether the climbs that go no further need their values on it.</param>
    public static void Carry(Explorer from, Explorer to, bool restates)
    {
        bool wasSampled = from.Map.Problem.Grain > 1;
        Dictionary<Climb, Climb> results = new(ReferenceEqualityComparer.Instance);
        var finished = new Census(0, Search.SameMaximum * to.Map.Problem.Grain);
        double? bestSound = null;
        double reach = Reach(from, wasSampled);
        Maximum? withoutSmall = from.Census.Maxima.FirstOrDefault(maximum => !ClassSizes.HasSmall(from.Map, maximum.Top));
        foreach (Maximum maximum in wasSampled ? InOrderOfPromise(from, to, reach) : from.Census.Maxima)
        {
            Climb top = maximum.Top;
            bool leads = bestSound is null || (finished.Climbs.Count < MostMaxima(to) && top.Value > bestSound - reach);
            bool isPromised = wasSampled && maximum == withoutSmall;
            Climb result = leads || isPromised
                ? to.Climber.Continue(WithoutSampledTrace(top, wasSampled), Known(finished, to, abandons: wasSampled && !isPromised))
                : Restate(top, to, wasSampled, restates);
            if (leads)
                finished.Add(result);
            if (leads && to.Census.Counts(result))
                bestSound ??= top.Value;
            foreach (Climb arrival in maximum.Arrivals)
                results[arrival] = ReferenceEquals(arrival, top) ? result : Follow(arrival, top, result, to.Map.Problem, wasSampled);
        }
        foreach (Climb climb in from.Census.Climbs)
            to.Census.Add(results.GetValueOrDefault(climb) ?? Restate(climb, to, wasSampled, restates));
    }

    // A sample flatters its own maxima, and some more than others. The leader stays first, since the better likelihood may yet confirm it.
    private static IEnumerable<Maximum> InOrderOfPromise(Explorer from, Explorer to, double reach)
    {
        IReadOnlyList<Maximum> all = from.Census.Maxima;
        Maximum[] rivals = [.. all.Skip(1).TakeWhile(own => from.Census.Counts(own.Top) && own.Top.Value > all[0].Top.Value - reach)];
        double Value(Maximum own) => to.Climber.Likelihood.Evaluate(own.Top.Theta, Outputs.ValueOnly);
        return rivals.Length < MostMaxima(to) ? all : [all[0], .. rivals.OrderByDescending(Value), .. all.Skip(1 + rivals.Length)];
    }

    private static int MostMaxima(Explorer to) => Math.Clamp((int)to.Map.Problem.Grain, FewMaxima, ManyMaxima);

    private static double Reach(Explorer from, bool wasSampled)
    {
        Likelihood rough = from.Climber.Likelihood;
        rough.Evaluate(from.Census.Best.Theta, Outputs.ValueOnly);
        return ((wasSampled ? SamplingReach : 0.1) * from.Map.Problem.Grain) + (10 * rough.IntegrationError);
    }

    private static Landmarks Known(Census finished, Explorer to, bool abandons)
    {
        Climb[] known = [.. finished.Maxima.Select(maximum => maximum.Top).Where(top => top.Status == FitStatus.Converged)];
        double best = known.Where(to.Census.Counts).Select(top => top.Value).DefaultIfEmpty(double.NegativeInfinity).Max();
        return Landmarks.Below(abandons ? best : double.NegativeInfinity, known, to.Map.Problem.Grain);
    }

    // A sample's maximum is none of the larger data's, so a climb that stays there was abandoned.
    private static Climb Restate(Climb climb, Explorer to, bool wasSampled, bool evaluates)
    {
        if (climb.Status == FitStatus.Failed)
            return climb;
        double value = evaluates ? to.Climber.Likelihood.Evaluate(climb.Theta, Outputs.ValueOnly) : climb.Value;
        Climb restated = climb with { Value = value, Trace = EndTrace(climb, value, to.Map.Problem, wasSampled) };
        if (!double.IsFinite(value))
            return restated with { Status = FitStatus.Failed };
        return wasSampled && climb.IsSound ? restated with { Status = FitStatus.NotConverged, Ending = Ending.Abandoned } : restated;
    }

    private static Climb Follow(Climb arrival, Climb top, Climb result, Problem problem, bool wasSampled) =>
        result with
        {
            Kind = arrival.Kind,
            Iterations = arrival.Iterations + result.Iterations - top.Iterations,
            Ending = result.Ending == Ending.Abandoned ? Ending.Abandoned : Ending.Recognised,
            Trace = EndTrace(arrival, result.Value, problem, wasSampled),
        };

    private static Climb WithoutSampledTrace(Climb climb, bool wasSampled) =>
        wasSampled && climb.Trace is not null ? climb with { Trace = [] } : climb;

    // A trace ends at its start's value. Values on a sample of the subjects do not belong beside that.
    private static IReadOnlyList<double>? EndTrace(Climb climb, double value, Problem problem, bool wasSampled) =>
        climb.Trace is null || !double.IsFinite(value)
            ? WithoutSampledTrace(climb, wasSampled).Trace
            : [.. wasSampled ? [] : climb.Trace.SkipLast(1), problem.LogLikelihood(value)];
}
