using TrajMix.Formulas;
using TrajMix.Frames;

namespace TrajMix.Results;

/// <summary>
/// Finds rows that were entered twice, which shrink every standard error. A design with true replicates also has equal rows by
/// chance, but then many of its replicates differ.
/// </summary>
internal static class RepeatedRows
{
    private const int CopiesPerReplicate = 4,
        VisitsPerReplicate = 50;

    public static IEnumerable<FitWarning> In(ModelFrame frame)
    {
        if (!HasEqualNeighbours(frame))
            yield break;
        Variable[] design =
        [
            .. frame.Covariates.Select(frame.Evaluator.Evaluate),
            .. frame.TimeValues is { } times ? [new NumericVariable([times])] : (Variable[])[],
        ];
        Variable[] everything = [.. design, .. frame.Responses];
        List<(int Row, int Original)> copies = [];
        int replicates = 0,
            singles = 0,
            visits = 0;
        for (int subject = 0; subject < frame.Order.Count; subject++)
        {
            int[] rows = [.. frame.Order.RowsOf(subject).ToArray().Where(row => frame.Selection.Usable.Any(usable => usable[row]))];
            Array.Sort(rows, (a, b) => Compare(everything, a, b) is not 0 and int order ? order : a.CompareTo(b));
            for (int v = 0; v < rows.Length; v++)
            {
                if (v > 0 && Compare(everything, rows[v - 1], rows[v]) == 0)
                {
                    copies.Add((rows[v], rows[v - 1]));
                    continue;
                }
                singles += v + 1 == rows.Length || Compare(everything, rows[v], rows[v + 1]) != 0 ? 1 : 0;
                bool isReplicate = v > 0 && Compare(design, rows[v - 1], rows[v]) == 0;
                replicates += isReplicate ? 1 : 0;
                visits += isReplicate ? 0 : 1;
            }
        }

        bool amongDistinctVisits =
                visits > frame.Order.Count && copies.Count > CopiesPerReplicate * replicates && visits > VisitsPerReplicate * replicates,
            wholeTable = singles == 0 && visits + replicates > 2 * frame.Order.Count;
        if (copies.Count == 0 || !(amongDistinctVisits || wholeTable))
            yield break;
        (int first, int original) = copies.Min();
        yield return new(
            "repeated-rows",
            $"{Wording.Count(copies.Count, "row is", "rows are")} identical to another of the same subject in every column that the model uses "
                + $"({frame.Data.Place(first)} repeats {frame.Data.Place(original)}). Each counted as a measurement of its own, "
                + "which makes results look surer than they are. Delete those that were entered twice."
        );
    }

    // The frame's order keeps identical rows together, so most data need only this look.
    private static bool HasEqualNeighbours(ModelFrame frame)
    {
        double[] values = frame.Responses[0].Lower;
        bool AnyAmong(int first, int end)
        {
            for (int subject = first; subject < end; subject++)
            {
                ReadOnlySpan<int> rows = frame.Order.RowsOf(subject);
                for (int v = 1; v < rows.Length; v++)
                    if (values[rows[v - 1]].Equals(values[rows[v]]) && HaveSameDesign(frame, frame.Order.Starts[subject] + v))
                        return true;
            }
            return false;
        }
        return Core.Workers.OnPieces(frame.Order.Count, SubjectOrder.SubjectsPerPiece, frame.Threads, AnyAmong).Contains(true);
    }

    private static bool HaveSameDesign(ModelFrame frame, int place)
    {
        foreach (DesignColumn column in frame.Outcomes[0].Fixed)
            if (column.Lazy.At(place) != column.Lazy.At(place - 1))
                return false;
        return true;
    }

    private static int Compare(Variable[] variables, int row, int other)
    {
        foreach (Variable variable in variables)
            if (variable.Compare(row, other) is not 0 and int order)
                return order;
        return 0;
    }
}
