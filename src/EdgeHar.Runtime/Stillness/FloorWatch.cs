using EdgeHar.Runtime.Alerts;

namespace EdgeHar.Runtime.Stillness;

/// <summary>
/// Asks once more after a cancelled fall or a near miss, if the wearer went down and has not been on their feet since.
/// People say that they are fine before they find that they cannot get up. So movement does not end this countdown:
/// it may be their struggle.
/// </summary>
internal sealed class FloorWatch
{
    /// <summary>Whoever is not down this soon after a jolt did not fall by it.</summary>
    private const int GoingDownSeconds = 10;

    /// <summary>Longer than the activity takes to follow a fall.</summary>
    private const int OnFeetSeconds = 5;

    private readonly StillnessRules _rules;
    private readonly AlertMachine _alerts;

    /// <summary>The latest step of a real incident, from any thread, until the next second takes it.</summary>
    private FallEvent? _news;
    private Case? _case;
    private string? _incident;
    private int _secondsOnFeet;

    public FloorWatch(StillnessRules rules, AlertMachine alerts)
    {
        _rules = rules;
        _alerts = alerts;
        alerts.Changed += transition =>
        {
            if (transition.Event.Cause != Cause.Test)
                Volatile.Write(ref _news, transition.Event);
        };
    }

    /// <summary>Something that was, or was nearly, a fall.</summary>
    public void NoteJolt()
    {
        if (_case is { HasGoneDown: true })
            return;

        _case ??= new Case();
        _case.SecondsSinceJolt = 0;
        _secondsOnFeet = 0;
    }

    public void Push(in WearerSecond second, bool isPaused)
    {
        _secondsOnFeet = second.Stance == Stance.OnFeet ? _secondsOnFeet + 1 : 0;
        bool isUp = _secondsOnFeet >= OnFeetSeconds;
        if (isUp && _incident is not null)
            _alerts.Recover(_incident);

        TakeNews();
        if (isUp || isPaused)
            _case = null;
        if (_case is not null)
            Follow(_case, second.Stance);
    }

    /// <summary>Any step but the start or the cancelling of a fall means that the matter is settled.</summary>
    private void TakeNews()
    {
        FallEvent? news = Interlocked.Exchange(ref _news, null);
        if (news is null || _case is null)
            return;

        if (news is { Cause: Cause.Fall, EventType: FallEventType.Cancelled })
            (_case.WasCancelled, _case.SecondsWaited) = (true, 0);
        else if (news is not { Cause: Cause.Fall, EventType: FallEventType.Detected })
            _case = null;
    }

    private void Follow(Case open, Stance stance)
    {
        bool isFresh = ++open.SecondsSinceJolt <= GoingDownSeconds;
        open.HasGoneDown |= isFresh && stance == Stance.Down;
        if (!open.HasGoneDown && !isFresh)
            _case = null;
        if (!open.HasGoneDown || _alerts.HasRealIncident || ++open.SecondsWaited < _rules.AskAgainAfter.TotalSeconds)
            return;

        // Lying down briskly is a near miss too, so that counts only where and when lying still does.
        bool isWanted = _rules.AskAgainAfter > TimeSpan.Zero && (open.WasCancelled || _rules.MindsStillness);
        _incident = isWanted ? _alerts.AskWearer() : null;
        _case = null;
    }

    private sealed class Case
    {
        public int SecondsSinceJolt { get; set; }

        public int SecondsWaited { get; set; }

        public bool HasGoneDown { get; set; }

        public bool WasCancelled { get; set; }
    }
}
