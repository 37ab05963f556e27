using System.Text.RegularExpressions;

namespace TrajMix.Data;

/// <summary>Turns a table with one row for each subject, and numbered columns such as y1, y2, …, into one with a row for each visit.</summary>
internal static partial class WideTable
{
    public static Dataset Gather(Dataset wide, string request)
    {
        string[] parts = request.Split('@', 2, StringSplitOptions.TrimEntries);
        (string Stem, Dictionary<double, Column> Columns)[] gathered =
        [
            .. parts[0]
                .Split([',', ' '], StringSplitOptions.RemoveEmptyEntries)
                .Select(word => Stem(wide, word))
                .Distinct(StringComparer.OrdinalIgnoreCase)
                .Select(stem => (stem, Numbered(wide, stem))),
        ];
        double[] times = [.. gathered.SelectMany(stem => stem.Columns.Keys).Distinct().Order()];
        if (times.Length == 0)
            throw new InputException("--wide needs the name that the numbered columns begin with, such as y for y1, y2 and y3.");
        Limits.RequireMemory(
            (double)sizeof(double) * times.Length * wide.RowCount * ((wide.Columns.Count / times.Length) + gathered.Length),
            "The long form of these data",
            "Use fewer subjects."
        );

        Column[] constant = [.. wide.Columns.Except(gathered.SelectMany(stem => stem.Columns.Values))];
        List<string> taken = [.. constant.Select(column => column.Name), .. gathered.Select(stem => stem.Stem)];
        bool IsFree(string name) => !taken.Contains(name, StringComparer.OrdinalIgnoreCase);
        string time =
            parts is [_, [_, ..] named] ? named
            : IsFree("time") ? "time"
            : "visit";
        if (
            taken
                .Append(time)
                .CountBy(name => name)
                .FirstOrDefault(pair => pair.Value > 1 && (pair.Key == time || gathered.Any(stem => stem.Stem == pair.Key)))
                .Key is
            { } clash
        )
            throw new InputException(
                $"--wide would make a second column {Wording.Quote(clash)}. Rename the one in the file, or name the visits' column, as in --wide {parts[0]}@wave."
            );

        int[] rows = [.. Enumerable.Range(0, wide.RowCount).SelectMany(row => times.Select(_ => row))];
        Column[] numbering = IsFree("id") && time != "id" ? [Column.FromNumbers("id", rows.Select(row => row + 1.0))] : [];
        return wide.Select(
                rows,
                [
                    .. constant.Select(column => column.Select(rows)),
                    .. numbering,
                    Column.FromNumbers(time, rows.Select((_, i) => times[i % times.Length])),
                    .. gathered.Select(stem =>
                        Column.FromText(
                            stem.Stem,
                            rows.Select((row, i) => stem.Columns.GetValueOrDefault(times[i % times.Length])?.Text(row))
                        )
                    ),
                ]
            )
            .WithNote(
                $"wide, with {Wording.List(gathered.Select(stem => stem.Stem))} at {time} {Wording.List(times.Select(value => Wording.Number(value)), most: 6)}"
            );
    }

    // The columns themselves may be listed in place of their stem.
    private static string Stem(Dataset wide, string word) =>
        !wide.Columns.Any(column => NumberAfter(word, column.Name) is not null)
        && wide.Has(word)
        && Split().Match(word) is { Success: true } parts
            ? parts.Groups["stem"].Value
            : word;

    private static double? NumberAfter(string stem, string name) =>
        name.StartsWith(stem, StringComparison.OrdinalIgnoreCase)
        && Suffix().Match(name[stem.Length..]) is { Success: true } suffix
        && !(char.IsAsciiDigit(stem[^1]) && char.IsAsciiDigit(name[stem.Length]))
        && Cells.TryParseNumber(suffix.Groups["number"].ValueSpan, out double number)
            ? number
            : null;

    private static Dictionary<double, Column> Numbered(Dataset wide, string stem)
    {
        Dictionary<double, Column> found = [];
        foreach (Column column in wide.Columns)
            if (NumberAfter(stem, column.Name) is double number && !found.TryAdd(number, wide.Checked(column)))
                throw new InputException(
                    $"--wide: {Wording.Quote(found[number].Name)} and {Wording.Quote(column.Name)} have the same number. Rename one."
                );
        return found.Count > 0
            ? found
            : throw new InputException(
                $"--wide: no column is named {Wording.Quote(stem)} and a number, as in {stem}1 or {stem}_12. "
                    + $"The columns are {Wording.List(wide.Columns.Select(column => Wording.Quote(column.Name)), most: 20)}."
            );
    }

    [GeneratedRegex(
        @"^([._ ]?(t|v|w|visit|wave|time|day|week|month|year)?[._ ]?|-)(?<number>[0-9]{1,15}(\.[0-9]+)?)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Suffix();

    [GeneratedRegex(@"^(?<stem>.+?)[._-]?[0-9]+$")]
    private static partial Regex Split();
}
