namespace EdgeHar.Daemon.Core;

/// <summary>A command that MQTT and the page share. Only <c>acknowledge</c> may name an incident.</summary>
internal sealed record Control(string Verb, string? IncidentId = null)
{
    public const string Acknowledge = "acknowledge";
    public const string Test = "test";
    public const string Calibrate = "calibrate";
    public const string Pause = "pause";
    public const string Resume = "resume";

    private const int LongestId = 48;

    /// <summary>Returns null for text that is no command. Case and spacing do not matter.</summary>
    public static Control? Parse(string text)
    {
        string[] words = text.ToLowerInvariant().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        return words switch
        {
            [Acknowledge or Test or Calibrate or Pause or Resume] => new Control(words[0]),
            [Acknowledge, var id] when IsId(id) => new Control(Acknowledge, id),
            _ => null,
        };
    }

    public static bool IsId(string text) =>
        text.Length is > 0 and <= LongestId && text.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '-');
}
