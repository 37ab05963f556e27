namespace TrajMix.Data;

/// <summary>
/// Splits an accented capital into its letter and its mark, as macOS often stores it. The framework's own normalisation needs ICU, which
/// the program does without, so this has Unicode's pairs for the European alphabets.
/// </summary>
internal static class Accents
{
    private static readonly Dictionary<char, string> Parts = new (char Mark, string Whole, string Plain)[]
    {
        ('\u0300', "ÀÈÌÒÙЀЍ", "AEIOUЕИ"),
        ('\u0301', "ÁÉÍÓÚÝĆĹŃŔŚŹΆΈΉΊΌΎΏЃЌ", "AEIOUYCLNRSZΑΕΗΙΟΥΩГК"),
        ('\u0302', "ÂÊÎÔÛĈĜĤĴŜŴŶ", "AEIOUCGHJSWY"),
        ('\u0303', "ÃÑÕĨŨ", "ANOIU"),
        ('\u0304', "ĀĒĪŌŪ", "AEIOU"),
        ('\u0306', "ĂĔĞĬŎŬЎЙ", "AEGIOUУИ"),
        ('\u0307', "ĊĖĠİŻ", "CEGIZ"),
        ('\u0308', "ÄËÏÖÜŸΪΫЁЇ", "AEIOUYΙΥЕІ"),
        ('\u030a', "ÅŮ", "AU"),
        ('\u030b', "ŐŰ", "OU"),
        ('\u030c', "ČĎĚĽŇŘŠŤŽ", "CDELNRSTZ"),
        ('\u0326', "ȘȚ", "ST"),
        ('\u0327', "ÇĢĶĻŅŖŞŢ", "CGKLNRST"),
        ('\u0328', "ĄĘĮŲ", "AEIU"),
    }
        .SelectMany(row => row.Whole.Zip(row.Plain, (whole, plain) => (whole, $"{plain}{row.Mark}")))
        .ToDictionary();

    public static string Split(string capitals) =>
        string.Concat(capitals.Select(letter => Parts.GetValueOrDefault(letter) ?? letter.ToString()));
}
