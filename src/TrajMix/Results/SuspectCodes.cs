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
        return columns
            .Union(time is null ? [] : [frame.Data.FindForOption(time, "--time")])
            .Where(column => !column.IsElapsedTime)
            .SelectMany(column => In(frame.Data, column, isTime: column.Name == time));
    }

    public static IEnumerable<FitWarning> In(Dataset data, Column column, bool isTime = false)
    {
        (double least, double most) = Range(column.Values);
        if (!LooksLikeCode(least) && !LooksLikeCode(most))
            yield break;

        double[] values = column.Numbers;
        double[] distinct = [.. values.Where(double.IsFinite).Distinct().Order()];
        double[] others = [.. distinct.SkipWhile(LooksLikeCode).Reverse().SkipWhile(LooksLikeCode).Reverse()];
        if (others.Length < 2)
            yield break;
        (double low, double high) = (others[0], others[^1]);
        bool showsRange = !isTime && values.Count(value => value >= low && value <= high) >= LeastOthers;
        double[] codes = [.. distinct.Where(value => (showsRange || Math.Abs(value) > 100) && IsFarOutside(value, low, high))];
        if (codes.Length == 0)
            yield break;

        string list = string.Join(',', codes.Select(code => CsvWriter.Number(code)));
        yield return new(
            "missing-code",
            $"{column.Name} is {Wording.List(codes.Select(code => CsvWriter.Number(code)), conjunction: "or")} in "
                + $"{Wording.Count(values.Count(codes.Contains), "row")} (first in {data.Place(Array.FindIndex(values, codes.Contains))}), "
                + $"and otherwise from {Wording.Number(low)} to {Wording.Number(high)}. It was used as a value. "
                + $"If it is a code for a missing one, add --missing {column.Name}={list}."
        );
    }

    private static (double Least, double Most) Range(CompactList<double> values)
    {
        (double least, double most) = (double.PositiveInfinity, double.NegativeInfinity);
        double[]? scratch = null;
        for (int row = 0; row < values.Count;)
            foreach (double value in values.Stretch(row, ref scratch))
            {
                if (value < least)
                    least = value;
                if (value > most)
                    most = value;
                row++;
            }
        return (least, most);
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

    private static bool LooksLikeCode(double value) => Math.Abs(value) >= 7 && Code().IsMatch(CsvWriter.Number(value));

    [GeneratedRegex(@"^(-[789]|9|-?(9+[6-9]|88+|77+|666+)(\.9+|\.8+)?)$")]
    private static partial Regex Code();
}
