using System.IO.Compression;
using System.Security;

namespace TrajMix.Tests;

/// <summary>Writes a minimal xlsx file. A cell that starts with @ is a date's serial number.</summary>
internal static class Workbook
{
    private const string Main = "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"";
    private const string Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public static byte[] Of(params (string Name, IEnumerable<string[]> Rows, string Merges)[] sheets)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string name, string xml)
            {
                using var writer = new StreamWriter(zip.CreateEntry(name).Open());
                writer.Write(xml);
            }
            string Each(Func<int, string> text) => string.Concat(sheets.Select((_, s) => text(s)));
            Add(
                "xl/workbook.xml",
                $"<workbook {Main} xmlns:r=\"{Links}\"><sheets>{Each(s => $"<sheet name=\"{sheets[s].Name}\" sheetId=\"{s + 1}\" r:id=\"r{s}\"/>")}</sheets></workbook>"
            );
            Add(
                "xl/_rels/workbook.xml.rels",
                "<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">"
                    + $"<Relationship Id=\"styles\" Type=\"{Links}/styles\" Target=\"styles.xml\"/>"
                    + $"{Each(s => $"<Relationship Id=\"r{s}\" Type=\"{Links}/worksheet\" Target=\"worksheets/sheet{s + 1}.xml\"/>")}</Relationships>"
            );
            Add(
                "xl/styles.xml",
                $"<styleSheet {Main}><cellXfs><xf numFmtId=\"0\"/><xf numFmtId=\"14\" applyNumberFormat=\"1\"/></cellXfs></styleSheet>"
            );
            foreach ((int s, (_, IEnumerable<string[]> rows, string merges)) in sheets.Index())
                Add(
                    $"xl/worksheets/sheet{s + 1}.xml",
                    $"<worksheet {Main}><sheetData>{string.Concat(rows.Select(Row))}</sheetData>{merges}</worksheet>"
                );
        }
        return bytes.ToArray();
    }

    private static string Row(string[] cells, int row) =>
        $"<row r=\"{row + 1}\">"
        + string.Concat(
            cells.Select(
                (cell, c) =>
                    cell.Length == 0
                        ? ""
                        : $"<c r=\"{(char)('A' + c)}{row + 1}\""
                            + (
                                cell[0] == '@' ? $" s=\"1\"><v>{cell[1..]}</v></c>"
                                : double.TryParse(cell, null, out _) ? $"><v>{cell}</v></c>"
                                : $" t=\"inlineStr\"><is><t>{SecurityElement.Escape(cell)}</t></is></c>"
                            )
            )
        )
        + "</row>";
}
