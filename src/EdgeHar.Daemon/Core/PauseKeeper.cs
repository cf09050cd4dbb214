using EdgeHar.Daemon.Payloads;
using EdgeHar.Daemon.Threading;
using EdgeHar.Runtime.Alerts;

namespace EdgeHar.Daemon.Core;

/// <summary>The device's pause: its length, its place on the disk, in the log and in health.</summary>
internal sealed class PauseKeeper : IHealthReporter
{
    private readonly DiskWork _saving = new();
    private readonly TimeSpan _length;

    public PauseKeeper(Pause pause, TimeSpan length, PauseFile file, ILogger log)
    {
        Pause = pause;
        _length = length;
        pause.Changed += until =>
        {
            _saving.Add(() => file.Save(until));
            log.Information(until is null ? "The pause is over." : "Paused: no fall is reported until it is over.");
        };

        // What is not taken up is removed, or a later boot might bring it back.
        if (DiskWork.Load(file.Load, otherwise: null) is not { } end || !pause.Restore(end, length))
            _saving.Add(() => file.Save(null));
    }

    public Pause Pause { get; }

    /// <summary>Returns false during an alert.</summary>
    public bool Begin() => Pause.Begin(_length);

    public Task SavedAsync() => _saving.DoneAsync();

    public Health AddTo(Health health) => Pause.TimeLeft is { } left
        ? health.NotWatching() with { Paused = true, PausedUntil = health.Time + left }
        : health;
}
