using EdgeHar.Runtime.Alerts;

namespace EdgeHar.Runtime.Stillness;

/// <summary>
/// Starts a countdown after too long without movement, and ends it on any. Whether the sensor seems to be worn plays no
/// part, since an unconscious person is still too.
/// </summary>
internal sealed class InactivityWatch(StillnessRules rules, AlertMachine alerts)
{
    private int _stillSeconds;
    private string? _incident;

    public void Push(in WearerSecond second, bool isPaused)
    {
        if (second.HasMoved && _incident is not null)
            alerts.Recover(_incident);

        bool counts = !second.HasMoved && !isPaused && !alerts.HasRealIncident && rules.MindsStillness;
        _stillSeconds = counts ? _stillSeconds + 1 : 0;
        if (counts && _stillSeconds >= rules.Limit.TotalSeconds)
            _incident = alerts.AskWearer();
    }
}
