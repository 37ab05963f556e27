using TrajMix.Formulas;
using TrajMix.Specifications;

namespace TrajMix.Selection;

/// <summary>The ways to give each class one of a grid's polynomial degrees.</summary>
internal sealed class DegreeChoices
{
    private readonly int[] degrees;
    private readonly bool classesAreNamed;
    private readonly Dictionary<int, List<int[]>> byClasses = [];

    public DegreeChoices(ModelGrid grid)
    {
        ModelSpecification s = grid.Base;
        degrees = [.. grid.Degrees.Distinct().Order()];
        classesAreNamed =
            s.Group is not null || (s.Fix?.Any(text => Hold.Parse(text) is { Class: > 0 } or { Kind: "membership" }) ?? false);
        if (degrees is [])
            return;
        if (degrees[0] < 0)
            throw new InputException($"--degrees has {degrees[0]}. A flat class has degree 0, a line 1, and so on.");
        if (s.Time is null)
            throw new InputException("--degrees gives each class a polynomial in the time. Name that column with --time.");
        if (s.ClassTerms is not null)
            throw new InputException("--degrees searches for each class's terms, and --class-terms gives them. Remove one of the two.");
    }

    /// <summary>How many ways there are. Classes that nothing else tells apart take their degrees in rising order.</summary>
    public double Count(int classes)
    {
        if (degrees is [] || classes < 1)
            return 1;
        return classesAreNamed
            ? Math.Pow(degrees.Length, classes)
            : MathNet.Numerics.Combinatorics.CombinationsWithRepetition(degrees.Length, classes);
    }

    /// <summary>The model with the way of this number, from 0.</summary>
    public ModelSpecification Apply(ModelSpecification own, int way)
    {
        if (degrees is [] || own.Components < 1)
            return own;
        Formula[] formulas = [.. own.Formulas.Select(Formula.Parse).Where(formula => !formula.IsEvent)];
        return own with
        {
            ClassTerms = Array.ConvertAll(Ways(own.Components)[way], degree => Polynomials.UpTo(degree, formulas, own.Time!)),
        };
    }

    public string Describe(int classes, int way) => $"{(classes == 1 ? "degree" : "degrees")} {string.Join(' ', Ways(classes)[way])}";

    private List<int[]> Ways(int classes)
    {
        if (byClasses.TryGetValue(classes, out List<int[]>? known))
            return known;
        List<int[]> ways = [Array.Empty<int>()];
        for (int g = 0; g < classes; g++)
            ways =
            [
                .. ways.SelectMany(
                    way =>
                        degrees.Where(degree => classesAreNamed || degree >= way.LastOrDefault()).Select(int[] (degree) => [.. way, degree])
                ),
            ];
        return byClasses[classes] = [.. ways.OrderBy(way => way.Sum())];
    }
}
