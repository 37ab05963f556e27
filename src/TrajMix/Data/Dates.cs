using System.Globalization;
using System.Text.RegularExpressions;

namespace TrajMix.Data;

/// <summary>Reads a column of dates. Day and month are told apart by an option or by the dates themselves, and never guessed.</summary>
internal static partial class Dates
{
    private static readonly string[] Clocks =
    [
        "H:mm",
        "H:mm:ss.FFFFFFF",
        "h:mm tt",
        "h:mm:ss tt",
        "H:mmK",
        "H:mm:ss.FFFFFFFK",
        "H:mm:ss.FFFFFFF K",
        "H:mm:ss.FFFFFFFzz",
        "H:mm:ss 'UTC'",
    ];

    /// <summary>Whether most of the column's cells are written like dates, or all are numbers like 20200131.</summary>
    public static bool IsDateColumn(Column column)
    {
        if (column.IsFactor)
            return false;
        int dated = column.Spellings.Take(1000).Count(cell => cell.Length >= 6 && Pattern().IsMatch(cell));
        return dated > 0
            ? 2 * dated > Math.Min(1000, column.Spellings.Count)
                && Enumerable.Range(0, column.Length).Count(column.IsWord) > column.Numbers.Count(double.IsFinite)
            : column.Spellings.Count == 0
                && column.Numbers.Any(double.IsFinite)
                && Array.TrueForAll(column.Numbers, number => double.IsNaN(number) || Compact(number) is not null);
    }

    /// <summary>Each cell in days from a fixed origin, with NaN where it is missing. A time without a zone is taken as it stands.</summary>
    public static double[] Days(Dataset data, Column column)
    {
        if (column.Spellings.Count == 0)
            return Array.ConvertAll(column.Numbers, number => Compact(number) ?? double.NaN);
        (int[] codes, List<int> firstRows) = column.Distinct();
        Match[] cells = [.. firstRows.Select(row => Pattern().Match(column.Text(row)!))];
        DateOrder[] orders = data.Options.DateOrder is { } given ? [given] : [DateOrder.Dmy, DateOrder.Mdy, DateOrder.Ymd];
        double?[][] readings =
        [
            .. orders
                .Select(order => Array.ConvertAll(cells, cell => Read(cell, order, insists: orders.Length == 1)))
                .OrderBy(days => days.Count(day => day is null)),
        ];
        InputException Error(int place, string fault) =>
            data.ErrorAt(
                firstRows[place],
                $"{Wording.Quote(column.Text(firstRows[place])!)} in the column {Wording.Quote(column.Name)} {fault}"
            );

        if (Array.IndexOf(readings[0], null) is >= 0 and int bad)
            throw Error(bad, "is not a date like the others. Correct it, write NA, or set the order with --date-order.");
        if (Array.Find(readings, other => !other.Contains(null) && !other.SequenceEqual(readings[0])) is { } rival)
            throw Error(
                rival.Zip(readings[0]).TakeWhile(pair => pair.First == pair.Second).Count(),
                "can be read in more than one order. Say which with --date-order dmy, mdy or ymd."
            );
        return Array.ConvertAll(codes, code => code < 0 ? double.NaN : readings[0][code]!.Value);
    }

    private static double? Compact(double number) =>
        number is > 19000100 and < 21000000 && double.IsInteger(number)
            ? Day((int)number / 10000, (int)number / 100 % 100, (int)number % 100)
            : null;

    private static double? Day(int year, int month, int day) =>
        year is >= 1 and <= 9999 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateOnly(year, month, day).DayNumber
            : null;

    private static double? Read(Match cell, DateOrder order, bool insists)
    {
        if (!cell.Success)
            return null;
        (string a, string b, string c) = (cell.Groups["a"].Value, cell.Groups["b"].Value, cell.Groups["c"].Value);

        // A year in full or a month's name settles the order. 1-Jan-20 is how Excel and SAS write a day first.
        order =
            a.Length == 4 && char.IsAsciiDigit(a[0]) ? DateOrder.Ymd
            : !char.IsAsciiDigit(a[0]) ? DateOrder.Mdy
            : !char.IsAsciiDigit(b[0]) && !(insists && order == DateOrder.Ymd) ? DateOrder.Dmy
            : order;
        (string year, string month, string day) = order switch
        {
            DateOrder.Dmy => (c, b, a),
            DateOrder.Mdy => (c, a, b),
            _ => (a, b, c),
        };
        if (
            year.Length is not (2 or 4)
            || !int.TryParse(year, CultureInfo.InvariantCulture, out int y)
            || day.Length > 2
            || !int.TryParse(day, CultureInfo.InvariantCulture, out int d)
        )
            return null;
        return Day(year.Length == 4 ? y : y + (y < 50 ? 2000 : 1900), Month(month), d) + Clock(cell.Groups["clock"].Value);
    }

    private static int Month(string text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int number)
            ? number
            : Array.FindIndex(CultureInfo.InvariantCulture.DateTimeFormat.MonthNames, name =>
                name.StartsWith(text, StringComparison.OrdinalIgnoreCase)
            ) + 1;

    private static double? Clock(string text) =>
        text.Length == 0 ? 0
        : DateTimeOffset.TryParseExact(
            $"2000-01-02 {text}",
            Array.ConvertAll(Clocks, clock => $"yyyy-MM-dd {clock}"),
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal,
            out DateTimeOffset time
        )
            ? (time.UtcDateTime - new DateTime(2000, 1, 2)).TotalDays
        : null;

    [GeneratedRegex(
        @"^((?<a>[0-9]{1,4})[-/.] ?(?<b>[0-9]{1,2})[-/.] ?(?<c>[0-9]{1,4})|(?<a>[0-9]{1,4})[-/ ]?(?<b>[A-Za-z]{3,9})[-/ ,]*(?<c>[0-9]{2,4})|(?<a>[A-Za-z]{3,9})\.?[-/ ](?<b>[0-9]{1,2}),?[-/ ](?<c>[0-9]{2,4}))([T :] ?(?<clock>[0-9]{1,2}:.*))?$"
    )]
    private static partial Regex Pattern();
}
