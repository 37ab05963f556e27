using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace TrajMix.Data;

/// <summary>Turns typed cells into a <see cref="Column"/>, keeping the spelling of every cell that its number would not give back.</summary>
internal sealed class ColumnBuilder(string name, IReadOnlyList<string>? missing = null, int expectedRows = 0)
{
    private const int DigitsThatRoundTrip = 15;
    private static readonly double[] PowersOfTen = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    private readonly CompactList<double>.Builder numbers = new(expectedRows);
    private readonly List<string> spellings = [];
    private readonly Dictionary<string, int> places = new(StringComparer.Ordinal);
    private readonly double[] missingNumbers =
    [
        .. missing?.Select(cell => Cells.TryParseNumber(cell, out double number) ? number : double.NaN) ?? [],
    ];
    private CompactList<int>.Builder? spellingCodes;
    private int sureFractions,
        groupLikeFractions;

    public string Name => name;

    /// <summary>The memory that its numbers have taken.</summary>
    public long Bytes => numbers.Bytes + (spellingCodes?.Bytes ?? 0);

    /// <summary>The cells that were one of the caller's own codes for a missing value.</summary>
    public int CodedMissing { get; private set; }

    /// <summary>How many of the plain cells show that the point is decimal, and how many, like 1.234, do not.</summary>
    public (int Sure, int Ambiguous) Points => (sureFractions, groupLikeFractions);

    public void Add(ReadOnlySpan<char> cell)
    {
        if (TryAddPlain(cell) || (cell.Length != (cell = cell.Trim()).Length && TryAddPlain(cell)))
            return;
        if (cell is "" or "NA" or "NaN" or "nan" or "." or "N/A" or "n/a" or "#N/A" or "NULL" or "null" or "#NULL!")
            Append(double.NaN, -1);
        else if (Cells.TryParseNumber(cell, out double number))
            AddNumber(number, Place(cell));
        else if (missing?.Contains(cell.ToString(), StringComparer.Ordinal) == true)
            AddCodedMissing();
        else
            Append(double.NaN, Place(cell));
    }

    /// <summary>Adds a cell that was stored as a number, so that its point is surely decimal.</summary>
    public void Add(double number)
    {
        sureFractions += double.IsInteger(number) ? 0 : 1;
        AddNumber(number, -1);
    }

    /// <summary>Adds the cells that another builder has taken.</summary>
    public void Append(ColumnBuilder later)
    {
        if (later.spellingCodes is not null)
        {
            if (spellingCodes is null)
                BeginSpellings();
            List<int> ownPlaces = later.spellings.ConvertAll(spelling => Place(spelling));
            foreach (int code in later.spellingCodes.Build().Whole)
                spellingCodes.Add(code < 0 ? code : ownPlaces[code]);
        }
        else
            for (int row = 0; spellingCodes is not null && row < later.numbers.Count; row++)
                spellingCodes.Add(-1);
        numbers.AddRange(later.numbers.Build().Whole);
        sureFractions += later.sureFractions;
        groupLikeFractions += later.groupLikeFractions;
        CodedMissing += later.CodedMissing;
    }

    public Column Build(bool isText = false) => new(numbers.Build(), spellingCodes?.Build(), name, spellings) { IsText = isText };

    // The usual cell: digits with perhaps a sign and a point. 007, +7, 7e0 and a 20-digit integer are left to be spelt out,
    // since each may name a different subject from the one that its number prints as.
    private bool TryAddPlain(ReadOnlySpan<char> cell)
    {
        int first = cell is ['-', ..] ? 1 : 0;
        long mantissa = 0;
        int point = ReadDigits(cell, first, ref mantissa),
            whole = point - first,
            decimals = Math.Max(0, cell.Length - point - 1);
        if (point < cell.Length && (cell[point] != '.' || decimals == 0 || ReadDigits(cell, point + 1, ref mantissa) < cell.Length))
            return false;
        if (whole == 0 || whole > DigitsThatRoundTrip || (cell[first] == '0' && whole > 1) || (mantissa == 0 && first == 1))
            return false;

        bool isShort = whole + decimals <= DigitsThatRoundTrip;
        if (decimals == 3 && whole <= 3 && cell[first] != '0')
            groupLikeFractions++;
        else if (decimals > 0)
            sureFractions++;
        double number = isShort
            ? (first == 1 ? -mantissa : mantissa) / PowersOfTen[decimals]
            : csFastFloat.FastDoubleParser.ParseDouble(cell);
        AddNumber(number, isShort && decimals > 0 && cell[^1] == '0' ? Column.FixedDecimals(decimals) : -1);
        return true;
    }

    // Returns the place after the digits.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadDigits(ReadOnlySpan<char> cell, int place, ref long mantissa)
    {
        long value = mantissa;
        for (uint digit; (uint)place < (uint)cell.Length && (digit = (uint)(cell[place] - '0')) <= 9; place++)
            value = unchecked((10 * value) + digit);
        mantissa = value;
        return place;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddNumber(double number, int spellingCode)
    {
        if (missingNumbers.Length > 0 && Array.IndexOf(missingNumbers, number) >= 0)
            AddCodedMissing();
        else
            Append(number, spellingCode);
    }

    private void AddCodedMissing()
    {
        CodedMissing++;
        Append(double.NaN, -1);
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Append(double number, int spellingCode)
    {
        if (spellingCode != -1 && spellingCodes is null)
            BeginSpellings();
        spellingCodes?.Add(spellingCode);
        numbers.Add(number);
    }

    [MemberNotNull(nameof(spellingCodes))]
    private void BeginSpellings()
    {
        spellingCodes = new(expectedRows);
        for (int row = 0; row < numbers.Count; row++)
            spellingCodes.Add(-1);
    }
}
