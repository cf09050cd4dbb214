namespace EdgeHar.Runtime.Alerts;

/// <summary>
/// A time in which nothing starts a countdown, so that the belt can come off. It always has a limit, and never
/// overlaps a real incident. Any thread may call it.
/// </summary>
internal sealed class Pause
{
    private readonly Lock _lock = new();
    private readonly AlertMachine _alerts;
    private readonly TimeProvider _time;
    private volatile Term? _term;

    public Pause(AlertMachine alerts, TimeProvider time)
    {
        _alerts = alerts;
        _time = time;
        alerts.Changed += _ =>
        {
            if (alerts.HasRealIncident)
                End();
        };
    }

    /// <summary>With the pause's end, or null once it is over. Called in order; handlers must not block.</summary>
    public event Action<DateTimeOffset?>? Changed;

    public bool IsOn => _term is not null;

    public TimeSpan? TimeLeft => _term is { } term ? term.Length - _time.GetElapsedTime(term.BegunAt) : null;

    /// <summary>Begins a pause, or renews one. Returns false during an alert.</summary>
    public bool Begin(TimeSpan length) => Begin(length, inheritedEnd: null);

    /// <summary>
    /// Takes up an earlier run's pause. Only the calendar spans two runs, and at boot it may be days behind: so the
    /// pause lasts no longer than a new one would, and ends as soon as the calendar catches up with its end.
    /// </summary>
    public bool Restore(DateTimeOffset end, TimeSpan longest)
    {
        TimeSpan left = end - _time.GetUtcNow();
        return left > TimeSpan.Zero && Begin(left < longest ? left : longest, end);
    }

    public void End()
    {
        lock (_lock)
        {
            if (IsOn)
                Set(null);
        }
    }

    public void Tick()
    {
        lock (_lock)
        {
            if (IsOn && (TimeLeft <= TimeSpan.Zero || _term?.InheritedEnd <= _time.GetUtcNow()))
                Set(null);
        }
    }

    private bool Begin(TimeSpan length, DateTimeOffset? inheritedEnd) => _alerts.WhileClear(() =>
    {
        lock (_lock)
            Set(new Term(_time.GetTimestamp(), length, inheritedEnd));
    });

    private void Set(Term? term)
    {
        _term = term;
        Changed?.Invoke(term?.InheritedEnd ?? _time.GetUtcNow() + term?.Length);
    }

    private sealed record Term(long BegunAt, TimeSpan Length, DateTimeOffset? InheritedEnd);
}
