using TrajMix.Data;

namespace TrajMix;

/// <summary>An immutable table in long form: one row for each subject and visit, in any order.</summary>
public sealed class Dataset
{
    private readonly string? source;
    private readonly LineNumbers? lines;

    /// <summary>A table of columns in memory.</summary>
    /// <exception cref="InputException">There are no columns, or their lengths differ.</exception>
    public Dataset(params IEnumerable<Column> columns)
        : this([.. columns], null, null) { }

    internal Dataset(IReadOnlyList<Column> columns, string? source, LineNumbers? lines)
    {
        (Columns, this.source, this.lines) = (columns, source, lines);
        if (columns.Count == 0)
            throw new InputException("The data have no columns. Give at least a subject and an outcome.");
        if (columns.FirstOrDefault(column => column.Length != RowCount) is { } odd)
            throw new InputException(
                $"The column {Wording.Quote(odd.Name)} has {Wording.Count(odd.Length, "row")}, "
                    + $"but {Wording.Quote(columns[0].Name)} has {RowCount}. Give every column the same length."
            );
    }

    /// <summary>The columns, in their original order.</summary>
    public IReadOnlyList<Column> Columns { get; }

    /// <summary>The number of rows, not counting a header.</summary>
    public int RowCount => Columns[0].Length;

    /// <summary>What was detected or converted while reading, in a few words each.</summary>
    internal IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>What may have been misread. Every result that rests on this table repeats these.</summary>
    internal IReadOnlyList<FitWarning> Warnings { get; init; } = [];

    internal ReadOptions Options { get; init; } = new();

    /// <summary>Reads delimited text, perhaps gzipped or zipped, or an Excel workbook.</summary>
    /// <exception cref="InputException">The file cannot be read as a table. An ambiguous column is refused only when it is
    /// used.</exception>
    public static Dataset Read(string path, ReadOptions? options = null, CancellationToken cancellation = default) =>
        TableReader.Read(path, options ?? new(), cancellation);

    /// <summary>As <see cref="Read"/>, from a stream that messages call by the given name. The stream stays open.</summary>
    /// <exception cref="InputException">The stream cannot be read as a table.</exception>
    public static Dataset ReadStream(Stream stream, string name, ReadOptions? options = null, CancellationToken cancellation = default) =>
        TableReader.Read(stream, name, options ?? new(), cancellation);

    /// <summary>
    /// Applies the options that concern whole columns: the wide form, near duplicates and the order of dates. Reading does this itself.
    /// </summary>
    /// <exception cref="InputException">The table has no such wide form.</exception>
    public Dataset Arrange(ReadOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        (Dataset table, ReadOptions applied) = WideTable.Gather(this, options);
        IReadOnlyList<Column> columns =
            options.NearDuplicates == NearDuplicates.Same ? [.. table.Columns.Select(NearDuplicateCheck.Merge)] : table.Columns;
        return new(columns, source, table.lines)
        {
            Notes = table.Notes,
            Warnings = table.Warnings,
            Options = applied with { Fitted = null, Threads = null },
        };
    }

    /// <summary>The column of this name. As in a formula, the case may differ if only one column then matches.</summary>
    /// <exception cref="InputException">There is no such column, or more than one.</exception>
    public Column this[string name] => FindText(name, message => new InputException(message));

    /// <summary>The column of this name, which the given option asked for.</summary>
    /// <exception cref="InputException">There is no such column, or more than one. The message names the option and suggests a
    /// column.</exception>
    internal Column FindForOption(string name, string option) => Find(name, message => new InputException($"{option}: {message}"));

    /// <summary>Writes the table as CSV. Text that a spreadsheet would run as a formula gets an apostrophe in front.</summary>
    public void WriteCsv(TextWriter writer)
    {
        using var csv = new CsvWriter(writer, Columns.Select(column => column.Name));
        for (int row = 0; row < RowCount; row++)
            csv.Write(Columns.Select(column => column.SpellingCode(row) == -1 ? (object)column.Values[row] : column.Text(row)));
    }

    internal bool Has(string? name) => name is not null && Matches(name).Length > 0;

    /// <summary>These rows, which keep their lines for messages; with other columns, if those are given.</summary>
    internal Dataset Select(int[] rows, IReadOnlyList<Column>? columns = null) =>
        new(columns ?? [.. Columns.Select(column => column.Select(rows))], source, lines?.Select(rows))
        {
            Notes = Notes,
            Warnings = Warnings,
            Options = Options,
        };

