using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace TrajMix.Data;

/// <summary>Reads one sheet of an Excel workbook. A number is read as it is stored, not as it is shown.</summary>
internal static class WorkbookReader
{
    public static Dataset Read(PeekStream bytes, string source, ReadOptions options, CancellationToken cancellation)
    {
        using var copy = new MemoryStream();
        bytes.CopyTo(copy);
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            if (bytes.Start is [(byte)'P', ..])
            {
                using var archive = new ZipArchive(copy, ZipArchiveMode.Read, leaveOpen: true);
                TableReader.CheckUnpacked(source, archive.Entries.Sum(entry => entry.Length), copy.Length);
            }
            copy.Position = 0;
            using IExcelDataReader workbook = ExcelReaderFactory.CreateReader(copy);
            string sheet = MoveToSheet(workbook, source, options.Sheet);
            var table = new TableBuilder(source, options, ',', cancellation) { Notes = { $"sheet {Wording.Quote(sheet)}" } };
            AddRows(workbook, table);
            return table.Build();
        }
        catch (Exception error) when (error is not (InputException or OperationCanceledException or OutOfMemoryException))
        {
            // The library reports a damaged file by many kinds of exception.
            throw new InputException(
                $"{source} is not an Excel workbook, or is damaged or has a password. Save it again as xlsx or CSV.",
                error
            );
        }
    }

    private static string MoveToSheet(IExcelDataReader workbook, string source, string? wanted)
    {
        List<(string Name, bool HasData)> sheets = [];
        do sheets.Add((workbook.Name, workbook is { RowCount: > 1, FieldCount: > 1, VisibleState: "visible" }));
        while (workbook.NextResult());
        workbook.Reset();

        int place =
            wanted is null ? (sheets.Count(sheet => sheet.HasData) > 1 ? -1 : Math.Max(0, sheets.FindIndex(sheet => sheet.HasData)))
            : sheets.FindIndex(sheet => sheet.Name.Trim().Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase)) is >= 0 and int named
                ? named
            : int.TryParse(wanted, CultureInfo.InvariantCulture, out int number) && number <= sheets.Count ? number - 1
            : -1;
        if (place < 0)
            throw new InputException(
                $"{source} has {(wanted is null ? "several sheets" : $"no sheet {Wording.Quote(wanted)}")}. "
                    + $"Choose {Wording.List(sheets.Select(sheet => Wording.Quote(sheet.Name)), most: 20, conjunction: "or")} with --sheet."
            );
        for (int sheet = 0; sheet < place; sheet++)
            workbook.NextResult();
        return sheets[place].Name;
    }

    // A cell merged down over a subject's visits holds its value only in the first.
    private static void AddRows(IExcelDataReader sheet, TableBuilder table)
    {
        ILookup<int, CellRange> merges = (sheet.MergeCells ?? [])
            .Where(range => range.FromColumn < sheet.FieldCount)
            .ToLookup(range => range.FromRow);
        int[] mergedUntil = new int[sheet.FieldCount];
        object?[] above = [];
        for (int row = 0; sheet.Read(); row++)
        {
            object?[] cells = [.. mergedUntil.Select((end, c) => row < end ? above[c] : Cell(sheet, c))];
            foreach (CellRange range in merges[row])
                mergedUntil[range.FromColumn] = range.ToRow + 1;
            table.Add(row + 1, above = cells);
        }
    }

    private static object? Cell(IExcelDataReader sheet, int column) =>
        sheet.GetValue(column) switch
        {
            null => null,
            double number => number,
            int whole => (double)whole,
            bool flag => flag ? "TRUE" : "FALSE",
            DateTime date => date.AddMilliseconds(500)
                .ToString(date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
            object other => Convert.ToString(other, CultureInfo.InvariantCulture),
        };
}
