namespace TrajMix.Data;

/// <summary>A result whose rows are made as they are read. A cell is a string, an int, a double, or null where it is missing.</summary>
internal sealed record RowTable(string[] Header, IEnumerable<object?[]> Rows)
{
    public void WriteCsv(TextWriter target)
    {
        using var csv = new CsvWriter(target, Header);
        foreach (object?[] row in Rows)
            csv.Write(row);
    }
}
