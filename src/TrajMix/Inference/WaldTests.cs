using TrajMix.Components;
using TrajMix.Core;
using TrajMix.Formulas;
using TrajMix.Frames;
using TrajMix.Parameters;
using TrajMix.Results;
using TrajMix.Statistics;

namespace TrajMix.Inference;

/// <summary>Tests all the columns of each term at once. A held coefficient is a constant, and uses no degree of freedom.</summary>
internal sealed class WaldTests(ParameterMap map, ParameterList list, int[] order, double[] values, double[][] covariance)
{
    // The second place of a contrast with 0.
    private const int Zero = -1;

    public WaldTest[] All()
    {
        ModelFrame frame = map.Problem.Frame;
        int[] all = frame.Specification.HasMasses ? [0] : [.. Enumerable.Range(1, map.Classes)];
        List<WaldTest?> tests = [];
        foreach ((int j, OutcomeDesign outcome) in frame.Outcomes.Index())
            foreach (
                (string key, string term, int[] rows) in Terms(outcome.Fixed, frame.Terms.Outcomes[j].Formula.Fixed, frame.FirstFixed(j))
            )
            {
                int[][] places = Places(FixedEffects.Kind, frame.Terms.CommonKeys.Contains(key) ? all[..1] : all, rows);
                tests.Add(Test(outcome.Name, term, Hypothesis.Zero, places));
                tests.Add(Test(outcome.Name, term, Hypothesis.Equal, places));
            }
        int[] numbers = [.. Enumerable.Range(1, map.Classes)];
        foreach ((int k, string cause) in (frame.Event?.Causes ?? []).Index())
        {
            DesignColumn[] columns = [.. frame.Event!.Covariates];
            foreach ((_, string term, int[] rows) in Terms(columns, frame.Event.Terms.Terms, k * columns.Length))
            {
                int[][] places = Places(
                    EventEffects.Kind,
                    EventEffects.IsCommon(frame, columns[rows[0] % columns.Length]) ? [1] : numbers,
                    rows
                );
                tests.Add(Test($"hazard of {cause}", term, Hypothesis.Zero, places));
                tests.Add(Test($"hazard of {cause}", term, Hypothesis.Equal, places));
            }
        }
        int[] units = [.. Enumerable.Range(1, map.Classes).DistinctBy(number => order[number - 1] / map.Sides)];
        foreach ((_, string term, int[] rows) in Terms(frame.Membership, frame.Terms.Membership, 0).Skip(1))
            tests.Add(Test(null, term, Hypothesis.Zero, Places(MembershipLogit.Kind, units, rows)));
        return [.. tests.OfType<WaldTest>()];
    }

    private static IEnumerable<(string Key, string Label, int[] Rows)> Terms(
        IReadOnlyList<DesignColumn> columns,
        TermList? terms,
        int first
    ) =>
        columns
            .Index()
            .GroupBy(column => column.Item.TermKey, column => first + column.Index)
            .Select(term => (term.Key, terms?.Terms.FirstOrDefault(own => own.Key == term.Key)?.Label ?? term.Key, term.ToArray()));

    // By column, its coefficients' places in the list.
    private int[][] Places(ParameterKind kind, int[] classes, int[] rows) =>
        Array.ConvertAll(rows, row => classes.Select(number => list.PlaceOf(new(number, kind, row))).Where(place => place >= 0).ToArray());

    // Null where there is nothing to compare, where held values rule the hypothesis out, or where a coefficient has no standard error.
    private WaldTest? Test(string? outcome, string term, Hypothesis hypothesis, int[][] columns)
    {
        bool IsConstant(int place) => place == Zero || list.All[place].Held is not null;
        double ValueAt(int place) => place == Zero ? 0 : values[place];
        List<(int Plus, int Minus)> contrasts = [];
        foreach (int[] places in columns)
        {
            int baseline = hypothesis == Hypothesis.Zero ? Zero : places.OrderByDescending(IsConstant).First();
            if (places.Any(place => IsConstant(place) && ValueAt(place) != ValueAt(baseline)))
                return null;
            contrasts.AddRange(places.Where(place => place != baseline && !IsConstant(place)).Select(place => (place, baseline)));
        }

        static double Contrast((int Plus, int Minus) places, Func<int, double> entry) =>
            entry(places.Plus) - (places.Minus == Zero ? 0 : entry(places.Minus));
        double[] estimates = [.. contrasts.Select(a => Contrast(a, p => values[p]))];
        double[] matrix = [.. contrasts.SelectMany(a => contrasts.Select(b => Contrast(a, p => Contrast(b, o => covariance[p][o]))))];
        if (contrasts.Count == 0 || !Dense.Cholesky(matrix, contrasts.Count))
            return null;
        Dense.SolveLower(matrix, estimates);
        double statistic = Dense.Dot(estimates, estimates);
        return new WaldTest
        {
            Outcome = outcome,
            Term = term,
            Hypothesis = hypothesis,
            Statistic = statistic,
            Df = contrasts.Count,
            PValue = RankTests.ChiSquareTail(statistic, contrasts.Count),
        };
    }
}
