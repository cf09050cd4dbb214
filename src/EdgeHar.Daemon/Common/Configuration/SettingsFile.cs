namespace EdgeHar.Daemon.Common.Configuration;

/// <summary>Splits a settings file into its <c>name = value</c> lines.</summary>
internal static class SettingsFile
{
    private const int LongestName = 64;

    /// <summary>A value that may have been misread goes to <paramref name="warn"/>.</summary>
    public static IEnumerable<Assignment> Parse(string path, string text, Action<string>? warn)
    {
        foreach ((int index, string written) in text.ReplaceLineEndings("\n").Split('\n').Index())
        {
            string line = written.Trim().TrimStart('\uFEFF');
            if (line is not ("" or ['#' or ';', ..] or "\u001A"))
                yield return ParseLine(line, $"{path}, line {index + 1}", warn);
        }
    }

    public static string Normalise(string name) => name.ToLowerInvariant().Replace('-', '_');

    /// <summary>The comment at the end of a line that sets something, or empty text.</summary>
    public static string CommentOn(string line)
    {
        string written = line[(line.IndexOf('=') + 1)..].Trim();
        if (ClosingQuote(written) is > 0 and var close)
            return written[(close + 1)..].TrimStart() is ['#' or ';', ..] afterQuote ? afterQuote : "";
        return CommentStart(written) is >= 0 and var start ? written[start..] : "";
    }

    private static Assignment ParseLine(string line, string where, Action<string>? warn)
    {
        // Anything else before the = could be part of a secret address, and a name is shown in messages.
        string name = FirstWord(line);
        if (line[name.Length..].TrimStart() is not ['=', .. var rest])
            return new Assignment(name, SmallFile.IsGarbled(line) ? line : null, where);

        string written = rest.Trim();
        int close = ClosingQuote(written);
        if (close > 0)
        {
            if (written.AsSpan(close + 1).TrimStart() is not ([] or ['#' or ';', ..]))
                warn?.Invoke($"{where}: {name} ends at its closing quote. Put all of the value in the quotes.");
            return new Assignment(name, written[1..close], where);
        }

        int comment = CommentStart(written);
        if (comment < 0)
            return new Assignment(name, written, where);

        if (!IsSetApart(written, comment) && Accepts(name, written))
            warn?.Invoke($"{where}: {name} ends at the #, which starts a comment. Put the value in quotes.");
        return new Assignment(name, written[..comment].Trim(), where);
    }

    private static string FirstWord(string line)
    {
        IEnumerable<char> letters = line.TakeWhile(letter => char.IsAsciiLetterOrDigit(letter) || letter is '_' or '-');
        return Normalise(string.Concat(letters.Take(LongestName)));
    }

    private static int ClosingQuote(string value) => value switch
    {
        ['"' or '\'', ..] => value.IndexOf(value[0], 1),
        ['“', ..] => value.IndexOf('”'),
        ['‘', ..] => value.IndexOf('’'),
        _ => -1,
    };

    /// <summary>A # inside a word is part of the value.</summary>
    private static int CommentStart(string value) =>
        $" {value}".Replace('\t', ' ').IndexOf(" #", StringComparison.Ordinal);

    /// <summary>A # after a tab or two spaces is surely a comment. After one space it may be part of a name such as "Flat #2".</summary>
    private static bool IsSetApart(string value, int comment) =>
        value.AsSpan(0, comment) is [.., '\t'] or [.., ' ' or '\t', ' '];

    private static bool Accepts(string name, string value) => SettingTable.Find(name)?.Apply(new Settings(), value) is not null;
}
