using EdgeHar.Daemon.Watching.Reports;
using EdgeHar.Runtime.Stillness;

namespace EdgeHar.Daemon.Watching.Wearers;

/// <summary>
/// What a wearer is doing and when they last moved. Version 0.1.0 does not publish that, so there it is guessed from
/// the <c>activity</c> topic.
/// </summary>
/// <param name="Activity">The latest that was reported.</param>
/// <param name="LastKnown">The latest that was not <c>unknown</c>. Going back to it is no movement.</param>
/// <param name="At">When they last moved.</param>
/// <param name="IsByDeviceClock">Whether that time is the device's word, since the watcher did not see it.</param>
internal sealed record Movement(string Activity, string? LastKnown, DateTimeOffset? At, bool IsByDeviceClock)
{
    private const string Unknown = Runtime.Activity.Unknown;

    public static Movement None { get; } = new(Unknown, null, null, IsByDeviceClock: false);

    /// <summary>Whether the device tells of movement itself, so that nothing is guessed.</summary>
    public bool IsPublished { get; init; }

    /// <summary>A label of somebody's own model may be a posture, so only a change to or from it counts.</summary>
    internal bool IsMoving => ActivityKinds.IsActive(Activity);

    /// <summary>Takes up a report, which <paramref name="isFresh"/> if it was sent as the activity changed.</summary>
    public Movement After(ActivityReport report, bool isFresh, Moment now)
    {
        Movement next = (isFresh ? Continued(now) : this) with { Activity = report.Activity };
        if (IsPublished || report.Activity == Unknown || report.Activity == LastKnown)
            return next;

        DateTimeOffset? at = isFresh ? now.Utc : report.Since;
        return new Movement(report.Activity, LastKnown: report.Activity, at, IsByDeviceClock: !isFresh);
    }

    /// <summary>The device is alive and has reported no change, so whoever was moving still is.</summary>
    public Movement Continued(Moment now) =>
        IsMoving && !IsPublished ? this with { At = now.Utc, IsByDeviceClock = false } : this;

    /// <summary>A device that has restarted and seen no movement yet leaves its earlier word standing.</summary>
    public Movement After(HealthReport health) => health switch
    {
        { TellsMovement: false } => this with { IsPublished = false },
        { LastMovement: { } moved } => this with { At = moved, IsByDeviceClock = true, IsPublished = true },
        _ => this with { At = IsPublished ? At : null, IsPublished = true },
    };

    /// <summary>Moves a time that the device gave to the watcher's clock.</summary>
    public Movement Corrected(TimeSpan deviceIsAhead, Moment now)
    {
        if (!IsByDeviceClock || At is not { } at)
            return this;

        TimeSpan age = now.Utc - at + deviceIsAhead;
        bool isPossible = age >= TimeSpan.Zero && age < now.Utc - DateTimeOffset.UnixEpoch;
        return this with { At = isPossible ? now.Utc - age : null, IsByDeviceClock = false };
    }
}
