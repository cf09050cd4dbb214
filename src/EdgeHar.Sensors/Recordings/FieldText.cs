using System.Globalization;
using System.Text.RegularExpressions;

namespace EdgeHar.Sensors.Recordings;

/// <summary>Numbers, times and names as spreadsheets and loggers write them.</summary>
internal static partial class FieldText
{
    /// <summary>NaN if the text is not a number. The other of point and comma, spaces and apostrophes may group thousands.</summary>
    public static double Number(ReadOnlySpan<char> text, char decimalMark)
    {
        if (text.Length > 64)
            return double.NaN;

        Span<char> plain = stackalloc char[64];
        int length = 0;
        text = text.TrimStart("'+").TrimEnd(';');
        for (int at = 0; at < text.Length; at++)
        {
            char character = text[at];
            if (character != decimalMark && character is ',' or '.' or ' ' or '\'' or '’' or '\u00A0' or '\u202F')
            {
                if (!IsGroup(text, at))
                    return double.NaN;
                continue;
            }

            plain[length++] = character == decimalMark ? '.' : character == '−' ? '-' : character;
        }

        return double.TryParse(plain[..length], NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
    }

    /// <summary>The mark that this number proves to be the decimal one, if it does: "1,234" could be either.</summary>
    public static char? ProvenDecimalMark(ReadOnlySpan<char> text) =>
        text.LastIndexOfAny(',', '.') is >= 0 and int last && (!IsGroup(text, last) || text[..last].Contains(text[last] == ',' ? '.' : ',')) && double.IsFinite(Number(text, text[last]))
            ? text[last] : null;

    /// <summary>Seconds into the day, or NaN. The date is left aside, since only differences matter and 01/02 is ambiguous.</summary>
    public static double Clock(ReadOnlySpan<char> text)
    {
        if (!text.Contains(':') || ClockText().Match(text.ToString()) is not { Success: true } clock)
            return double.NaN;

        double Part(string name) => clock.Groups[name].Success ? Number(clock.Groups[name].Value.Replace(':', '.').Replace(',', '.'), '.') : 0;
        double hours = clock.Groups["half"].Success ? (Part("h") % 12) + (clock.Groups["half"].Value is "p" or "P" ? 12 : 0) : Part("h");
        return (hours * 3600) + (Part("m") * 60) + Part("s");
    }

    /// <summary>Writes a name so that neither a CSV reader nor a spreadsheet takes it for anything but text.</summary>
    public static string Escape(string name)
    {
        string safe = name is ['=' or '+' or '-' or '@' or '\'' or '\t', ..] ? $"'{name}" : name;
        return safe.AsSpan().ContainsAny(",;\"\r\n") ? $"\"{safe.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : safe;
    }

    public static string Unescape(ReadOnlySpan<char> field) =>
        (field is ['\'', '=' or '+' or '-' or '@' or '\'' or '\t', ..] ? field[1..] : field).ToString().Replace("\"\"", "\"", StringComparison.Ordinal);

    /// <summary>Whether a mark has one to three digits before it, not a lone zero, and exactly three after.</summary>
    private static bool IsGroup(ReadOnlySpan<char> text, int mark)
    {
        ReadOnlySpan<char> after = text[(mark + 1)..], before = text[(text[..mark].LastIndexOfAnyExceptInRange('0', '9') + 1)..mark];
        int digitsAfter = after.IndexOfAnyExceptInRange('0', '9') is >= 0 and int end ? end : after.Length;
        return digitsAfter == 3 && before.Length is >= 1 and <= 3 && before is not "0" && !after.ContainsAny('e', 'E');
    }

    [GeneratedRegex(@"(?:(?<h>[0-9]{1,2}):)?(?<m>[0-9]{1,2}):(?<s>[0-9]{2}(?:[.,:][0-9]+)?)\s*(?:(?<half>[aApP])\.?[mM])?")]
    private static partial Regex ClockText();
}
