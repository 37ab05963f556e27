using TrajMix.Formulas;
using TrajMix.Frames;

namespace TrajMix.Simulation;

/// <summary>Writes drawn events back into the data's own columns, so that the same command can fit them.</summary>
internal static class EventColumns
{
    public static IEnumerable<Column> Of(ModelFrame frame, FollowUp[] drawn, OutcomeColumns outcomes)
    {
        EventDesign design = frame.Event!;
        FollowUp? At(int row) => frame.SubjectCodes[row] is >= 0 and int code && drawn[code].IsKnown ? drawn[code] : null;
        int[] rows = [.. Enumerable.Range(0, frame.Data.RowCount)];
        Expression time = design.Terms.Time;
        Name column = time.Parts.OfType<Name>().Where(name => name.Constant is null).DistinctBy(name => name.Value).ToArray() is [var only]
            ? only
            : throw time.Error(
                "a drawn time is written to one column, and this does not read just one. Give it a column of its own, and fit that."
            );
        yield return Column.FromNumbers(
            NameIn(frame, column),
            outcomes.Invert(time, column, Array.ConvertAll(rows, row => At(row)?.Time ?? double.NaN))
        );

        if (design.Terms.Status is Name status)
        {
            yield return Column.FromText(NameIn(frame, status), rows.Select(row => At(row) is { } own ? design.Levels[own.Cause] : null));
            yield break;
        }

        // A status such as ending == "death" takes the cells of a real subject who had the same.
        int[] examples =
        [
            .. design.Levels.Select((_, cause) => Array.FindIndex(frame.FollowUps!, own => own.IsKnown && own.Cause == cause)),
        ];
        Column[] sources = [.. frame.ColumnsOf([design.Terms.Status])];
        if (examples.Contains(-1) || sources.Intersect(frame.ColumnsOf(design.Terms.Variables.Except([design.Terms.Status]))).Any())
            throw design.Terms.Status.Error(
                "a drawn status does not say what these columns were. Give the status a column of its own, and fit that."
            );
        foreach (Column source in sources)
            yield return source.Select(Array.ConvertAll(rows, row => At(row) is { } own ? frame.FollowUps![examples[own.Cause]].Row : row));
    }

    private static string NameIn(ModelFrame frame, Name name) =>
        frame.Data.Has(name.Value) ? frame.Evaluator.FindColumn(name).Name : name.Value;

    /// <summary>The rows to keep: those up to each subject's end, and one for a subject whose follow-up ended before any.</summary>
    public static int[] KeptRows(SubjectIndex subjects, Func<int, bool> isAfterEnd)
    {
        IEnumerable<int> rows = Enumerable.Range(0, subjects.Codes.Length);
        HashSet<int> seen = [.. rows.Where(row => !isAfterEnd(row)).Select(row => subjects.Codes[row])];
        return [.. rows.Where(row => !isAfterEnd(row) || seen.Add(subjects.Codes[row]))];
    }
}
