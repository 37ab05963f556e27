using TrajMix.Data;

namespace TrajMix.Formulas;

/// <summary>Reads a column as numbers, truth values or categories, according to its cells and its place in a formula.</summary>
internal static class ColumnVariables
{
    private const int MostNumericLevels = 10;

    // A slip, a code for "not done" or a unit must not turn a measurement into hundreds of levels. So a column is a factor only
    // if most of its cells are words or its type is text, and it has few different numbers among them.
    public static Variable Term(Name name, Evaluator evaluator)
    {
        Column column = evaluator.FindColumn(name);
        bool isFactor = column.IsFactor;
        if (!isFactor && (column.IsText || column.Spellings.Any(cell => !Cells.TryParseNumber(cell, out _))))
        {
            (int[] codes, List<int> firstRows) = column.Distinct();
            bool[] isNumber = [.. firstRows.Select(row => !column.IsWord(row) || Cells.LooksNumeric(column.Text(row)!))];
            int numbers = codes.Count(code => code >= 0 && isNumber[code]),
                words = codes.Count(code => code >= 0) - numbers;
            isFactor =
                (words > numbers || (column.IsText && words == 0))
                && firstRows.Where((row, code) => isNumber[code] || Cells.HasUnit(column.Text(row)!)).Count() <= MostNumericLevels
                && !Units.AreMeasurements(column);
            if (!isFactor && column.IsText && words == 0)
                throw name.Error($"this column is text that looks like numbers. Convert it to numbers, or use factor({name.Label}).");
        }
        return isFactor
            ? Factor(name, evaluator)
            : new NumericVariable(evaluator.Data.Values(column, $" If the column holds categories, use factor({name.Label})."));
    }

    public static Variable Operand(Name name, Evaluator evaluator)
    {
        Column column = evaluator.FindColumn(name);
        if (!HasWords(column))
            return new NumericVariable(column.Values);
        return Truths(column) ?? Term(name, evaluator);
    }

    public static double[] Numbers(Name name, Evaluator evaluator)
    {
        Column column = evaluator.FindColumn(name);
        return Truths(column) is { } truths ? Evaluator.Numbers(name, truths) : evaluator.Data.Numbers(column);
    }

    /// <summary>Among words, 007 is not the level 7. The model remembers such cells, for new data that have no word beside them.</summary>
    public static FactorVariable Factor(Name name, Evaluator evaluator)
    {
        Column column = evaluator.FindColumn(name);
        FactorVariable factor = FactorVariable.From(evaluator.Data, column);
        string[] odd = [.. factor.Levels.Where(level => Levels.AsNumber(level) != level)];
        if (odd.Length == 0 && evaluator.Saved(SpellingsKey(name)) is null)
            return factor;
        IReadOnlyList<string> known = evaluator.Encoding(SpellingsKey(name), () => new() { Levels = odd }).Levels ?? [];
        string? Level(int row) => column.Text(row) is { } cell && known.Contains(cell) ? cell : Levels.At(factor, row);
        return HasWords(column) ? factor : Levels.Sorted(name, Level, evaluator);
    }

    public static string SpellingsKey(Expression column) => $"{column.Label}$spellings";

    /// <summary>What a cell says, if read.csv would take it for a truth value.</summary>
    public static bool? Truth(string cell) =>
        cell switch
        {
            "TRUE" or "True" or "true" or "T" => true,
            "FALSE" or "False" or "false" or "F" => false,
            _ => null,
        };

    private static bool HasWords(Column column) => column.FirstWord is not null;

    private static FactorVariable? Truths(Column column)
    {
        if (!column.Spellings.Any(cell => Truth(cell) is not null))
            return null;
        (int[] codes, List<int> firstRows) = column.Distinct();
        bool?[] truths = [.. firstRows.Select(row => Truth(column.Text(row)!))];
        return truths.Contains(null)
            ? null
            : Conditions.Logical(codes.Length, row => codes[row] < 0 ? double.NaN : Conditions.Bit(truths[codes[row]] == true));
    }
}