    /// <summary>This table with each given column in the place of its namesake, or else at the end.</summary>
    internal Dataset Replace(params IReadOnlyList<Column> columns) =>
        new(
            [
                .. Columns.Select(old => columns.FirstOrDefault(column => Matches(column.Name).Contains(old)) ?? old),
                .. columns.Where(column => !Has(column.Name)),
            ],
            source,
            lines
        )
        {
            Notes = Notes,
            Warnings = Warnings,
            Options = Options,
        };

    internal Dataset WithNote(string note) => With([.. Notes, note], Warnings);

    internal Dataset WithWarning(string code, string message) => With(Notes, [.. Warnings.Union([new(code, message)])]);

    /// <summary>"line 7" of a file, or "row 6" of columns in memory.</summary>
    internal string Place(int row) => lines is null ? $"row {row + 1}" : $"line {lines[row]}";

    internal InputException ErrorAt(int row, string message) =>
        new(source is null ? $"In {Place(row)}: {message}" : $"{source}, {Place(row)}: {message}");

    /// <summary>The column of this name; otherwise throws what <paramref name="error"/> makes of the explanation.</summary>
    internal Column Find(string name, Func<string, InputException> error) => Checked(FindText(name, error));

    /// <summary>The column, unless its numbers are in doubt.</summary>
    internal Column Checked(Column column) => column.Doubt is var (row, message) ? throw ErrorAt(row, message) : Readable(column);

    /// <summary>As <see cref="Find"/>, for a column whose cells are only compared with each other.</summary>
    internal Column FindText(string name, Func<string, InputException> error)
    {
        Column[] matches = Matches(name);
        if (matches.Length > 1)
            throw error($"{source ?? "The table"} has {matches.Length} columns named {Wording.Quote(name)}. Rename all but one.");
        if (matches.Length == 1)
            return Readable(matches[0]);
        IEnumerable<string> names = Columns.Select(column => column.Name);
        throw error(
            $"{source ?? "The table"} has no column {Wording.Quote(name)}. {Wording.Suggestion(name, names)}"
                + $"Its columns are {Wording.List(names.Select(Wording.Quote), most: 20)}."
        );
    }

    /// <summary>The column's numbers, which must not be modified.</summary>
    internal double[] Numbers(Column column, string otherCure = "") => Values(column, otherCure).Whole;

    internal CompactList<double> Values(Column column, string otherCure = "") =>
        column.FirstWord is int row ? throw NotANumber(column, row, otherCure) : column.Values;

    internal InputException NotANumber(Column column, int row, string otherCure) =>
        ErrorAt(
            row,
            $"the column {Wording.Quote(column.Name)} must hold numbers, but has {Wording.Quote(column.Text(row)!)}. "
                + (
                    Units.HasUnit(column.Text(row)!)
                        ? "Remove the unit from the cells, so that each is a number in one and the same unit."
                        : "Correct the cell, or if it means a missing value, say so with --missing."
                )
                + otherCure
        );

    internal double[] RequireFinite(double[] values, string name) => RequireFinite((CompactList<double>)values, name).Whole;

    internal CompactList<double> RequireFinite(CompactList<double> values, string name)
    {
        int row = values.Any(stretch => !double.IsFinite(Core.Dense.Dot(stretch, stretch))) ? values.FindIndex(double.IsInfinity) : -1;
        return row < 0 ? values : throw ErrorAt(row, $"{name} is infinite. Correct the value, or write NA if it is missing.");
    }

    private static Column Readable(Column column) => column.Fault is { } fault ? throw new InputException(fault) : column;

    private Dataset With(IReadOnlyList<string> notes, IReadOnlyList<FitWarning> warnings) =>
        new(Columns, source, lines)
        {
            Notes = notes,
            Warnings = warnings,
            Options = Options,
        };

    // Exactly, or else ignoring case and surrounding spaces.
    private Column[] Matches(string name) =>
        Columns.Where(column => column.Name == name).ToArray() is [_, ..] exact
            ? exact
            : [.. Columns.Where(column => column.Name.AsSpan().Trim().Equals(name.AsSpan().Trim(), StringComparison.OrdinalIgnoreCase))];
}
