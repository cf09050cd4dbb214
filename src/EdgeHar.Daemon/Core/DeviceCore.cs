using EdgeHar.Daemon.Alerts;
using EdgeHar.Daemon.Configuration;
using EdgeHar.Daemon.Payloads;
using EdgeHar.Daemon.Pipeline;
using EdgeHar.Daemon.Platform;
using EdgeHar.Daemon.Sampling;
using EdgeHar.Runtime.Alerts;
using EdgeHar.Runtime.Monitoring;

namespace EdgeHar.Daemon.Core;

/// <summary>
/// The way from the sensor through recognition and alerts to the outbox. Every outlet is given this: it listens and
/// reads, and acts only through <see cref="Controls"/> and <see cref="Alerts"/>.
/// </summary>
internal sealed class DeviceCore : IDisposable
{
    private readonly PowerSupply _power;

    public DeviceCore(Settings settings, SensorSource source, ILogger log)
    {
        Settings = settings;
        Source = source;
        Log = log;

        var models = ModelSet.Load(settings.Models);
        State = new StateDirectory(settings.StateDirectory);
        try
        {
            Outbox = new Outbox(new OutboxDatabase(State.Database), log);
            Alerts = RestoreAlerts();

            var pause = new Pause(Alerts, source.Clock);
            var pauseLength = TimeSpan.FromMinutes(settings.PauseMinutes);
            Pauses = new PauseKeeper(pause, pauseLength, new PauseFile(State.Pause, log), log);

            var calibration = new CalibrationKeeper(new CalibrationStore(State.Calibration, settings.Upright, log), log);
            Sampling = new SamplingLoop(source, settings);
            Pipeline = new LivePipeline(settings, models, calibration, Alerts, pause, source.Clock, log);

            _power = new PowerSupply(TimeProvider.System);
            Controls = new Controls(Alerts, Pauses, Pipeline, log);
            Liveness = new Liveness(Sampling.Heartbeat, Pipeline.Heartbeat);
            Health = new HealthRound(
                settings.CountdownSeconds,
                source.Clock,
                [Liveness, Sampling, Pipeline, Pipeline.Times, Pipeline.Wearer, Pauses, calibration, Outbox, _power]);
        }
        catch
        {
            State.Dispose();
            throw;
        }
    }

    public Settings Settings { get; }

    public ILogger Log { get; }

    public StateDirectory State { get; }

    public SensorSource Source { get; }

    public SamplingLoop Sampling { get; }

    public LivePipeline Pipeline { get; }

    public AlertMachine Alerts { get; }

    public PauseKeeper Pauses { get; }

    public Outbox Outbox { get; }

    public Controls Controls { get; }

    public Liveness Liveness { get; }

    public HealthRound Health { get; }

    public void Dispose()
    {
        _power.Dispose();
        Outbox.Dispose();
        State.Dispose();
    }

    /// <summary>The outbox listens first, since taking up a countdown that was cut short raises it.</summary>
    private AlertMachine RestoreAlerts()
    {
        TimeSpan countdown = TimeSpan.FromSeconds(Settings.CountdownSeconds);
        var alerts = new AlertMachine(countdown, Source.Clock) { IsClockSynchronised = Board.IsClockSynchronised };
        alerts.Changed += Outbox.Add;
        alerts.Changed += transition => LogEvent(transition.Event);
        if (Outbox.Stored is { } stored)
            alerts.Restore(stored);
        Outbox.OpenedLate += RestoreLate;
        return alerts;
    }

    private void RestoreLate(Alert stored)
    {
        if (stored.State == AlertState.Clear)
            Alerts.Restore(stored);
        else
            Alerts.TakeUp(stored);
    }

    private void LogEvent(FallEvent step) =>
        Log.Warning("Alert {Id}: {Event} ({Cause}).", step.Id, Payload.Name(step.EventType), Payload.Name(step.Cause));
}
