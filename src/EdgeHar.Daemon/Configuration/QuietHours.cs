using System.Globalization;

namespace EdgeHar.Daemon.Configuration;

/// <summary>Times of day for sleep, such as <c>22:00-07:00, 13:00-14:30</c>. Each may pass midnight.</summary>
internal sealed record QuietHours(IReadOnlyList<(TimeOnly From, TimeOnly Until)> Spans)
{
    /// <summary>Returns null for text that is not as above.</summary>
    public static QuietHours? Parse(string text)
    {
        List<(TimeOnly, TimeOnly)> spans = [];
        foreach (string span in SettingValues.List(text))
        {
            TimeOnly?[] ends = [.. span.Split(['-', '–'], StringSplitOptions.TrimEntries).Select(TimeOfDay)];
            if (ends is not [{ } from, { } until] || from == until)
                return null;
            spans.Add((from, until));
        }

        return spans is [] ? null : new QuietHours(spans);
    }

    public bool Cover(DateTimeOffset local)
    {
        var now = TimeOnly.FromDateTime(local.DateTime);
        return Spans.Any(span => now.IsBetween(span.From, span.Until));
    }

    private static TimeOnly? TimeOfDay(string text)
    {
        if (text == "24:00")
            return TimeOnly.MinValue;
        bool isTime = TimeOnly.TryParseExact(text, "H:mm", CultureInfo.InvariantCulture, default, out TimeOnly time);
        return isTime ? time : null;
    }
}
