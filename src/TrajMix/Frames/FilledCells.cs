using TrajMix.Specifications;

namespace TrajMix.Frames;

/// <summary>Gives empty cells the values that the user or the model says they have, and notes how many.</summary>
internal static class FilledCells
{
    private const string Option = "--fill";

    /// <summary>Carries the subject's name down, if --fill asks for that. It comes before subjects can be told apart.</summary>
    public static Dataset InSubjectColumns(Dataset data, ModelTerms terms)
    {
        foreach (string name in data.Options.Fill?.Where(data.Has) ?? [])
        {
            Column column = Find(data, name);
            if (terms.SubjectColumns.Where(data.Has).Any(subject => Find(data, subject) == column))
                data = Replace(data, column, CarryDown(column, new int[data.RowCount], 1), "filled from above");
        }
        return data;
    }

    /// <summary>Carries the other columns of --fill down, never from one subject to another.</summary>
    public static Dataset WithinSubjects(Dataset data, SubjectIndex subjects, bool mayLackColumns)
    {
        foreach (string name in data.Options.Fill?.Where(name => !mayLackColumns || data.Has(name)) ?? [])
        {
            Column column = Find(data, name);
            data = Replace(data, column, CarryDown(column, subjects.Codes, subjects.Count), "filled from above");
        }
        return data;
    }

    /// <summary>Spreads the columns that the model takes as subject-level over their subjects' rows.</summary>
    public static Dataset OfSubjectValues(Dataset data, ModelTerms terms, SubjectIndex subjects)
    {
        ModelSpecification s = terms.Specification;
        Formulas.Expression[] variables = [.. terms.Membership?.Variables ?? [], .. terms.Event?.Variables ?? []];
        IEnumerable<string?> names = [s.Weights, s.Group, .. variables.SelectMany(variable => variable.Variables)];
        IEnumerable<string?> measured = [s.Time, .. terms.Outcomes.SelectMany(outcome => outcome.Response.Names)];
        foreach (string name in names.Except(measured, StringComparer.OrdinalIgnoreCase).Where(data.Has).OfType<string>())
        {
            Column column = Find(data, name);
            data = Replace(data, column, SubjectValues.Spread(column, subjects), "taken from the subject's other rows");
        }
        return data;
    }

    private static Column Find(Dataset data, string name) =>
        data.FindText(name, message => new InputException(Blame(data, name) + message));

    private static string Blame(Dataset data, string name) => data.Options.Fill?.Contains(name) == true ? $"{Option}: " : "";

    private static Column CarryDown(Column column, int[] groups, int groupCount)
    {
        int[] latest = new int[groupCount],
            sources = [.. Enumerable.Range(0, column.Length)];
        Array.Fill(latest, -1);
        for (int row = 0; row < column.Length; row++)
        {
            if (groups[row] < 0)
                continue;
            if (!SubjectValues.IsMissing(column, row))
                latest[groups[row]] = row;
            else if (latest[groups[row]] >= 0)
                sources[row] = latest[groups[row]];
        }
        return column.Select(sources);
    }

    private static Dataset Replace(Dataset data, Column column, Column filled, string how)
    {
        if (filled == column)
            return data;
        int count =
            Enumerable.Range(0, column.Length).Count(row => SubjectValues.IsMissing(column, row) != SubjectValues.IsMissing(filled, row));
        return count == 0 ? data : data.Replace(filled).WithNote($"{Wording.Count(count, "empty cell")} of {column.Name} {how}");
    }
}
