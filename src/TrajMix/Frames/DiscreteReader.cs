using TrajMix.Data;
using TrajMix.Formulas;
using TrajMix.Specifications;

namespace TrajMix.Frames;

/// <summary>Reads a discrete outcome's counts or grades, and refuses a value that its family cannot have.</summary>
internal sealed class DiscreteReader(Evaluator evaluator, OutcomeTerms outcome)
{
    // Beyond this, rounding a mean changes its log-probability in the sixth digit.
    private const double LargestCount = 1e10;

    private readonly Dataset data = evaluator.Data;
    private readonly DiscreteTerms terms = outcome.Discrete!;

    /// <summary>The key of an outcome's grades among a model's encodings.</summary>
    public static string GradesKey(string outcome) => $"{outcome}$grades";

    public Response Read()
    {
        if (outcome.Censoring.Subject is Call interval)
            throw interval.Error("interval() bounds a continuous outcome. For values that are known to a class, use --family ordinal.");
        if (terms.HasGrades)
            return ReadGrades();
        double[] counts = ReadCounts(evaluator.Numbers(outcome.Response), outcome.Name);
        return terms.Trials is null ? new(counts, counts) : WithTrials(counts);
    }

    /// <summary>For data that lack the outcome's column.</summary>
    public Response Absent()
    {
        double[] missing = [.. Enumerable.Repeat(double.NaN, data.RowCount)];
        if (terms.HasGrades)
            return new(missing, missing) { Grades = Grades(() => terms.Family == Family.Binary ? ["0", "1"] : []) };
        return data.Has(terms.Trials) ? WithTrials(missing) : new(missing, missing);
    }

    private double[] ReadCounts(double[] values, string name)
    {
        int row = Array.FindIndex(values, value => !double.IsNaN(value) && !(double.IsInteger(value) && value is >= 0 and <= LargestCount));
        if (row < 0)
            return values;
        string fault = values[row] switch
        {
            < 0 => $"a count cannot be negative. Correct it; if it is a code for no value, add --missing {CsvWriter.Number(values[row])}.",
            > LargestCount => $"the limit for a count is {LargestCount:N0}. Model its logarithm as a continuous outcome.",
            _ when terms.IsCount =>
                "a count is a whole number. For a rate, give the count itself, with offset(log(exposure)) in the formula.",
            _ => "successes and trials are whole numbers. Give their counts, and not a proportion.",
        };
        throw data.ErrorAt(row, $"{name} is {Wording.Number(values[row], 15)}, and {fault}");
    }

    private Response WithTrials(double[] successes)
    {
        double[] trials = ReadCounts(data.Numbers(data.FindForOption(terms.Trials!, "--trials")), terms.Trials!);
        for (int row = 0; row < trials.Length; row++)
            if (successes[row] > trials[row])
                throw data.ErrorAt(
                    row,
                    $"{outcome.Name} is {Wording.Number(successes[row], 15)}, more than its {Wording.Number(trials[row], 15)} trials. "
                        + $"Correct one of them; {terms.Trials} must count the successes and the failures together."
                );
        return new(successes, successes) { Trials = Array.ConvertAll(trials, n => n > 0 ? n : double.NaN) };
    }

    private Response ReadGrades()
    {
        FactorVariable factor = evaluator.Factor(outcome.Response);
        IReadOnlyList<string> grades = Grades(() => Learn(factor));
        int[] places = [.. factor.Levels.Select(level => PlaceOf(level, grades))];
        if (Array.FindIndex(factor.Codes, code => code >= 0 && places[code] < 0) is >= 0 and int row)
            throw Unlisted(row, Levels.At(factor, row)!, grades);
        double[] values = Array.ConvertAll(factor.Codes, code => code < 0 ? double.NaN : places[code]);
        return new(values, values) { Grades = grades };
    }

    // A saved model's grades serve a model that starts from it, unless that one has others.
    private IReadOnlyList<string> Grades(Func<IReadOnlyList<string>> learn)
    {
        string key = GradesKey(outcome.Name);
        IReadOnlyList<string>? saved = evaluator.Saved(key)?.Levels;
        bool suits = saved?.Count >= 2 && (terms.Family == Family.Ordinal || saved.Count == 2);
        IReadOnlyList<string> grades = terms.Grades ?? (suits ? saved! : learn());
        evaluator.Encodings[key] = new() { Levels = grades };
        return grades;
    }

    private static int PlaceOf(string level, IReadOnlyList<string> grades)
    {
        List<string> listed = [.. grades];
        return listed.IndexOf(level) is >= 0 and int place
            ? place
            : listed.FindIndex(grade => Levels.Meaning(grade) == Levels.Meaning(level));
    }

    private IReadOnlyList<string> Learn(FactorVariable factor)
    {
        bool hasOrder = FactorFunctions.HasChosenLevels(outcome.Response, evaluator);
        if (terms.Family == Family.Binary)
            return hasOrder && factor.Levels.Count == 2 ? factor.Levels : TwoValues(factor);
        IReadOnlyList<string> grades = hasOrder ? factor.Levels : Levels.Present(factor);
        if (!hasOrder && !factor.IsLogical && grades.FirstOrDefault(grade => !Cells.TryParseNumber(grade, out _)) is { } word)
            throw data.ErrorAt(
                Enumerable.Range(0, data.RowCount).First(row => Levels.At(factor, row) == word),
                $"{outcome.Name} is {Wording.Quote(word)}, and text has no known order. List its grades from the lowest with --grades; "
                    + $"they are {Wording.List(grades.Select(Wording.Quote))}."
            );
        return grades.Count <= DiscreteTerms.MostGrades
            ? grades
            : throw outcome.Response.Error(
                $"{outcome.Name} has {grades.Count} different values, and the limit for grades is {DiscreteTerms.MostGrades}. "
                    + "Group them with cut(), or use a count or continuous family."
            );
    }

    // Among more than two, the others are then refused at their first row.
    private static string[] TwoValues(FactorVariable factor)
    {
        string[] present = Levels.Present(factor);
        if (present.Length <= 2)
            return present is ["0"] or ["1"] ? ["0", "1"] : present;
        if (present.Contains("0") && present.Contains("1"))
            return ["0", "1"];
        IEnumerable<int> commonest =
            factor.Codes.Where(code => code >= 0).CountBy(code => code).OrderByDescending(pair => pair.Value).Select(pair => pair.Key);
        return [.. commonest.Take(2).Order().Select(code => factor.Levels[code])];
    }

    private InputException Unlisted(int row, string value, IReadOnlyList<string> grades)
    {
        string known = Wording.List(grades.Select(Wording.Quote), most: 12);
        return data.ErrorAt(
            row,
            terms.Family == Family.Binary
                ? $"{outcome.Name} is {Wording.Quote(value)}, a third value beside {known}. Correct it, or add it to --missing. "
                    + "For counts of successes add --trials, and for grades use --family ordinal."
                : $"{outcome.Name} is {Wording.Quote(value)}, which is not among its grades {known}. Correct it, or fit with it in --grades."
        );
    }
}
