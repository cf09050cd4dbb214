namespace EdgeHar.Daemon.Common.Notifications;

/// <summary>The names are public, as <c>type</c> in the JSON form.</summary>
internal enum NoticeType
{
    Raised,

    UnendedCountdown,

    Silent,

    NotWatching,

    Impaired,

    /// <summary>An alert that this address was told of has ended.</summary>
    AllClear,

    /// <summary>A fault has ended.</summary>
    BackToNormal,

    /// <summary>An alert ended before this address could be told of it.</summary>
    Missed,

    /// <summary>A carer is on the way to an open alert.</summary>
    Seen,

    /// <summary>The wearer of an open alert does something else now.</summary>
    Status,

    WasOff,
    Digest,
    Battery,

    /// <summary>From <c>doctor</c>, to see that the address takes notices.</summary>
    Check,

    /// <summary>Only the wearer gets this and the next.</summary>
    Countdown,

    CountdownOver,
}

/// <summary>One thing to say to one address.</summary>
/// <param name="Type">What kind of news it is.</param>
/// <param name="Incident">What it is about.</param>
/// <param name="Ending">Null while the incident lasts.</param>
/// <param name="Repeat">How many notices of the incident this address has taken already.</param>
/// <param name="Page">Where to acknowledge.</param>
internal sealed record Notice(NoticeType Type, Incident Incident, Ending? Ending = null, int Repeat = 0, Uri? Page = null)
{
    public string? ContactNote { get; init; }

    /// <summary>Whether it is of an open alert, a test included.</summary>
    public bool IsAnswerable => Ending is null && Incident.IsAlert;

    /// <summary>Whether it brings news of an open alert, without ringing.</summary>
    public bool IsUpdate => Type is NoticeType.Seen or NoticeType.Status;

    /// <summary>Whether it rings for an open alert.</summary>
    public bool IsUrgent => IsAnswerable && !IsUpdate;

    public bool IsRealAlert => IsUrgent && !Incident.IsTest;

    /// <summary>On ntfy's scale, where 2 makes no sound, 3 is an ordinary notification and 5 the most insistent.</summary>
    public int Priority => this switch
    {
        { IsUrgent: true } => 5,
        { Type: NoticeType.Digest } => 2,
        { Type: NoticeType.Check } => 1,
        { Ending: null, IsUpdate: false } => 4,
        _ => 3,
    };

    /// <summary>The lowest goes first. An all-clear is older than the test that follows it.</summary>
    public int Rank => this switch
    {
        { Type: NoticeType.AllClear } => 0,
        { IsUrgent: true, Repeat: 0 } => 1,
        { IsUrgent: true } => 2,
        { Type: NoticeType.Missed or NoticeType.Digest } => 4,
        _ => 3,
    };

    public static NoticeType TypeOf(IncidentKind kind) => kind switch
    {
        IncidentKind.Raised => NoticeType.Raised,
        IncidentKind.UnendedCountdown => NoticeType.UnendedCountdown,
        IncidentKind.Silent => NoticeType.Silent,
        IncidentKind.NotWatching => NoticeType.NotWatching,
        IncidentKind.Impaired => NoticeType.Impaired,
        IncidentKind.Battery => NoticeType.Battery,
        IncidentKind.Countdown => NoticeType.Countdown,
        IncidentKind.WasOff => NoticeType.WasOff,
        _ => NoticeType.Digest,
    };
}
