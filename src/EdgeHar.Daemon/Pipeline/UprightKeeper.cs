using System.Numerics;
using EdgeHar.Daemon.Payloads;
using EdgeHar.Daemon.Threading;

namespace EdgeHar.Daemon.Pipeline;

/// <summary>The upright direction in force. It is saved in the background: the pipeline waits for no disk.</summary>
internal sealed class UprightKeeper : IHealthReporter
{
    private readonly Lock _lock = new();
    private readonly DiskWork _saving = new();
    private readonly CalibrationStore _store;
    private readonly ILogger _log;
    private Vector3? _direction;

    public UprightKeeper(CalibrationStore store, ILogger log)
    {
        _store = store;
        _log = log;
        _direction = DiskWork.Load(store.Load, otherwise: store.Configured);
        if (_direction is null)
        {
            log.Information(
                "Upright is not known yet: falls are detected, "
                + "but postures are unknown until the wearer walks or calibrates.");
        }
    }

    /// <summary>Null until it is set or learned.</summary>
    public Vector3? Direction
    {
        get
        {
            lock (_lock)
                return _direction;
        }
    }

    public void Set(Vector3 upright)
    {
        lock (_lock)
            _direction = upright;

        _log.Information("Upright is now {X:0.00},{Y:0.00},{Z:0.00}.", upright.X, upright.Y, upright.Z);
        _saving.Add(() => _store.Save(upright));
    }

    public Task SavedAsync() => _saving.DoneAsync();

    public Health AddTo(Health health) => health with { UprightKnown = Direction is not null };
}
