using System.Text.Json.Serialization;
using TrajMix.Data;

namespace TrajMix;

/// <summary>The mark before a number's fraction. The other mark may then separate thousands.</summary>
public enum DecimalMark
{
    /// <summary>1,234.5</summary>
    Point,

    /// <summary>1.234,5</summary>
    Comma,
}

/// <summary>The order of a date that is all numbers.</summary>
public enum DateOrder
{
    /// <summary>31/01/2020</summary>
    Dmy,

    /// <summary>01/31/2020</summary>
    Mdy,

    /// <summary>20/01/31</summary>
    Ymd,
}

/// <summary>What to make of levels or subjects that differ only in case or spaces.</summary>
public enum NearDuplicates
{
    /// <summary>They are one, with its most frequent spelling.</summary>
    Same,

    /// <summary>They are different.</summary>
    Different,
}

/// <summary>What a file cannot always say for itself. Null leaves it to the file, and a file that is ambiguous is then refused.</summary>
public sealed record ReadOptions
{
    /// <summary>A workbook's sheet, by name or number.</summary>
    public string? Sheet { get; init; }

    /// <summary>The character between cells; a space stands for any run of spaces.</summary>
    public char? Separator { get; init; }

    /// <summary>The text's encoding, by a name such as <c>windows-1251</c>.</summary>
    public string? Encoding { get; init; }

    /// <summary>The line or row that names the columns, from 1.</summary>
    public int? HeaderLine { get; init; }

    /// <summary>The columns' names, for a file with no header. With <see cref="HeaderLine"/> they replace the names on that line.</summary>
    public IReadOnlyList<string>? Columns { get; init; }

    /// <summary>The decimal mark.</summary>
    public DecimalMark? DecimalMark { get; init; }

    /// <summary>Further cells that mean a missing value, each as <c>[COL=]CELL</c>.</summary>
    public IReadOnlyList<string>? Missing { get; init; }

    /// <summary>The order of dates such as 01/02/2020.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>Whether <c>Male</c> and <c>male</c> are one level.</summary>
    public NearDuplicates? NearDuplicates { get; init; }

    /// <summary>
    /// For a file with one row for each subject: <c>y</c> gathers y1, y2, …, and <c>y,x@age</c> gathers two and calls their number age.
    /// <c>y1,y2</c> gathers only those, and <c>y,y_bl=0</c> gives a column its number.
    /// </summary>
    public string? Wide { get; init; }

    /// <summary>Columns in which an empty cell takes the value above it. Only the subject's column is filled across subjects.</summary>
    public IReadOnlyList<string>? Fill { get; init; }

    /// <summary>The most threads that read a large text file; null for all. It never changes the table.</summary>
    [JsonIgnore]
    public int? Threads { get; init; }

    /// <summary>What <see cref="Wide"/> made of the columns' numbers.</summary>
    [JsonInclude]
    internal WideTimes? WideTimes { get; init; }

    /// <summary>How a saved model's own data were read. It settles only what these options and the data leave open.</summary>
    internal ReadOptions? Fitted { get; init; }
}
