namespace TrajMix.Data;

internal static class DistinctCells
{
    /// <summary>Numbers the distinct pairs of a value and a spelling by first appearance, with −1 for a missing cell.</summary>
    public static (CompactList<int> Codes, List<int> FirstRows) Number(CompactList<double> values, CompactList<int>? spellings)
    {
        CompactList<int>.Builder codes = new(values.Count);
        List<int> firstRows = [];

        // While the numbers rise, as subjects' mostly do, each is new and none need be remembered.
        Dictionary<(int, double), int>? seen = null;
        double highest = double.NegativeInfinity;
        int CodeOf((int Spelling, double Number) cell, int row)
        {
            if (cell.Spelling < 0 && double.IsNaN(cell.Number))
                return -1;
            if (seen is null && cell.Number > highest)
                highest = cell.Number;
            else
            {
                seen ??= firstRows.Index().ToDictionary(first => (spellings?[first.Item] ?? -1, values[first.Item]), first => first.Index);
                if (!seen.TryAdd(cell, firstRows.Count))
                    return seen[cell];
            }
            firstRows.Add(row);
            return firstRows.Count - 1;
        }

        double[]? scratch = null;
        (int lastSpelling, double lastValue) = (-1, double.NaN);
        for (int row = 0, code = -1; row < values.Count;)
            foreach (double value in values.Stretch(row, ref scratch))
            {
                int spelling = spellings is null ? -1 : spellings[row];
                if (spelling != lastSpelling || !value.Equals(lastValue))
                    (code, lastSpelling, lastValue) = (CodeOf((spelling, value), row), spelling, value);
                codes.Add(code);
                row++;
            }
        return (codes.Build(), firstRows);
    }
}
