using EdgeHar.Daemon.Common.Notifications;

namespace EdgeHar.Daemon.Device.Outlets.Phone;

/// <summary>
/// The wearer's own phone, in place of a buzzer and a button. It is told of a countdown and of a low battery, and can only cancel the
/// countdown. Nothing is stored, since a restart ends any countdown.
/// </summary>
internal sealed class WearerPhone : BackgroundService, IHealthReporter
{
    private static readonly TimeSpan BatteryInterval = TimeSpan.FromSeconds(2);

    private readonly Settings _settings;
    private readonly Notifier _notifier;
    private readonly Func<Battery?> _battery;
    private readonly TimeProvider _time;

    public WearerPhone(
        Settings settings, NotifyOptions options, AlertMachine alerts, Func<Battery?> battery, TimeProvider time, ILogger log)
    {
        (_settings, _battery, _time) = (settings, battery, time);
        _notifier = new Notifier(options, time, log);
        _notifier.Answered += (_, answer) => alerts.Apply(new Input.Cancel(answer.IncidentId!));
        alerts.Updated += update =>
        {
            foreach (Transition transition in update.Events)
                Follow(transition.Alert);
        };
    }

    public Recipient Recipient => _notifier.RecipientsOf(_settings.DeviceId)[0];

    public Health AddTo(Health health) => health.WithProblem(_notifier.Problem);

    public override void Dispose()
    {
        base.Dispose();
        _notifier.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        Task notifying = _notifier.RunAsync(stoppingToken);
        while (!stoppingToken.IsCancellationRequested)
        {
            _notifier.Queue.FollowBattery((_settings.DeviceId, _settings.DeviceName), _battery(), BatteryStage.Low, _time.GetUtcNow());
            await Task.Delay(BatteryInterval, _time, CancellationToken.None).EndedOrAsync(stoppingToken);
        }

        await notifying;
    }

    private void Follow(Alert alert)
    {
        if (alert.State != AlertState.Pending)
        {
            EndReason reason = alert.IsOpen ? EndReason.Raised : Ending.ReasonFor(alert.Outcome);
            _notifier.Queue.EndAlert(_settings.DeviceId, alert.Id, new Ending(reason, alert.Since));
            return;
        }

        string why = alert.Cause switch
        {
            Cause.Test => "This is a test.",
            Cause.Inactivity => "You have not moved, or not got up, for a while.",
            _ => "You seem to have fallen.",
        };

        // Word of an earlier countdown that has not gone out yet would be taken for this one's end.
        _notifier.Queue.EraseEnded();
        _notifier.Queue.Open(new Incident(IncidentKind.Countdown, _settings.DeviceId, alert.Since)
        {
            Id = alert.Id,
            Cause = Payload.Name(alert.Cause ?? Cause.Fall),
            DeviceName = _settings.DeviceName,
            Detail = $"{why} Your carers are told in {_settings.CountdownSeconds:0} seconds.",
        });
    }
}
