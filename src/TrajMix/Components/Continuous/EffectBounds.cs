using TrajMix.Frames;
using TrajMix.Parameters;

namespace TrajMix.Components;

/// <summary>Finds where the random effects' covariance D is singular.</summary>
internal static class EffectBounds
{
    // A standard deviation below this share of the error's counts as 0.
    private const double NegligibleSpread = 2e-3;

    // On the scale of η.
    private const double UnboundedSpread = 25;

    public static void Find(Boundaries bounds)
    {
        FindUnbounded(bounds);
        int[] singular = bounds.Where(number => IsSingular(bounds.Coordinates, bounds.Places(number), bounds.Psi(number)));
        int[][] vanished = Array.ConvertAll(singular, number => MarkCovariances(bounds, number));
        ModelFrame frame = bounds.Coordinates.Frame;
        string[] needless =
        [
            .. frame
                .RandomTerms.Where((_, a) => bounds.AreAll(singular) && Array.TrueForAll(vanished, own => own.Contains(a)))
                .Select(effect => ParameterNames.Label(effect.Outcome, effect.Term, frame.Outcomes.Count > 1)),
        ];
        bounds.Warn(
            singular,
            "the random effects' covariance D is singular: a variance is 0 or a correlation is ±1"
                + (needless is [] ? "" : $". A model without the random {Wording.List(needless)} may do as well")
        );
    }

    // Where nearly every subject keeps to one answer, a binary or ordinal outcome's effects grow without end.
    private static void FindUnbounded(Boundaries bounds)
    {
        ModelFrame frame = bounds.Coordinates.Frame;
        if (bounds.Coordinates.Shape.Discrete.MostEffects == 0)
            return;
        bool IsUnbounded(int number) =>
            frame.Discrete.Any(outcome => EffectFactor.Spread(bounds.Coordinates, bounds.Psi(number), outcome.Slot) > UnboundedSpread);
        int[] numbers = bounds.Where(IsUnbounded);
        bounds.Warn(
            numbers,
            $"a discrete outcome's random effects have a standard deviation above {UnboundedSpread}, and may have no finite estimate: "
                + "they all but settle each subject's values"
        );
    }

    // Whether a free effect adds nothing to those before it.
    private static bool IsSingular(Coordinates coordinates, ClassPlaces places, double[] psi)
    {
        double[][] loadings = EffectFactor.Loadings(coordinates, places.Effects, psi);
        double Added(int m) =>
            Math.Abs(loadings[m][m] * coordinates.Layout.FactorMultiplier(psi)) * Precision(coordinates, psi, places.Effects[m].Slot);
        return Enumerable.Range(0, loadings.Length).Any(m => places.Factor[m, m] >= 0 && Added(m) < NegligibleSpread);
    }

    // Returns the free effects whose variance is 0.
    private static int[] MarkCovariances(Boundaries bounds, int number)
    {
        (Coordinates coordinates, double[] psi) = (bounds.Coordinates, bounds.Psi(number));
        double[][] d = coordinates.ToNatural(psi).Random;

        // What a unit of each effect adds to its outcome, against the same yardstick.
        double[] reach =
        [
            .. coordinates.Frame.Outcomes.SelectMany(
                (outcome, j) =>
                    outcome.RandomColumns.Select(column =>
                        coordinates.Design.SizeOf(column) * Precision(coordinates, psi, outcome.Slot) / coordinates.Outcomes[j].Scale
                    )
            ),
        ];
        ParameterKey Key(int a, int b) => new(number, EffectCovariance.Kind, a, b);
        bool IsNegligible(int a) => !bounds.IsHeld(Key(a, a)) && Math.Sqrt(Math.Max(0, d[a][a])) * reach[a] < NegligibleSpread;
        int[] vanished = [.. Enumerable.Range(0, d.Length).Where(IsNegligible)];
        for (int a = 0; a < d.Length; a++)
            for (int b = 0; b <= a; b++)
            {
                bool perfect = a != b && d[a][b] * d[a][b] > 0.999 * d[a][a] * d[b][b];
                if ((perfect || vanished.Contains(a) || vanished.Contains(b)) && !bounds.IsHeld(Key(a, b)))
                    bounds.Parameters.Add(Key(a, b));
            }
        return vanished;
    }

    // One over the error's standard deviation or, if that is larger, the pooled one.
    private static double Precision(Coordinates coordinates, double[] psi, int outcome) =>
        Math.Exp(Math.Max(0, ErrorCovariance.LogPrecision(coordinates, psi, outcome)));
}
