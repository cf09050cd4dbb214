using System.Text.Json.Nodes;

namespace EdgeHar.Daemon.Common.Notifications;

/// <summary>A message for an ntfy topic: text in the body, and the rest in headers. See docs.ntfy.sh/publish.</summary>
internal static class NtfyForm
{
    /// <summary>ntfy turns a body of over 4,096 bytes into an attachment. This leaves room for the last line.</summary>
    private const int ListBytes = 3900;

    /// <summary>Several notices, all of one type, make one message.</summary>
    public static void Fill(HttpRequestMessage request, IReadOnlyList<Notice> notices, NoticeText text, NoticeButton[]? buttons = null)
    {
        Notice first = notices[0];
        bool isGroup = notices.Count > 1;
        request.Content = new StringContent(isGroup ? List(notices, text) : text.Message(first));
        request.Headers.Add("Title", Encode(isGroup ? NoticeText.Title(notices) : NoticeText.Title(first)));
        request.Headers.Add("Priority", $"{first.Priority}");
        request.Headers.Add("Tags", Emoji(first));
        if (first.Page is { } page)
            request.Headers.Add("Click", Encode(page.AbsoluteUri));
        if (buttons is [_, ..])
            request.Headers.Add("Actions", new JsonArray([.. buttons.Select(Action)]).ToJsonString());
    }

    private static JsonNode Action(NoticeButton button) => new JsonObject
    {
        ["action"] = "http",
        ["label"] = button.Label,
        ["url"] = button.Url.AbsoluteUri,
        ["body"] = button.Body,
        ["clear"] = true,
    };

    private static string List(IReadOnlyList<Notice> notices, NoticeText text)
    {
        List<string> lines = [];
        int bytes = 0;
        foreach (string line in notices.Select(text.Line))
        {
            bytes += Encoding.UTF8.GetByteCount(line) + 1;
            if (bytes > ListBytes)
                break;
            lines.Add(line);
        }

        if (lines.Count < notices.Count)
            lines.Add($"and {notices.Count - lines.Count} more");
        return string.Join('\n', lines);
    }

    /// <summary>As RFC 2047, unless it is ASCII that ntfy would not mistake for that.</summary>
    private static string Encode(string text) =>
        Ascii.IsValid(text) && !text.Contains("=?", StringComparison.Ordinal)
            ? text
            : $"=?UTF-8?B?{Convert.ToBase64String(Encoding.UTF8.GetBytes(text))}?=";

    private static string Emoji(Notice notice) => notice.Type switch
    {
        _ when notice.IsUrgent => notice.Incident.IsTest ? "loudspeaker" : "rotating_light",
        NoticeType.Seen => "runner",
        NoticeType.Status or NoticeType.Check => "information_source",
        NoticeType.Digest => "calendar",
        NoticeType.Missed => "hourglass",
        _ when notice is { Ending: null or { IsUnwatched: true } } or { Type: NoticeType.WasOff } => "warning",
        _ => "heavy_check_mark",
    };
}
