using TrajMix.Components;
using TrajMix.Core;
using TrajMix.Formulas;
using TrajMix.Frames;
using TrajMix.Parameters;
using TrajMix.Specifications;

namespace TrajMix.Simulation;

/// <summary>Names a truth's parameters as a fit of the same model would.</summary>
internal static class TrueValues
{
    /// <summary>The kind of a class's mean at one time.</summary>
    public const string Mean = "mean";

    public static Dictionary<string, double> Of(ModelFrame frame, NaturalClass[] classes, IReadOnlyList<double> meanTimes)
    {
        Dictionary<string, double> values = [];
        DesignRow[][] rows = MeanRows(frame.Terms, frame.Evaluator.Encodings, meanTimes);
        foreach ((int g, NaturalClass own) in AsReported(frame, classes).Index())
        {
            foreach (ParameterKind kind in ParameterKinds.All)
            {
                if (own.Has(kind))
                    foreach (Entry entry in kind.Entries(frame).Where(entry => TrueTransforms.IsComparable(kind, entry)))
                        values[ParameterNames.Of(g + 1, kind.Name, entry.Labels)] = kind.Value(frame, own, entry);
                else if (kind.ImpliedBy(frame.Specification) is double implied)
                    values[ParameterNames.Of(g + 1, kind.Name)] = implied;
            }
            for (int j = 0; j < rows.Length; j++)
                foreach ((DesignRow row, double time) in rows[j].Zip(meanTimes))
                {
                    string label = ParameterNames.Label(frame.Outcomes[j].Name, Wording.Number(time), rows.Length > 1);
                    values[ParameterNames.Of(g + 1, Mean, label)] = MeanAt(frame, j, own, row);
                }
        }
        return values;
    }

    private static double MeanAt(ModelFrame frame, int j, NaturalClass own, DesignRow row)
    {
        OutcomeDesign outcome = frame.Outcomes[j];
        double[] beta = [.. own.Fixed.AsSpan(frame.FirstFixed(j), outcome.Fixed.Count)];
        if (outcome.Discrete is null)
            return Dense.Dot(row.X, [.. beta, 1]);
        int first = frame.Outcomes.Take(j).Sum(earlier => earlier.RandomColumns.Count());
        Range effects = first..(first + row.Z.Length);
        var law = new ResponseLaw(frame, outcome, own);
        double[][] random = Array.ConvertAll(own.Random[effects], entries => entries[effects]);
        return new ResponseMean(DiscreteOutcomes.Describe(outcome), beta, random, law.Thresholds, law.Inflation).At([row]).Mean.Value;
    }

    // With weights, or else with log odds against the last class.
    private static IEnumerable<NaturalClass> AsReported(ModelFrame frame, NaturalClass[] classes) =>
        classes.Select(own =>
            frame.Membership.Count == 0
                ? own.With(ClassWeight.Kind, Math.Exp(own.Logit[0]) / classes.Sum(other => Math.Exp(other.Logit[0])))
                : own.With(MembershipLogit.Kind, [.. own.Logit.Zip(classes[^1].Logit, (value, last) => value - last)])
        );

    /// <summary>By outcome and then time, the design row of a model whose only fixed covariate is the time, with any offset.</summary>
    public static DesignRow[][] MeanRows(ModelTerms terms, IReadOnlyDictionary<string, TermEncoding> encodings, IReadOnlyList<double> times)
    {
        if (times.Count == 0)
            return [];
        if (terms.Specification.HasTransform)
            throw new InputException(
                "--means compares the classes' linear means, and under a transformation each fit has its own scale for those."
            );
        if (
            terms
                .Outcomes.SelectMany(DesignRow.Terms)
                .SelectMany(list => list.Variables)
                .SelectMany(variable => variable.Variables)
                .Except([terms.Specification.Time])
                .FirstOrDefault() is
            { } other
        )
            throw new InputException(
                $"--means gives the class means at some times, so the fixed terms may use only the time column, and not {other}."
            );
        var builder = new DesignBuilder(
            new Evaluator(new Dataset(Column.FromNumbers(terms.Specification.Time ?? "", times)), encodings),
            [.. Enumerable.Range(0, times.Count)]
        );
        return [.. terms.Outcomes.Select(outcome => DesignRow.Build(builder, outcome, times.Count))];
    }
}
