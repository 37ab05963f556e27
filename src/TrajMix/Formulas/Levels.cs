using TrajMix.Data;

namespace TrajMix.Formulas;

/// <summary>Finds, orders and remembers the levels of factors.</summary>
internal static class Levels
{
    public static string? At(FactorVariable factor, int row) => factor.Codes[row] < 0 ? null : factor.Levels[factor.Codes[row]];

    public static string[] Present(FactorVariable factor) =>
        [.. factor.Codes.Distinct().Where(code => code >= 0).Order().Select(code => factor.Levels[code])];

    /// <summary>The level that this text would be in a column of numbers; other text stays as it is.</summary>
    public static string AsNumber(string text) =>
        Cells.TryParseNumber(text, out double number) && double.IsFinite(number) ? Number.Format(number) : text;

    /// <summary>One spelling for all that mean the same: TRUE, 1 and 1.0 are all "1".</summary>
    public static string Meaning(string text) => ColumnVariables.Truth(text) is bool truth ? (truth ? "1" : "0") : AsNumber(text);

    /// <summary>Text for each row, with its levels in alphabetical order.</summary>
    public static FactorVariable Sorted(Expression whole, Func<int, string?> cell, Evaluator evaluator)
    {
        string?[] cells = [.. Enumerable.Range(0, evaluator.Data.RowCount).Select(cell)];
        Column found = Column.FromFactor(whole.Label, cells, cells.OfType<string>().Distinct());
        return FactorVariable.From(evaluator.Data, new Column(found.Name, found.Numbers, found.SpellingCodes, found.Spellings));
    }

    /// <summary>The same rows under other distinct levels, and missing where theirs is not among them.</summary>
    public static FactorVariable Recode(FactorVariable factor, IReadOnlyList<string> levels)
    {
        Dictionary<string, int> places = levels.Index().ToDictionary(level => level.Item, level => level.Index);
        int[] recoding = [.. factor.Levels.Select(level => places.GetValueOrDefault(level, -1))];
        return new(Array.ConvertAll(factor.Codes, code => code < 0 ? -1 : recoding[code]), levels);
    }

    /// <summary>The factor under the levels that this call had in the fit, for a function whose result depends on their places.</summary>
    public static FactorVariable AsFitted(Call call, FactorVariable factor, Func<IReadOnlyList<string>> learn, Evaluator evaluator)
    {
        IReadOnlyList<string> levels = evaluator.Encoding(Key(call), () => new() { Levels = learn() }).Levels ?? [];
        if (levels.Distinct().Count() < levels.Count)
            throw call.Damaged();
        FactorVariable fitted = Recode(factor, levels);
        for (int row = 0; row < factor.Codes.Length; row++)
            if (fitted.IsMissing(row) && !factor.IsMissing(row))
                throw Unseen(evaluator.Data, row, call.Children.First(), At(factor, row)!, levels);
        return fitted;
    }

    public static string Key(Call call) => $"{call.Label}$levels";

    public static InputException Unseen(Dataset data, int row, Expression variable, string level, IReadOnlyList<string> known)
    {
        static bool IsNumber(string text) => Cells.TryParseNumber(text, out _);
        string cure = known.Any(other => IsNumber(other) == IsNumber(level))
            ? "Correct the cell, or fit a new model."
            : "Code the column as it was in the fit, whether numeric or text.";
        return data.ErrorAt(
            row,
            $"{variable.Label} is {Wording.Quote(level)}, a level that the saved model never saw. "
                + $"It knows {Wording.List(known.Select(Wording.Quote))}. {cure}"
        );
    }

    /// <summary>A constant as R turns it into text; null for NA.</summary>
    public static string? Spell(Expression constant, Evaluator evaluator)
    {
        if (constant is Text text)
            return text.Value;
        if (evaluator.Truth(constant) is bool truth)
            return truth ? "TRUE" : "FALSE";
        double value = evaluator.Scalar(constant);
        return double.IsNaN(value) ? null : Number.Format(value);
    }

    /// <summary>The level that a constant means: "0.0" is the level 0, and TRUE the level True. Text that is none gets a note.</summary>
    public static string? Named(Expression constant, Expression variable, FactorVariable factor, Evaluator evaluator)
    {
        if (Spell(constant, evaluator) is not { } text)
            return null;
        IReadOnlyList<string> spellings = evaluator.Encodings.GetValueOrDefault(ColumnVariables.SpellingsKey(variable))?.Levels ?? [];
        if (factor.Levels.Contains(text) || spellings.Contains(text))
            return text;
        string number = AsNumber(text);
        bool IsMeant(string level) => text is "TRUE" or "FALSE" ? ColumnVariables.Truth(level) == (text == "TRUE") : level == number;
        string? meant = factor.Levels.FirstOrDefault(IsMeant);
        if (meant is null && constant is Text)
            evaluator.Note(Absence(text, variable, factor));
        return meant ?? text;
    }

    public static string Absence(string level, Expression variable, FactorVariable factor) =>
        $"{variable.Label} is never {Wording.Quote(level)}: its values are {Wording.List(Present(factor).Select(Wording.Quote))}. "
        + "Check the spelling.";
}
