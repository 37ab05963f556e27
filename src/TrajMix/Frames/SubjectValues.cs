using TrajMix.Formulas;

namespace TrajMix.Frames;

/// <summary>
/// Decides what is a subject-level value: a column is one if each subject's cells agree wherever they are given. The value then holds
/// for all the subject's rows, whichever of them it is written on.
/// </summary>
internal static class SubjectValues
{
    public static bool IsSubjectLevel(Column column, SubjectIndex subjects) => GivenRows(column, subjects) is not null;

    /// <summary>Whether it is subject-level, and some subject has it on only some of its rows.</summary>
    public static bool HasGaps(Column column, SubjectIndex subjects) => Spread(column, subjects) != column;

    /// <summary>A subject-level column with its value on all of each subject's rows. Any other column is returned as it is.</summary>
    public static Column Spread(Column column, SubjectIndex subjects)
    {
        if (!column.Values.HasNaN || GivenRows(column, subjects) is not { } given)
            return column;
        bool IsGap(int row) => IsMissing(column, row) && subjects.Codes[row] >= 0 && given[subjects.Codes[row]] >= 0;
        IEnumerable<int> rows = Enumerable.Range(0, column.Length);
        return rows.Any(IsGap) ? column.Select([.. rows.Select(row => IsGap(row) ? given[subjects.Codes[row]] : row)]) : column;
    }

    public static bool IsMissing(Column column, int row) => double.IsNaN(column.Values[row]) && column.SpellingCode(row) < 0;

    /// <summary>The column that an option names for its one value for each subject.</summary>
    public static Column Read(OrderedRows frame, string name, string option) =>
        Spread(frame.Data.FindForOption(name, option), frame.Subjects);

    /// <summary>Each subject's first row that has a value, or −1. The value must not vary within the subject.</summary>
    public static int[] ValueRows(OrderedRows frame, Variable values, string name, string option, string cure = "Correct the cell.")
    {
        int[] found = new int[frame.Order.Count];
        for (int subject = 0; subject < found.Length; subject++)
        {
            int first = -1;
            foreach (int row in frame.Order.RowsOf(subject))
            {
                if (values.IsMissing(row))
                    continue;
                if (first >= 0 && values.Compare(row, first) != 0)
                    throw frame.Data.ErrorAt(
                        row,
                        $"{name} varies within subject {Wording.Quote(frame.SubjectName(subject))} (compare {frame.Data.Place(first)}), "
                            + $"but {option} needs one value for each subject. {cure}"
                    );
                first = first < 0 ? row : first;
            }
            found[subject] = first;
        }
        return found;
    }

    /// <summary>The same by subject's code, and over all rows, whether or not a model can use them.</summary>
    /// <param name="data">The data.</param>
    /// <param name="subjects">Whose each row is.</param>
    /// <param name="values">The variable.</param>
    /// <param name="name">Its name.</param>
    /// <param name="need">The end of the sentence that says why it must not vary, and the cure.</param>
    public static int[] GivenRows(Dataset data, SubjectIndex subjects, Variable values, string name, string need)
    {
        int[] given = [.. Enumerable.Repeat(-1, subjects.Count)];
        for (int row = 0; row < data.RowCount; row++)
        {
            int code = subjects.Codes[row];
            if (code < 0 || values.IsMissing(row))
                continue;
            if (given[code] < 0)
                given[code] = row;
            else if (values.Compare(row, given[code]) != 0)
                throw data.ErrorAt(
                    row,
                    $"{name} varies within subject {Wording.Quote(subjects.Name(code))} (compare {data.Place(given[code])}), but {need}"
                );
        }
        return given;
    }

    /// <summary>Each subject's place among the levels, or −1 where it has no label or another one.</summary>
    public static int[] Labels(OrderedRows frame, FactorVariable labels, IReadOnlyList<string> levels, string name, string option)
    {
        Dictionary<string, int> places = levels.Index().ToDictionary(level => level.Item, level => level.Index);
        return Array.ConvertAll(ValueRows(frame, labels, name, option), row =>
            row < 0 ? -1 : places.GetValueOrDefault(labels.Levels[labels.Codes[row]], -1)
        );
    }

    // Each subject's first row that has a value, or −1; null if some subject has two values.
    private static int[]? GivenRows(Column column, SubjectIndex subjects)
    {
        int[] given = new int[subjects.Count];
        Array.Fill(given, -1);
        for (int row = 0; row < column.Length; row++)
        {
            int code = subjects.CodeList[row];
            if (code < 0 || IsMissing(column, row))
                continue;
            if (given[code] < 0)
                given[code] = row;
            else if (!AreSame(column, row, given[code]))
                return null;
        }
        return given;
    }

    private static bool AreSame(Column column, int row, int other) =>
        column.IsWord(row) ? column.SpellingCode(row) == column.SpellingCode(other) : column.Values[row] == column.Values[other];
}
