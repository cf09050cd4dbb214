namespace EdgeHar.Runtime.Alerts;

/// <summary>Where an alert stands.</summary>
public enum AlertState
{
    /// <summary>There is none.</summary>
    Clear,

    /// <summary>The countdown runs.</summary>
    Pending,

    /// <summary>Someone must come. Only acknowledging ends this.</summary>
    Raised,
}

/// <summary>A step in an incident's life.</summary>
public enum FallEventType
{
    /// <summary>The countdown has begun.</summary>
    Detected,

    /// <summary>The countdown ran out or was cut short, or the wearer called for help.</summary>
    Raised,

    /// <summary>The wearer ended the countdown.</summary>
    Cancelled,

    /// <summary>The wearer was seen to get up and walk or, after inactivity, to move.</summary>
    Recovered,

    /// <summary>A carer ended it.</summary>
    Acknowledged,
}

/// <summary>What began an incident. Later releases may add causes.</summary>
public enum Cause
{
    /// <summary>A detected fall.</summary>
    Fall,

    /// <summary>The wearer's call for help.</summary>
    Button,

    /// <summary>A test of the chain to the carer.</summary>
    Test,

    /// <summary>Too long without movement, or still down after a cancelled fall or a near miss.</summary>
    Inactivity,
}

/// <summary>The <c>alert</c> payload. Once clear, it keeps the id and cause of the incident that ended.</summary>
internal sealed record Alert(AlertState State, string? Id, DateTimeOffset Since, Cause? Cause);

/// <summary>
/// The <c>fall</c> payload. An incident has each type of event at most once, so the id and the type identify a repeat.
/// </summary>
internal sealed record FallEvent(
    FallEventType EventType, string Id, DateTimeOffset Time, Cause Cause, bool? ClockSynchronised);

/// <summary>An event, and the alert's state after it.</summary>
internal sealed record Transition(FallEvent Event, Alert Alert);
