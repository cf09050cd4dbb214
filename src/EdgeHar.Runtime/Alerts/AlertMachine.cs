namespace EdgeHar.Runtime.Alerts;

/// <summary>
/// The life of an alert. When in doubt it raises: only the wearer or a carer can end one. Any thread may call it,
/// and it never waits for the disk or the network.
/// </summary>
internal sealed class AlertMachine(TimeSpan countdown, TimeProvider time)
{
    /// <summary>Nobody can have looked into an incident that is younger than this.</summary>
    public static readonly TimeSpan TooYoung = TimeSpan.FromSeconds(5);

    private const int EarlyAcknowledgementsKept = 32;

    private readonly Lock _lock = new();

    /// <summary>Ids that were acknowledged while not current. One may yet be taken up.</summary>
    private readonly Queue<string> _acknowledgedEarly = new();
    private long _begunAt;

    /// <summary>When an earlier run last changed the current incident. Null if this run began it.</summary>
    private DateTimeOffset? _inheritedSince;

    /// <summary>Called in order, under the lock. Handlers must not block.</summary>
    public event Action<Transition>? Changed;

    public Alert Current { get; private set; } = new(AlertState.Clear, null, time.GetUtcNow(), null);

    /// <summary>Whether the calendar time can be trusted, where that is known. Each event carries the answer.</summary>
    public Func<bool?> IsClockSynchronised { get; init; } = () => null;

    /// <summary>Whether an incident is open that is no test.</summary>
    public bool HasRealIncident => IsReal(Current);

    public TimeSpan? TimeLeft
    {
        get
        {
            if (Current.State != AlertState.Pending)
                return null;
            TimeSpan left = countdown - time.GetElapsedTime(Volatile.Read(ref _begunAt));
            return left > TimeSpan.Zero ? left : TimeSpan.Zero;
        }
    }

    /// <summary>
    /// Takes up a stored state. Nobody knows what became of the wearer during a countdown that was cut short.
    /// </summary>
    public void Restore(Alert stored) => Locked(() =>
    {
        if (Current.Id is not null)
            return;
        Inherit(stored);
        RaiseIfPending();
    });

    /// <summary>
    /// Takes up an earlier run's open incident that has come to light late, and raises it anew. Of two real ones the
    /// newer replaces the older, as a second fall does.
    /// </summary>
    public void TakeUp(Alert open) => Locked(() =>
    {
        if (_acknowledgedEarly.Contains(open.Id!, StringComparer.OrdinalIgnoreCase))
        {
            if (Current.State == AlertState.Clear)
                InheritAndMove(open, FallEventType.Acknowledged, AlertState.Clear);
            return;
        }

        if (IsReal(Current) && !IsReal(open))
            return;

        EndTest();
        bool isCurrentNewer = _inheritedSince is not { } since || since > open.Since;
        if (IsReal(Current) && isCurrentNewer)
            RaiseIfPending();
        else
            InheritAndMove(open, FallEventType.Raised, AlertState.Raised);
    });

    public void FallDetected() => Locked(() =>
    {
        // The fall takes over a countdown for inactivity, which its own movement would otherwise end.
        EndTest();
        EndIf(alert => alert is { State: AlertState.Pending, Cause: Cause.Inactivity }, FallEventType.Cancelled);
        if (Current.State == AlertState.Pending)
            return;

        // A second fall under a raised alert is news, but must never lower that alert to a countdown.
        bool raised = Current.State == AlertState.Raised;
        Begin(FallEventType.Detected, raised ? AlertState.Raised : AlertState.Pending, Cause.Fall);
        if (raised)
            Move(FallEventType.Raised, AlertState.Raised);
    });

    /// <summary>Runs the whole chain, unless a real incident is using it.</summary>
    public void Test() => Locked(() =>
    {
        EndTest();
        if (Current.State == AlertState.Clear)
            Begin(FallEventType.Detected, AlertState.Pending, Cause.Test);
    });

    /// <summary>Starts a countdown for inactivity and returns its id, unless a real incident is open.</summary>
    public string? AskWearer()
    {
        lock (_lock)
        {
            EndTest();
            return WhileClear(() => Begin(FallEventType.Detected, AlertState.Pending, Cause.Inactivity))
                ? Current.Id
                : null;
        }
    }

    public void CallForHelp() => Locked(() =>
    {
        EndTest();
        if (!RaiseIfPending())
            Begin(FallEventType.Raised, AlertState.Raised, Cause.Button);
    });

    public void Cancel() => EndIf(alert => alert.State == AlertState.Pending, FallEventType.Cancelled);

