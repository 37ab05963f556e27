using System.Globalization;

namespace TrajMix.Data;

/// <summary>Turns typed cells into a <see cref="Column"/>, keeping the spelling of every cell that its number would not give back.</summary>
internal sealed class ColumnBuilder(string name)
{
    private const int DigitsThatRoundTrip = 15;

    private readonly List<double> numbers = [];
    private readonly List<string> spellings = [];
    private readonly Dictionary<string, int> places = new(StringComparer.Ordinal);
    private List<int>? spellingCodes;

    public static bool TryParseNumber(ReadOnlySpan<char> cell, out double number)
    {
        if (cell is "Inf" or "-Inf")
        {
            number = cell[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
            return true;
        }
        return double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out number) && !double.IsNaN(number);
    }

    /// <summary>Reads a censored cell, such as "&lt;50" or "&gt; 750000".</summary>
    public static bool TryParseLimit(string cell, out bool below, out double limit)
    {
        (below, limit) = (cell is ['<' or '≤', ..], 0);
        return cell is ['<' or '≤' or '>' or '≥', ..] && TryParseNumber(cell.AsSpan(cell is [_, '=', ..] ? 2 : 1), out limit) && double.IsFinite(limit);
    }

    /// <summary>Whether a word was meant as a measurement: it has a decimal comma, or is censored.</summary>
    public static bool LooksNumeric(string cell) => TryParseNumber(cell.Replace(',', '.'), out _) || TryParseLimit(cell, out _, out _);

    public void Add(ReadOnlySpan<char> cell)
    {
        cell = cell.Trim();
        if (cell is "" or "NA" or "NaN" or "nan" or "." or "N/A" or "#N/A" or "NULL")
            Append(double.NaN, -1);
        else if (TryParseNumber(cell, out double number))
            Append(number, IsPlain(cell) ? -1 : Place(cell));
        else
            Append(double.NaN, Place(cell));
    }

    public Column Build() => new(name, [.. numbers], spellingCodes?.ToArray(), spellings);

    // 007, +7, 7.0, 7e0 and a 20-digit integer may each name a different subject from the one that their number prints as.
    private static bool IsPlain(ReadOnlySpan<char> cell)
    {
        ReadOnlySpan<char> digits = cell[0] == '-' ? cell[1..] : cell;
        int point = digits.IndexOfAnyExceptInRange('0', '9');
        if (point < 0)
            return digits.Length <= DigitsThatRoundTrip && (digits[0] != '0' || cell.Length == 1);
        return point > 0 && digits[point] == '.' && (digits[0] != '0' || point == 1)
            && digits[^1] is >= '1' and <= '9' && !digits[(point + 1)..].ContainsAnyExceptInRange('0', '9');
    }

    private int Place(ReadOnlySpan<char> cell)
    {
        if (!places.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(cell, out int place))
        {
            spellings.Add(cell.ToString());
            places[spellings[^1]] = place = spellings.Count - 1;
        }
        return place;
    }

    private void Append(double number, int spellingCode)
    {
        if (spellingCode >= 0)
            spellingCodes ??= [.. Enumerable.Repeat(-1, numbers.Count)];
        spellingCodes?.Add(spellingCode);
        numbers.Add(number);
    }
}
