using TrajMix.Frames;
using TrajMix.Specifications;

namespace TrajMix.Results;

/// <summary>What the reader of a result should know about the data behind it.</summary>
internal static class DataWarnings
{
    public const string WeightScale = "weight-scale";

    public static IEnumerable<FitWarning> OfFit(ModelFrame frame)
    {
        foreach (FitWarning warning in OfAnyUse(frame))
            yield return warning;
        foreach (string note in frame.Terms.Notes.Concat(FormulaNotes.OnData(frame.Terms, frame.Evaluator)))
            yield return new("formula", note);
        if (frame.Selection.DroppedRows.Count > 0)
            yield return new("dropped-rows", Causes.DroppedRows(frame));
        if (frame.Selection.UnusedValues.Count > 0)
            yield return new("unused-values", Causes.UnusedValues(frame));
        if (frame.Groups?.Labels.Count(label => label < 0) is > 0 and int unlabelled)
            yield return new(
                "unlabelled-subjects",
                $"{Wording.Count(unlabelled, "subject")} with no {frame.Specification.Group} entered the fit as of unknown class."
            );
        if (frame.DroppedSubjects().ToList() is [_, ..] subjects)
            yield return new(
                "dropped-subjects",
                $"{Wording.Count(subjects.Count, "subject")} lost every row: {Wording.List(subjects.Select(Wording.Quote), most: 20)}."
            );
        foreach (FitWarning warning in TransformWarnings.OfFit(frame).Concat(EventWarnings.OfFit(frame)))
            yield return warning;
        foreach (OutcomeDesign outcome in frame.Continuous)
            if (DescribeFewValues(outcome) is { } few)
                yield return new("few-values", few);
        if (frame.Weights is not null && DescribeWeights(frame.Specification, frame.Weights) is { } weights)
            yield return new(WeightScale, weights);
    }

    /// <summary>Signs of a misread table, which spoil a prediction as much as a fit.</summary>
    public static IEnumerable<FitWarning> OfAnyUse(ModelFrame frame)
    {
        foreach (FitWarning warning in frame.Data.Warnings.Concat(SuspectCodes.In(frame)).Concat(RepeatedRows.In(frame)))
            yield return warning;
        foreach (FitWarning warning in TransformWarnings.OutOfRange(frame))
            yield return warning;
        if (frame.SubjectsWithSameNumber() is var (one, other))
            yield return new(
                "similar-subjects",
                $"{Wording.Quote(one)} and {Wording.Quote(other)} were taken as different subjects. If they are one, type them alike."
            );
    }

    // Limits, as in a censored normal model, show that the user knows the scale.
    private static string? DescribeFewValues(OutcomeDesign outcome)
    {
        const int Few = 10,
            LeastRepeats = 4;
        HashSet<double> seen = [];
        bool ShowsMany(ReadOnlySpan<double> values)
        {
            foreach (double value in values)
                if (!double.IsNaN(value) && (!double.IsInteger(value) || (seen.Add(value) && seen.Count > Few)))
                    return true;
            return false;
        }
        if (outcome.Lazy.Any(ShowsMany) || outcome.Reach is not null || outcome.Observed < LeastRepeats * seen.Count)
            return null;
        string families = seen.Count == 2 ? "binary" : seen.Min() >= 0 ? "ordinal, or for counts poisson, negbin or zip" : "ordinal";
        return $"{outcome.Name} has only {seen.Count} whole values, from {Wording.Number(seen.Min())} to {Wording.Number(seen.Max())}, and was "
            + $"fitted as continuous. Classes may then only mimic its steps. Try --family {families}.";
    }

    private static string? DescribeWeights(ModelSpecification s, double[] weights)
    {
        double total = weights.Sum(),
            mean = total / weights.Count(weight => weight > 0);
        if (s.WeightType == WeightType.Frequency && !Array.TrueForAll(weights, double.IsInteger))
            return $"The weights {s.Weights} were taken as frequencies, but are not all whole numbers. "
                + "If they come from a sampling design, use --weight-type sampling.";
        if (s.WeightType is not null || Math.Abs(mean - 1) < 0.01)
            return null;
        return $"The weights {s.Weights} have mean {Wording.Number(mean, 4)}, and the log-likelihood and criteria count them as "
            + $"{Wording.Number(total)} subjects, so their scale sways the choice of model. If each counts identical subjects, add "
            + "--weight-type frequency. If they are sampling weights, add --weight-type sampling, which scales them to mean 1.";
    }
}