    public void WearerWalks() =>
        EndIf(alert => alert is { State: AlertState.Pending, Cause: Cause.Fall }, FallEventType.Recovered);

    /// <summary>Ends that incident's countdown, if it still runs.</summary>
    public void Recover(string id) =>
        EndIf(alert => alert.State == AlertState.Pending && alert.Id == id, FallEventType.Recovered);

    /// <summary>Ends whatever is open. Only for a caller that sees each event as it happens.</summary>
    public void Acknowledge() => EndIf(alert => alert.State != AlertState.Clear, FallEventType.Acknowledged);

    /// <summary>Ends that incident and no other, not even one that has replaced it. Returns whether it did.</summary>
    public bool Acknowledge(string id)
    {
        lock (_lock)
        {
            if (id.Equals(Current.Id, StringComparison.OrdinalIgnoreCase))
                return EndIf(alert => alert.State != AlertState.Clear, FallEventType.Acknowledged);

            _acknowledgedEarly.Enqueue(id);
            if (_acknowledgedEarly.Count > EarlyAcknowledgementsKept)
                _acknowledgedEarly.Dequeue();
            return false;
        }
    }

    /// <summary>Ends what is open, unless it is so new that the carer must have meant the one before.</summary>
    public bool AcknowledgeUnnamed() =>
        EndIf(alert => alert.State != AlertState.Clear && !IsTooYoung(alert), FallEventType.Acknowledged);

    /// <summary>The sensor has died or the service is stopping, so a recovery could no longer be seen.</summary>
    public void CutCountdownShort() => Locked(() => RaiseIfPending());

    public void Tick()
    {
        lock (_lock)
        {
            if (TimeLeft == TimeSpan.Zero)
                RaiseIfPending();
        }
    }

    /// <summary>The current state, if <paramref name="condition"/> holds while no transition is under way.</summary>
    public Alert? Settled(Func<bool> condition)
    {
        lock (_lock)
            return condition() ? Current : null;
    }

    /// <summary>Acts, and returns true, if there is no alert. None can begin meanwhile.</summary>
    public bool WhileClear(Action action)
    {
        lock (_lock)
        {
            bool isClear = Current.State == AlertState.Clear;
            if (isClear)
                action();
            return isClear;
        }
    }

    private static bool IsReal(Alert alert) => alert is { State: not AlertState.Clear, Cause: not Cause.Test };

    private bool IsTooYoung(Alert alert) => IsReal(alert) && time.GetElapsedTime(_begunAt) < TooYoung;

    private void Locked(Action action)
    {
        lock (_lock)
            action();
    }

    private bool EndIf(Func<Alert, bool> applies, FallEventType type)
    {
        lock (_lock)
        {
            bool ends = applies(Current);
            if (ends)
                Move(type, AlertState.Clear);
            return ends;
        }
    }

    private void EndTest() =>
        EndIf(alert => alert is { State: not AlertState.Clear, Cause: Cause.Test }, FallEventType.Cancelled);

    private bool RaiseIfPending()
    {
        bool pending = Current.State == AlertState.Pending;
        if (pending)
            Move(FallEventType.Raised, AlertState.Raised);
        return pending;
    }

    /// <summary>Only the calendar spans two runs. If it has gone backwards, the incident counts as new.</summary>
    private void Inherit(Alert alert)
    {
        double ageSeconds = Math.Clamp((time.GetUtcNow() - alert.Since).TotalSeconds, 0, TooYoung.TotalSeconds);
        Volatile.Write(ref _begunAt, time.GetTimestamp() - (long)(ageSeconds * time.TimestampFrequency));
        _inheritedSince = alert.Since;
        Current = alert;
    }

    private void InheritAndMove(Alert alert, FallEventType type, AlertState state)
    {
        Inherit(alert);
        Move(type, state);
    }

    private void Begin(FallEventType type, AlertState state, Cause cause)
    {
        _inheritedSince = null;
        Volatile.Write(ref _begunAt, time.GetTimestamp());
        Publish(type, new Alert(state, Guid.NewGuid().ToString("N"), time.GetUtcNow(), cause));
    }

    private void Move(FallEventType type, AlertState state) =>
        Publish(type, Current with { State = state, Since = time.GetUtcNow() });

    private void Publish(FallEventType type, Alert alert)
    {
        Current = alert;
        var step = new FallEvent(type, alert.Id!, alert.Since, alert.Cause ?? Cause.Fall, IsClockSynchronised());
        Changed?.Invoke(new Transition(step, alert));
    }
}
