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
        if (column.IsFactor || Durations.MayBe(column))
            return false;
        int dated = column.Spellings.Take(1000).Count(cell => cell.Length >= 6 && Pattern().IsMatch(cell));
        return dated > 0
            ? 2 * dated > Math.Min(1000, column.Spellings.Count)
                && Enumerable.Range(0, column.Length).Count(column.IsWord) > column.Numbers.Count(double.IsFinite)
            : column.Spellings.Count == 0
                && column.Values.FindIndex(double.IsFinite) >= 0
                && column.Values.FindIndex(number => !double.IsNaN(number) && Compact(number) is null) < 0;
    }

    /// <summary>
    /// Each cell's day, NaN where it is missing, and its time as a fraction of a day. A time without a zone is taken as it stands.
    /// </summary>
    public static (double Day, double Clock)[] Days(Dataset data, Column column)
    {
        if (column.Spellings.Count == 0)
            return Array.ConvertAll(column.Numbers, number => (Compact(number) ?? double.NaN, 0.0));
        (int[] codes, List<int> firstRows) = column.Distinct();
        Match[] cells = [.. firstRows.Select(row => Pattern().Match(column.Text(row)!))];
        (double, double)?[][] readings = Readings(cells, data.Options.DateOrder);
        InputException Error(int place, string fault) =>
            data.ErrorAt(
                firstRows[place],
                $"{Wording.Quote(column.Text(firstRows[place])!)} in the column {Wording.Quote(column.Name)} {fault}"
            );

        if (Array.IndexOf(readings[0], null) is >= 0 and int bad)
            throw Error(bad, "is not a date like the others. Correct it, write NA, or set the order with --date-order.");
        if (Rival(readings) is { } rival)
            throw Error(
                rival.Zip(readings[0]).TakeWhile(pair => pair.First == pair.Second).Count(),
                "can be read in more than one order. Say which with --date-order dmy, mdy or ymd."
            );
        return Array.ConvertAll(codes, code => code < 0 ? (double.NaN, 0) : readings[0][code]!.Value);
    }

    /// <summary>Whether some of a table's dates can be read in more than one order, and all of them in this one.</summary>
    public static bool AreSettledBy(Dataset data, DateOrder order)
    {
        Match[][] columns =
        [
            .. data
                .Columns.Where(IsDateColumn)
                .Select(column => column.Spellings.Select(cell => Pattern().Match(cell)).Where(cell => cell.Success).ToArray()),
        ];
        return columns.Any(cells => Rival(Readings(cells, null)) is not null)
            && !columns.Any(cells => Readings(cells, order)[0].Contains(null));
    }

    /// <summary>
    /// A spreadsheet that expects the other order turns 05/01/2020 into the wrong date, and leaves 15/01/2020 as text.
    /// This is the warning for a column that shows it: dates with no day above 12, among text that needs an order.
    /// </summary>
    public static string? HalfConverted(Dataset data, Column column)
    {
        (int Row, Match Cell)[] cells =
        [
            .. column.Distinct().FirstRows.Select(row => (row, Pattern().Match(column.Text(row)!))).Where(one => one.Item2.Success),
        ];
        static int Part(Match cell, string name) =>
            int.TryParse(cell.Groups[name].ValueSpan, CultureInfo.InvariantCulture, out int part) ? part : -1;
        (int Row, Match Cell)[] converted = Array.FindAll(cells, one => Part(one.Cell, "a") > 999),
            typed = Array.FindAll(cells, one => Part(one.Cell, "a") is > 0 and <= 31 && Part(one.Cell, "b") > 0);
        int swappable = Array.FindIndex(converted, one => Part(one.Cell, "b") != Part(one.Cell, "c"));
        if (typed.Length == 0 || swappable < 0 || converted.Any(one => Part(one.Cell, "c") > 12))
            return null;
        string Show(int row) => $"{column.Text(row)} ({data.Place(row)})";
        return $"{column.Name} mixes dates such as {Show(converted[swappable].Row)} with text such as {Show(typed[0].Row)}, "
            + "and none of those dates has a day above 12. A spreadsheet has probably converted them with day and month swapped. "
            + "Check them against the source, and import the column again as text.";
    }

    // The cells in each order that is possible, with the order that explains the most cells first.
    private static (double, double)?[][] Readings(Match[] cells, DateOrder? given)
    {
        DateOrder[] orders = given is { } only ? [only] : [DateOrder.Dmy, DateOrder.Mdy, DateOrder.Ymd];
        return
        [
            .. orders
                .Select(order => Array.ConvertAll(cells, cell => Read(cell, order, insists: given is not null)))
                .OrderBy(days => days.Count(day => day is null)),
        ];
    }

    private static (double, double)?[]? Rival((double, double)?[][] readings) =>
        Array.Find(readings, other => !other.Contains(null) && !other.SequenceEqual(readings[0]));

    private static double? Compact(double number) =>
        number is > 19000100 and < 21000000 && double.IsInteger(number)
            ? Day((int)number / 10000, (int)number / 100 % 100, (int)number % 100)
            : null;

    private static double? Day(int year, int month, int day) =>
        year is >= 1 and <= 9999 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateOnly(year, month, day).DayNumber
            : null;

    private static (double Day, double Clock)? Read(Match cell, DateOrder order, bool insists)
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
        if (year.Length == 2)
            y += y < 50 ? 2000 : 1900;
        return Day(y, Month(month), d) is double date && Clock(cell.Groups["clock"].Value) is double clock ? (date, clock) : null;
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
