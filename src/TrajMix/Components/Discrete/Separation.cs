using TrajMix.Core;
using TrajMix.Estimation;
using TrajMix.Frames;
using TrajMix.Parameters;

namespace TrajMix.Components;

/// <summary>
/// Finds discrete outcomes' coefficients that head for infinity, as they do in a class of zeros, under separation, or where there are no
/// extra zeros. Some probabilities are then all but 0 or 1, and the information along that direction has vanished with them.
/// </summary>
internal sealed class Separation
{
    // Below this information, the standard error of η's root mean square exceeds 10.
    private const double Vanished = 0.01,
        ExtremeEta = 4;

    private readonly Boundaries bounds;
    private readonly ParameterMap map;
    private readonly Coordinates coordinates;
    private readonly ModelFrame frame;

    private Separation(Boundaries bounds) =>
        (this.bounds, map, coordinates, frame) = (bounds, bounds.Map, bounds.Coordinates, bounds.Coordinates.Frame);

    public static void Find(Boundaries bounds)
    {
        if (bounds.Coordinates.Frame.Discrete.Count > 0)
            new Separation(bounds).Find();
    }

    private void Find()
    {
        if (bounds.Where(HasExtremes) is [])
            return;
        Likelihood likelihood = map.CreateLikelihood(1, default);
        likelihood.Precision = Precision.Search;
        likelihood.Evaluate(bounds.Theta, Outputs.ScoreProducts | Outputs.MeanInformation | Outputs.LogJoint);
        HashSet<ParameterKey> moving = [.. FlatDirections(likelihood).SelectMany(MovedBy)];
        bool Moves(int number, ParameterKind kind, int first, int count) =>
            moving.Any(key => key.Class == number && key.Kind == kind && key.Row >= first && key.Row < first + count);
        bounds.Parameters.UnionWith(moving);

        foreach ((int j, OutcomeDesign outcome) in frame.Outcomes.Index().Where(each => each.Item.Discrete is not null))
        {
            int[] numbers = bounds.Where(number => Moves(number, FixedEffects.Kind, frame.FirstFixed(j), outcome.Fixed.Count)),
                allLowest = Array.FindAll(numbers, number => IsAllLowest(likelihood, number, outcome));
            bounds.Warn(
                allLowest,
                $"every value of {outcome.Name} is {outcome.Grades?[0] ?? "0"}, so its coefficients have no finite estimate. The other estimates stand"
            );
            bounds.Warn(
                [.. numbers.Except(allLowest)],
                $"some values of {outcome.Name} are predicted perfectly, or nearly (separation), so the coefficients without a standard error "
                    + "may have no finite estimate. Remove a term, merge levels, or share the term with --common"
            );
        }
        foreach ((int k, OutcomeDesign outcome) in Inflation.Owners(frame).Index())
            bounds.Warn(
                bounds.Where(number => Moves(number, Inflation.Kind, k * frame.Inflation.Count, frame.Inflation.Count)),
                $"the chance of an extra zero in {outcome.Name} is 0 or 1 for some or all rows, so its logit has no finite estimate"
            );
    }

    private bool HasExtremes(int number)
    {
        (double[] psi, SubjectRows rows) = (bounds.Psi(number), map.Problem.Rows);
        bool Reaches(double[] origin, IEnumerable<double[]> columns, int first)
        {
            foreach ((int c, double[] column) in columns.Index())
                Dense.AddScaled(origin, psi[first + c], column);
            return Array.Exists(origin, eta => Math.Abs(eta) > ExtremeEta);
        }
        return frame.Discrete.Zip(rows.Discrete)
            .Any(pair => Reaches([.. pair.Second.Origin], coordinates.Design.Vectors.Whole, coordinates.Layout.Mean(pair.First.Slot)))
            || Inflation.Parts(coordinates).Any(part => Reaches(new double[rows.Starts[^1]], rows.Inflation, part.Start.Value));
    }

    // In θ. Where two thresholds meet the score is 0 for another reason.
    private IEnumerable<double[]> FlatDirections(Likelihood likelihood)
    {
        int[] places = Array.FindAll(
            map.PlacesOf(kind => kind is FixedEffects or Inflation or Thresholds),
            place => map.IsLinear[place] || Math.Abs(bounds.Theta[place]) > 0.05
        );
        int n = places.Length;
        double[] information = new double[n * n];
        Curvature.WriteScoreProducts(likelihood, places, information);
        Curvature.AddMeanInformation(map, likelihood, places, 1, information);
        for (int a = 0; a < n; a++)
            for (int b = 0; b < a; b++)
                information[(b * n) + a] = information[(a * n) + b];
        if (n == 0 || !Array.TrueForAll(information, double.IsFinite))
            yield break;
        (double[] values, double[] vectors) = Lapack.Managed.Eigen(information, n);
        foreach (int v in Enumerable.Range(0, n).Where(v => values[v] < Vanished))
        {
            double[] direction = new double[map.Count];
            for (int i = 0; i < n; i++)
                direction[places[i]] = vectors[(v * n) + i];
            yield return direction;
        }
    }

    // The coefficients that carry a noticeable part of a unit step in this direction.
    private IEnumerable<ParameterKey> MovedBy(double[] direction)
    {
        double[][] moved = map.Expand([.. bounds.Theta.Zip(direction, (value, step) => value + step)]);
        double[] Sizes(ParameterKind kind) =>
            kind switch
            {
                FixedEffects =>
                    [
                        .. frame.FixedColumns.Select(
                            each => each.Outcome.Discrete is null ? 0 : Scatter.Of(each.Column.Values).Size
                        ),
                    ],
                Inflation =>
                    [.. Inflation.Owners(frame).SelectMany(_ => frame.Inflation.Select(column => Scatter.Of(column.Values).Size))],
                _ => [.. kind.Entries(frame).Select(_ => 1.0)],
            };
        return from kind in coordinates.Kinds
               where kind is FixedEffects or Inflation or Thresholds
               let sizes = Sizes(kind)
               from number in bounds.Where(_ => true)
               let before = kind.ToNatural(coordinates, bounds.Psi(number))[0]
               let after = kind.ToNatural(coordinates, moved[bounds.PlaceOf(number)])[0]
               from row in Enumerable.Range(0, sizes.Length)
               where Math.Abs(after[row] - before[row]) * sizes[row] > 0.05
               select new ParameterKey(number, kind, row);
    }

    private bool IsAllLowest(Likelihood likelihood, int number, OutcomeDesign outcome)
    {
        double[] posterior = new double[map.Classes];
        double others = 0;
        for (int subject = 0; subject < frame.Order.Count; subject++)
        {
            for (int g = 0; g < posterior.Length; g++)
                posterior[g] = likelihood.LogJoint(g)[subject];
            Softmax.Apply(posterior);
            if (outcome.Values[frame.Order.Starts[subject]..frame.Order.Starts[subject + 1]].Any(value => value > 0))
                others += posterior[bounds.PlaceOf(number)];
        }
        return others < 0.05;
    }
}
