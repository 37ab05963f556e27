using TrajMix.Components;
using TrajMix.Core;
using TrajMix.Frames;

namespace TrajMix.Prediction;

/// <summary>
/// How often each count or grade of one outcome occurs, in the data and in data sets drawn from the model on the same rows.
/// </summary>
/// <param name="Outcome">The outcome.</param>
/// <param name="Observed">By value from 0. The last entry also holds all greater counts.</param>
/// <param name="Drawn">The same for each drawn data set.</param>
internal sealed record ValueCounts(OutcomeDesign Outcome, int[] Observed, List<int[]> Drawn)
{
    /// <summary>The least and the greatest of so many bound 95% of the data sets that the model gives.</summary>
    public const int Draws = 39;

    private const int MostCounts = 16;

    /// <summary>For each discrete outcome that these subjects have a value of.</summary>
    public static ValueCounts[] Of(Scorer scorer, int[] subjects)
    {
        ModelFrame frame = scorer.Frame;
        int[] rows = [.. subjects.SelectMany(subject => Enumerable.Range(frame.Order.Starts[subject], frame.Order.RowsOf(subject).Length))];
        (int Outcome, int[] Places, ValueCounts Counts)[] tallies =
        [
            .. from each in frame.Outcomes.Index()
            let places = Array.FindAll(rows, each.Item.IsExact)
            where each.Item.Discrete is not null && places.Length > 0
            select (each.Index, places, Start(each.Item, Dense.Gather(each.Item.Values, places))),
        ];
        var sampler = new SubjectSampler(frame, scorer.Classes);
        double[][] values = [.. frame.Outcomes.Select(_ => new double[tallies is [] ? 0 : frame.Data.RowCount])];
        for (int draw = 0; draw < Draws && tallies.Length > 0; draw++)
        {
            CounterRandom random = new CounterRandom(0).Stream(draw);
            foreach (int subject in subjects)
                sampler.DrawValues(subject, sampler.DrawClassGivenEvent(subject, random), random, values);
            foreach ((int j, int[] places, ValueCounts counts) in tallies)
                counts.Drawn.Add(Count(places.Select(place => values[j][frame.Order.Rows[place]]), counts.Observed.Length));
        }
        return Array.ConvertAll(tallies, tally => tally.Counts);
    }

    /// <summary>The least, mean and greatest frequency of a value among the drawn data sets.</summary>
    public (int Least, double Mean, int Most) Expected(int value) =>
        (Drawn.Min(own => own[value]), Drawn.Average(own => own[value]), Drawn.Max(own => own[value]));

    private static ValueCounts Start(OutcomeDesign outcome, double[] values) =>
        new(outcome, Count(values, outcome.Grades?.Count ?? (1 + (int)Math.Clamp(values.Max(), 1, MostCounts))), []);

    private static int[] Count(IEnumerable<double> values, int length)
    {
        int[] counts = new int[length];
        foreach (double value in values)
            counts[(int)Math.Min(value, length - 1)]++;
        return counts;
    }
}
