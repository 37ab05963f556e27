using TrajMix.Components;
using TrajMix.Frames;
using TrajMix.Parameters;

namespace TrajMix.Prediction;

/// <summary>One class's <see cref="ResponseMean"/> of one discrete outcome, with intervals by the delta method.</summary>
internal sealed class ResponseBands
{
    private readonly ResponseMean mean;
    private readonly IReadOnlyList<IReadOnlyList<double?>>? covariance;
    private readonly double z;

    // For each of the mean's derivatives, its parameter's place in the model's list; −1 for a constant.
    private readonly int[] places;

    /// <summary>Other values of the parameters take the place of the model's own, and have no intervals.</summary>
    public ResponseBands(FittedModel model, DiscreteOutcome outcome, int g, double z, IReadOnlyList<double>? parameters)
    {
        (this.z, covariance) = (z, parameters is null ? model.Covariance : null);
        LatentClass own = model.Classes[g];
        int PlaceOf(ParameterKind kind, int row, int column = 0) =>
            model.Parameters.Index()
                .FirstOrDefault(
                    each => (each.Item.Class, each.Item.Kind, each.Item.Row, each.Item.Column) == (g + 1, kind.Name, row, column),
                    (-1, null!)
                )
                .Index;
        (int Place, double Value) Found(int place, double value) => (place, place < 0 ? value : parameters?[place] ?? value);
        (int Place, double Value)[] Own(ParameterKind kind, IReadOnlyList<Coefficient>? list) =>
            [
                .. (list ?? [])
                .Index()
                .Where(c => c.Item.Outcome == outcome.Outcome)
                .Select(c => Found(PlaceOf(kind, c.Index), c.Item.Estimate)),
            ];
        int[] effects = [.. Enumerable.Range(0, own.Random?.Count ?? 0).Where(a => model.RandomTerms[a].Outcome == outcome.Outcome)];
        (int Place, double Value) Entry(int a, int b) =>
            Found(PlaceOf(EffectCovariance.Kind, Math.Max(a, b), Math.Min(a, b)), own.Random![a][b]);

        (int Place, double Value)[] beta = Own(FixedEffects.Kind, own.Fixed),
            thresholds = outcome.Family == Family.Binary ? [(-1, 0)] : Own(Thresholds.Kind, own.Thresholds),
            inflation = Own(Inflation.Kind, own.Inflation);
        static double[] Values(IEnumerable<(int Place, double Value)> found) => [.. found.Select(each => each.Value)];
        double[][] random = Array.ConvertAll(effects, a => Values(effects.Select(b => Entry(a, b))));
        mean = new(outcome, Values(beta), random, Values(thresholds), Values(inflation));

        // A variance on its bound counts as known, as it does in the other standard errors.
        int Unbound(int place) => place >= 0 && model.Parameters[place].OnBoundary is true ? -1 : place;
        places =
        [
            .. beta.Select(each => each.Place),
            .. effects.SelectMany((a, row) => effects.Take(row + 1).Select(b => Unbound(Entry(a, b).Place))),
            .. thresholds.Concat(inflation).Select(each => Unbound(each.Place)),
        ];
    }

    /// <summary>The mean with its standard error, and each grade's share.</summary>
    public ClassMean At(IReadOnlyList<DesignRow> rows)
    {
        (Sloped value, Sloped[] shares) = mean.At(rows);
        (double Low, double High) range = mean.Scores is [double low, .., double high] ? (low, high) : (0, double.PositiveInfinity);
        return new(Band(value, range), Error(value), Array.ConvertAll(shares, share => Band(share, (0, 1))));
    }

    private Estimate Band(Sloped value, (double Low, double High) range)
    {
        if (Error(value) is not double error)
            return new(value.Value, null, null);
        (double lower, double upper) = double.IsFinite(range.High)
            ? WaldIntervals.Between(range.Low, range.High, value.Value, z * error)
            : WaldIntervals.Positive(value.Value, z * error);
        return double.IsFinite(lower + upper) ? new(value.Value, lower, upper) : new(value.Value, null, null);
    }

    private double? Error(Sloped value)
    {
        if (covariance is null)
            return null;
        int[] moving = [.. Enumerable.Range(0, places.Length).Where(a => places[a] >= 0 && value.Gradient[a] != 0)];
        double? variance = 0;
        foreach (int a in moving)
            foreach (int b in moving)
                variance += value.Gradient[a] * value.Gradient[b] * covariance[places[a]][places[b]];
        return variance is double known && double.IsFinite(known) ? Math.Sqrt(Math.Max(0, known)) : null;
    }
}
