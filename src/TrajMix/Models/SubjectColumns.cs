using TrajMix.Formulas;

namespace TrajMix.Models;

/// <summary>Reads columns that hold one value for each subject: weights and known groups.</summary>
internal static class SubjectColumns
{
    /// <summary>Each subject's first row that has a value, or −1. The value must not vary within the subject.</summary>
    public static int[] ValueRows(ModelFrame frame, Variable values, string name, string option, string cure = "Correct the cell.")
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

    public static double[] Weights(ModelFrame frame, NumericVariable values, string name)
    {
        int[] rows = ValueRows(frame, values, name, "--weights");
        double[] weights = Array.ConvertAll(rows, row => values.Columns[0][row]);
        if (Array.FindIndex(weights, weight => weight < 0) is >= 0 and int negative)
            throw frame.Data.ErrorAt(
                rows[negative],
                $"the weight {name} is {Wording.Number(weights[negative])}. Weights must be 0 or more."
            );
        return weights.Sum() is > 0 and < double.PositiveInfinity
            ? weights
            : throw new InputException(
                $"--weights: the values of {name} sum to {Wording.Number(weights.Sum())}. Use weights of ordinary size."
            );
    }

    /// <summary>Each subject's place among the levels, or −1 where it has no label or another one.</summary>
    public static int[] Labels(ModelFrame frame, FactorVariable labels, IReadOnlyList<string> levels, string name, string option)
    {
        Dictionary<string, int> places = levels.Index().ToDictionary(level => level.Item, level => level.Index);
        return Array.ConvertAll(ValueRows(frame, labels, name, option), row =>
            row < 0 ? -1 : places.GetValueOrDefault(labels.Levels[labels.Codes[row]], -1)
        );
    }
}
