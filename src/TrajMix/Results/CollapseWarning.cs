using TrajMix.Data;
using TrajMix.Estimation;
using TrajMix.Formulas;
using TrajMix.Frames;
using TrajMix.Parameters;

namespace TrajMix.Results;

/// <summary>
/// Explains a likelihood whose higher maxima are degenerate. Any mixture with unequal variances can collapse on a subject or two, so
/// that alone is no news. It is news when the collapsed class is a real group, when it draws many starts, or when nothing sound is left.
/// </summary>
internal static class CollapseWarning
{
    public const string Code = "higher-degenerate";
    private const double ManyStarts = 0.5,
        RealGroup = 4.5;

    /// <summary>Null unless the sound result hides such maxima.</summary>
    public static FitWarning? For(SearchResult search, bool isDoubled)
    {
        Climb[] higher =
        [
            .. search.Census.Climbs.Where(climb =>
                climb.Collapse is { Outcome: not null } or { IsSpike: true } && climb.Value > search.Best.Value
            ),
        ];
        if (!search.Best.IsSound || higher.MaxBy(climb => climb.Value) is not { } highest)
            return null;
        (string cause, string cure, bool isGroup) = Explain(search, highest);
        bool drawsMany = higher.Count(climb => climb.Kind.IsIndependent()) >= Math.Max(2, ManyStarts * search.Census.Independent);
        return !(isDoubled || drawsMany || isGroup)
            ? null
            : new(
                Code,
                $"{higher.Length} of {search.Census.Climbs.Count} starts went higher, and collapsed: {cause}. "
                    + $"The likelihood then has no maximum, and the best sound one may miss a real class. {cure}"
            );
    }

    /// <summary>The message for a result that is itself degenerate.</summary>
    public static string OfBest(SearchResult search)
    {
        (string cause, string cure, _) = Explain(search, search.Best);
        string which = search.Census.Maxima.Count == 0 ? "Every start collapsed" : "The saved start collapsed";
        return $"{which}: {cause}. The likelihood and estimates mean little. {cure}";
    }

    private static (string Cause, string Cure, bool IsGroup) Explain(SearchResult search, Climb climb)
    {
        ParameterMap map = search.Solution.Map;
        ModelFrame frame = map.Problem.Frame;
        string fewer = frame.Specification.HasMasses ? "fewer masses" : "fewer classes";
        if (climb.Collapse is { IsSpike: true })
            return (
                $"{(map.Classes == 1 ? "the" : "a class's")} few events fall at one time, or at times that its covariates give exactly, "
                    + "so that Weibull's hazard becomes a spike",
                $"Try --hazard piecewise{(map.Classes == 1 ? "" : ", --equal hazard-shape, or the event's terms in --common")}.",
                false
            );
        if (climb.Collapse is not { Outcome: int slot } collapse)
            return ("a class is empty", $"Try {fewer}.", false);
        int j = frame.Outcomes.TakeWhile(each => each.Slot != slot).Count();
        string outcome = frame.Outcomes[j].Name;
        if (map.Classes == 1)
            return ($"the residual variance of {outcome} is near zero", "Try fewer random effects or a simpler error structure.", false);

        int[] labels = new Solution(map, search.Likelihood, climb.Theta).Labels();
        int[] members = [.. Enumerable.Range(0, labels.Length).Where(subject => labels[subject] == collapse.Class)];
        bool canShare = !frame.Specification.HasMasses && !frame.Specification.Equal.HasFlag(EqualParameters.Residual);
        string share = canShare ? "--equal residual" : fewer,
            who = $"a class of {Wording.Count(members.Length, "subject")}";
        if (Bound(frame, j, members) is var (option, value, end))
            return (
                $"{who} has a residual variance near zero, since {outcome} stays at its {end} value",
                $"If that is the end of the scale or a detection limit, add {option} {value}. Otherwise try {share}.",
                members.Length > 1
            );
        bool isGroup = members.Length > RealGroup && collapse.HasVanished;
        return ($"{who} fits {outcome} exactly, with a residual variance near zero", $"Try {share}.", isGroup);
    }

    // The option that would censor the members' values, if all are the least or the greatest of the outcome's column.
    private static (string Option, string Value, string End)? Bound(ModelFrame frame, int j, int[] members)
    {
        if (frame.Terms.Outcomes[j].Censoring.Subject is not Name name || !frame.Data.Has(name.Value))
            return null;
        double[] column = frame.Evaluator.FindColumn(name).Numbers;
        IEnumerable<double> Values(IEnumerable<int> rows) => rows.Where(row => frame.Selection.Usable[j][row]).Select(row => column[row]);
        if (Values(members.SelectMany(subject => frame.Order.RowsOf(subject).ToArray())).Distinct().ToArray() is not [double only])
            return null;
        string value = (frame.Outcomes.Count > 1 ? $"{name.Value}=" : "") + CsvWriter.Number(only);
        if (!Values(frame.Order.Rows).Any(other => other < only))
            return ("--lower-limit", value, "lowest");
        return Values(frame.Order.Rows).Any(other => other > only) ? null : ("--upper-limit", value, "highest");
    }
}
