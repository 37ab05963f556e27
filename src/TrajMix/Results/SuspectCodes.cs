using System.Text.RegularExpressions;
using TrajMix.Data;
using TrajMix.Formulas;
using TrajMix.Frames;

namespace TrajMix.Results;

/// <summary>
/// Finds numbers such as −999 that look like a code for a missing value, and lie far outside their column's other values.
/// </summary>
internal static partial class SuspectCodes
{
    // A code of one or two digits may be a value, unless there are enough others to show their range.
    private const int LeastOthers = 10;

    public static IEnumerable<FitWarning> In(ModelFrame frame)
    {
        IEnumerable<Expression> covariates = frame.Covariates.Concat(frame.Terms.Membership?.Variables ?? []);
        IEnumerable<Expression> numeric = covariates.Where(covariate => frame.Evaluator.Evaluate(covariate) is NumericVariable);
        string? time = frame.Time.Column;
        IEnumerable<Column> columns = frame.ColumnsOf([.. frame.Terms.Outcomes.Select(outcome => outcome.Response), .. numeric]);
        columns = columns.Union(time is null ? [] : [frame.Data.FindForOption(time, "--time")]);
        Column[] chosen = [.. columns.Where(column => !column.IsElapsedTime)];
        var found = new FitWarning[chosen.Length][];
        int threads = frame.Data.RowCount > Core.LazyColumn.ShortLength ? frame.Threads : 1;
        Core.Workers.ForEach(chosen.Length, threads, c => found[c] = [.. In(frame.Data, chosen[c], isTime: chosen[c].Name == time)]);
        return found.SelectMany(own => own);
    }

    public static IEnumerable<FitWarning> In(Dataset data, Column column, bool isTime = false)
    {
        CompactList<double> values = column.Values;
        (double low, double high, HashSet<double> outside) = Range(values);
        if (!(low < high) || outside.Count == 0)
            yield break;
        bool showsRange = !isTime && values.All().Where(value => value >= low && value <= high).Skip(LeastOthers - 1).Any();
        double[] codes =
        [
            .. outside.Where(value => (showsRange || Math.Abs(value) > 100) && IsFarOutside(value, low, high)).Order(),
        ];
        if (codes.Length == 0)
            yield break;

        string list = string.Join(',', codes.Select(code => CsvWriter.Number(code)));
        yield return new(
            "missing-code",
            $"{column.Name} is {Wording.List(codes.Select(code => CsvWriter.Number(code)), conjunction: "or")} in "
                + $"{Wording.Count(values.All().Count(codes.Contains), "row")} (first in {data.Place(values.FindIndex(codes.Contains))}), "
                + $"and otherwise from {Wording.Number(low)} to {Wording.Number(high)}. It was used as a value. "
                + $"If it is a code for a missing one, add --missing {column.Name}={list}."
        );
    }

    // The range of the values that look like no code, and the others that were outside it when they were met.
    private static (double Least, double Most, HashSet<double> Codes) Range(CompactList<double> values)
    {
        HashSet<double> codes = [];
        bool Counts(double value) => double.IsFinite(value) && !codes.Contains(value) && !(LooksLikeCode(value) && codes.Add(value));
        (double least, double most) = (double.PositiveInfinity, double.NegativeInfinity);
        double[]? scratch = null;
        for (int row = 0; row < values.Count;)
            foreach (double value in values.Stretch(row, ref scratch))
            {
                if ((value < least || value > most) && Counts(value))
                    (least, most) = (Math.Min(least, value), Math.Max(most, value));
                row++;
            }
        return (least, most, codes);
    }

    // The shorter the code, the further out it must be. A negative one is telling by itself where nothing else is negative.
    private static bool IsFarOutside(double code, double low, double high)
    {
        double gap = Math.Max(low - code, code - high);
        double ranges = Math.Abs(code) switch
        {
            _ when code < 0 && low >= 0 => 0.01,
            < 10 => 3,
            < 100 => 1.5,
            _ => 1,
        };
        return gap > ranges * (high - low);
    }

    private static bool LooksLikeCode(double value) =>
        Math.Abs(value) >= 7 && Math.Abs(value) % 10 >= 6 && Code().IsMatch(CsvWriter.Number(value));

    [GeneratedRegex(@"^(-[789]|9|-?(9+[6-9]|88+|77+|666+)(\.9+|\.8+)?)$")]
    private static partial Regex Code();
}
