namespace EdgeHar.Daemon.Commands.Setup;

/// <summary>The flags of <c>setup</c>. Null leaves a question to be asked.</summary>
/// <param name="Settings">The flags that are settings.</param>
/// <param name="Patience">How long to wait for a phone.</param>
internal sealed record SetupOptions(IReadOnlyList<Assignment> Settings, TimeSpan Patience)
{
    public string? TimeZone { get; init; }

    public string? NtfyServer { get; init; }

    /// <summary>Whether the button, the buzzer and the LED are wired as in the diagram.</summary>
    public bool? HasPanel { get; init; }

    public bool? TunesSystem { get; init; }
}
