namespace TrajMix.Data;

/// <summary>
/// Settles each column's decimal mark. 1,234 and 1.234 can be read either way, so the column's other cells decide, or else the
/// file's other columns. What is still open is left as a doubt, and never guessed.
/// </summary>
internal sealed class NumberMarks(ReadOptions options, char separator, Func<string, ColumnBuilder> newBuilder)
{
    public List<string> Notes { get; } = [];

    public Column[] Settle(IReadOnlyList<ColumnBuilder> builders)
    {
        Column[] columns = [.. builders.Select(builder => builder.Build())];
        Evidence[] evidence = [.. columns.Zip(builders, Weigh)];
        (bool points, bool commas) = (evidence.Any(own => own.Points > 0), evidence.Any(own => own.Commas > 0));
        DecimalMark? usual =
            points == commas ? null
            : points ? DecimalMark.Point
            : DecimalMark.Comma;
        List<string> withCommas = [];
        for (int c = 0; c < columns.Length; c++)
        {
            Evidence own = evidence[c];

            // Points that could only separate thousands are taken as decimal, unless the file comes from where commas are.
            DecimalMark? mark = options.DecimalMark
                ?? (
                    own.Points + own.Commas > 0
                        ? own.Commas > own.Points
                            ? DecimalMark.Comma
                            : DecimalMark.Point
                        : own.OpenCommas > 0
                            ? usual
                            : own.OpenPoints == 0 || (!commas && separator != ';') || (points && separator == ',')
                                ? DecimalMark.Point
                                : separator == ','
                                    ? null
                                    : usual
                );
            if (mark is null)
                columns[c] = Doubt(columns[c]);
            else if (own.Dressed > 0 || (mark == DecimalMark.Comma && own.Points + own.OpenPoints > 0))
                columns[c] = Reread(columns[c], mark.Value);
            if (mark == DecimalMark.Comma && own.Commas + own.OpenCommas + own.OpenPoints > 0)
                withCommas.Add(columns[c].Name);
        }
        if (withCommas.Count > 0)
            Notes.Add($"decimal commas in {Wording.List(withCommas, most: 5)}");
        return columns;
    }

    private static bool IsOpen(string cell) =>
        Cells.Plain(cell, DecimalMark.Point) is { } point && Cells.Plain(cell, DecimalMark.Comma) is { } comma && point != comma;

    // A column of text says nothing, though some of its cells look like numbers.
    private static Evidence Weigh(Column column, ColumnBuilder builder)
    {
        var evidence = new Evidence { Points = builder.Points.Sure, OpenPoints = builder.Points.Ambiguous };
        int words = 0,
            numbers = 0;
        foreach (string cell in column.Spellings)
        {
            (string? point, string? comma) = (Cells.Plain(cell, DecimalMark.Point), Cells.Plain(cell, DecimalMark.Comma));
            (words, numbers) = (point ?? comma) is null ? (words + 1, numbers) : (words, numbers + 1);
            evidence.Points += point is not null && comma is null ? 1 : 0;
            evidence.Commas += comma is not null && point is null ? 1 : 0;
            evidence.OpenPoints += IsOpen(cell) && cell.Contains('.') ? 1 : 0;
            evidence.OpenCommas += IsOpen(cell) && cell.Contains(',') ? 1 : 0;
            evidence.Dressed +=
                (point ?? comma) is not null && !Cells.TryParseNumber(cell, out _) && !Cells.TryParseLimit(cell, out _, out _) ? 1 : 0;
        }
        return words > 10 && words > numbers + builder.Points.Sure + builder.Points.Ambiguous ? default : evidence;
    }

    private static Column Doubt(Column column)
    {
        int row = Enumerable.Range(0, column.Length).FirstOrDefault(one => column.Text(one) is { } cell && IsOpen(cell));
        string cell = column.Text(row) ?? "";
        return new Column(column)
        {
            Doubt = (
                row,
                $"{Wording.Quote(cell)} in the column {Wording.Quote(column.Name)} is {Cells.Plain(cell, DecimalMark.Point)} with a decimal point, and "
                    + $"{Cells.Plain(cell, DecimalMark.Comma)} with a decimal comma. Nothing in the file says which: add --decimal point or --decimal comma."
            ),
        };
    }

    private Column Reread(Column column, DecimalMark mark)
    {
        ColumnBuilder builder = newBuilder(column.Name);
        (int, string)? doubt = null;
        for (int row = 0; row < column.Length; row++)
        {
            string? cell = column.Text(row),
                plain = cell is null ? null : Cells.Plain(cell, mark);
            if (cell is not null && plain is null && Cells.LooksNumeric(cell))
                doubt ??= (
                    row,
                    $"the column {Wording.Quote(column.Name)} was read with decimal {Wording.Word(mark)}s, but has {Wording.Quote(cell)}. Use one mark throughout, or set it with --decimal."
                );
            builder.Add(plain is null || (cell![0] == '+' && cell.AsSpan(1).SequenceEqual(plain)) ? cell : plain);
        }
        return new Column(builder.Build()) { Doubt = doubt };
    }

    /// <summary>Cells that only a decimal point explains, or only a comma; those that either does; and those that must be rewritten.</summary>
    private record struct Evidence(int Points, int Commas, int OpenPoints, int OpenCommas, int Dressed);
}
