using TrajMix.Core;
using TrajMix.Frames;

namespace TrajMix.Parameters;

/// <summary>Refuses a model that these data plainly cannot determine.</summary>
internal static class Identifiability
{
    public static void Check(ParameterMap map)
    {
        if (map.Classes > 1 && map.OwnParameters == 0 && !map.Held.DifferInForm)
            throw new InputException(
                $"{(map.Held.Of(0).Count > 0 ? "The held values, --common" : "--common")} and --equal leave nothing in which the classes could differ. "
                    + "Free a term, or fit one class."
            )
            {
                IsTooRich = true,
            };
        CheckSize(map.Problem, map.FreeCount);
        CheckVisits(map.Problem);
        CheckOutcomes(map.Problem);
    }

    /// <summary>Comes before anything whose size grows with the number of classes is built.</summary>
    public static void CheckClasses(ModelFrame frame)
    {
        ModelSpecification s = frame.Specification;
        bool ownSpread = s.Classes > 1 && frame.Terms.HasRandomTerms && !s.Equal.HasFlag(EqualParameters.Random);
        int most =
            s.Effects == RandomEffects.Symmetric ? 2 * frame.Order.Count
            : ownSpread ? frame.Order.Count / 2
            : frame.Order.Count;
        if (s.Components > most)
            throw new InputException(
                $"{Wording.Count(frame.Order.Count, "subject")} cannot carry {Components(s)}"
                    + $"{(ownSpread ? ", since each needs two subjects to show how they vary" : "")}. Ask for fewer with {Option(s)}."
            )
            {
                IsTooRich = true,
            };
    }

    private static void CheckSize(Problem problem, int parameters)
    {
        ModelSpecification s = problem.Specification;
        if (parameters > problem.Frame.Observations)
            throw new InputException(
                $"With {Components(s)} the model has {parameters} parameters, more than the data's "
                    + $"{Wording.Count(problem.Frame.Observations, "value")} can carry. Use fewer terms{(s.Components > 1 ? $", or ask for fewer with {Option(s)}" : "")}."
            )
            {
                IsTooRich = true,
            };
        if (problem.Subjects.Count == 1 && problem.Shape.RandomEffects > 0)
            throw new InputException(
                "The data have one subject, and random effects describe how subjects differ. Check the subject column, or remove them."
            );
    }

    private static void CheckVisits(Problem problem)
    {
        if (problem.Subjects.MostVisits > 1)
            return;
        if (problem.Shape.Serial.Kind != SerialKind.None)
            throw new InputException(
                "Every subject has one visit, so there is no serial correlation to estimate. Check the subject column, or use --serial none."
            );
        // A single count can still show more spread than its family allows.
        bool IsHidden(OutcomeDesign outcome) => outcome is { Random.Count: > 0, Discrete: null or { HasGrades: true } };
        if (problem.Shape.RandomEffects > 0 && problem.Frame.Outcomes.Any(IsHidden))
            throw new InputException(
                "Every subject has one visit, so random effects cannot be told from errors. "
                    + "Check the subject column, or remove them and use --subject."
            );
    }

    // In both cases below an error variance can shrink to zero at no cost, and the likelihood has no maximum.
    private static void CheckOutcomes(Problem problem)
    {
        ModelFrame frame = problem.Frame;
        foreach (OutcomeDesign outcome in frame.Outcomes)
            if (outcome.Random.Count > 0 && problem.Shape.RandomEffects > 0 && IsConstantWithinSubjects(outcome.Lazy, frame.Order.Starts))
                throw new InputException(
                    $"The outcome {outcome.Name} is constant within every subject, so it has no trajectory. "
                        + "Choose an outcome that changes between visits."
                );

        if (frame.Continuous.Count <= 1 || frame.Specification.Outcomes == OutcomeLink.Independent)
            return;
        int[] complete =
        [
            .. Enumerable.Range(0, frame.Order.Rows.Length)
            .Where(row => frame.Continuous.All(outcome => !double.IsNaN(outcome.Values[row]))),
        ];
        if (complete.Length <= frame.Continuous.Count + 1)
            return;
        var residuals = new OrthogonalBasis(complete.Length);
        for (int j = 0; j < frame.Continuous.Count; j++)
            if (!residuals.Add(Dense.Gather(problem.Rows.Columns.Whole[problem.Shape.DesignColumns + j], complete), 1e-7))
                throw new InputException(
                    $"The outcomes are collinear: {frame.Continuous[j].Name} is determined by "
                        + $"{Wording.List(frame.Continuous.Take(j).Select(outcome => outcome.Name).Append("the fixed terms"))}. Remove one of them."
                );
    }

    private static bool IsConstantWithinSubjects(LazyColumn values, int[] starts)
    {
        bool repeated = false;
        for (int subject = 0; subject < starts.Length - 1; subject++)
        {
            double first = double.NaN;
            foreach (double value in values.Read(starts[subject], new double[starts[subject + 1] - starts[subject]]))
            {
                if (double.IsNaN(first))
                    first = value;
                else if (value == first)
                    repeated = true;
                else if (!double.IsNaN(value))
                    return false;
            }
        }
        return repeated;
    }

    private static string Components(ModelSpecification s) =>
        s.HasMasses ? Wording.Count(s.Components, "mass", "masses") : Wording.Count(s.Components, "class", "classes");

    private static string Option(ModelSpecification s) => s.HasMasses ? "--masses" : "--classes";
}
