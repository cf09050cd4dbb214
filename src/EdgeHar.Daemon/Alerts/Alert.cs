namespace EdgeHar.Daemon.Alerts;

internal enum AlertState
{
    Clear,

    /// <summary>The countdown runs.</summary>
    Pending,
    Raised,
}

internal enum FallEventType
{
    Detected,
    Raised,
    Cancelled,
    Recovered,
    Acknowledged,
}

internal enum Cause
{
    Fall,
    Button,
    Test,
}

/// <summary>The <c>alert</c> payload. Once clear, it keeps the id and cause of the incident that ended.</summary>
internal sealed record Alert(AlertState State, string? Id, DateTimeOffset Since, Cause? Cause);

/// <summary>The <c>fall</c> payload. An incident has each type of event at most once, so the id and the type identify a repeat.</summary>
internal sealed record FallEvent(FallEventType EventType, string Id, DateTimeOffset Time, Cause Cause, bool? ClockSynchronised);

/// <summary>An event, and the alert's state after it.</summary>
internal sealed record Transition(FallEvent Event, Alert Alert);
