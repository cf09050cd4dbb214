using EdgeHar.Daemon.Common.Hosting;
using EdgeHar.Daemon.Common.Http;
using EdgeHar.Daemon.Common.Mqtt;
using EdgeHar.Daemon.Common.Notifications;
using EdgeHar.Daemon.Device.Alerts;
using EdgeHar.Daemon.Device.Outlets;
using EdgeHar.Daemon.Device.Outlets.History;
using EdgeHar.Daemon.Device.Outlets.Mqtt;
using EdgeHar.Daemon.Device.Outlets.Page;
using EdgeHar.Daemon.Device.Outlets.Panel;
using EdgeHar.Daemon.Device.Outlets.Phone;
using EdgeHar.Daemon.Device.Outlets.Recording;
using EdgeHar.Daemon.Device.Pipeline;
using EdgeHar.Daemon.Device.Sources;
using EdgeHar.Daemon.Device.Sources.Streams;
using EdgeHar.Runtime.Monitoring;
using EdgeHar.Sensors;

namespace EdgeHar.Daemon.Device;

/// <summary>
/// The whole of <c>edgehar run</c>: the way from the sensor to the outbox, and each outlet. Whatever is wrong with the
/// settings or the models is thrown from the constructor, before anything runs.
/// </summary>
/// <remarks>
/// The order in which parts are added matters twice. Health names the first fault, so they follow the flow of data.
/// And they stop in reverse: the pipeline raises any countdown, the outlets send that, and the outbox records it.
/// </remarks>
internal sealed class DeviceService : IDisposable
{
    private readonly Settings _settings;
    private readonly SensorSource _source;
    private readonly DeviceEnvironment _environment;
    private readonly ILogger _log;
    private readonly ServiceHost _host;
    private readonly StatusTracker _status;
    private readonly PowerSupply _power;

    /// <summary>Null for a chip.</summary>
    private readonly BatchInlet? _inlet;

    public DeviceService(Settings settings, SensorSource source, DeviceEnvironment environment, ILogger log)
    {
        (_settings, _source, _environment, _log) = (settings, source, environment, log);
        _host = new ServiceHost(environment.Systemd, environment.WatchdogClock, log);
        try
        {
            var models = ModelSet.Load(settings.Models);
            State = _host.Add(new StateDirectory(settings.StateDirectory));
            var calibration = _host.Add(new CalibrationStore(State.Calibration, settings.Upright, log));
            var postures = _host.Add(new PostureStore(State.Posture, Clock, environment.WatchdogClock, log));
            Pipeline = _host.Add(new LivePipeline(settings, source, models, calibration, postures, environment.WatchdogClock, log));
            _host.Add(new WearerReporter(Alerts, log));
            _status = _host.Add(new StatusTracker(Alerts, Clock));
            Pipeline.SecondPassed += _status.Add;
            Outbox = _host.Add(new Outbox(new OutboxDatabase(State.Database), log, Clock, State.DatabaseCopy, environment.Time));
            Outbox.Follow(Alerts);
            _power = _host.Add(new PowerSupply(environment.Time, environment.Root)
            {
                SendersBattery = () => source.Stream?.Battery,
                IsBoardEmulated = source.IsEmulated && environment.Root == "/",
            });
            if (source.Stream is { } stream)
            {
                _host.Add(new SessionStore(State.StreamSessions, stream, Alerts, log));
                _inlet = _host.Add(new BatchInlet(stream));
            }

            // Before the outlets, since a setting that was set aside is the cause of what they lack.
            _host.Add(environment.Fallbacks);
            Commands = new CommandHandler(Alerts, Pipeline.Calibrate, log);
            AddOutlets();
        }
        catch
        {
            _host.Dispose();
            throw;
        }
    }

    public StateDirectory State { get; }

    public LivePipeline Pipeline { get; }

    public AlertMachine Alerts => Pipeline.Alerts;

    public Outbox Outbox { get; }

    public CommandHandler Commands { get; }

    private SensorClock Clock => _source.Clock;

    /// <summary>Whether this is a demo or a replay, and nobody relies on it.</summary>
    private bool IsMadeUp => _source.Wearer is not null || (_source.IsEmulated && _settings.StateDirectory is null);

    public Health GatherHealth()
    {
        var health = new Health { Watching = true, Time = Clock.GetUtcNow(), CountdownS = _settings.CountdownSeconds };
        foreach (IHealthReporter part in _host.Parts<IHealthReporter>())
            health = part.AddTo(health);

        // It is named last, since it never changes.
        return health.WithProblem(_settings.TellsNobody ? Health.NobodyIsTold : null);
    }

    /// <summary>Runs until it is cancelled, a signal arrives, or a replay is over.</summary>
    public Task RunAsync(CancellationToken cancellation) => _host.RunAsync(() => Pipeline.IsAlive, cancellation);

    public void Dispose() => _host.Dispose();

    private ServiceStatus GatherStatus()
    {
        Health health = GatherHealth();
        Alert alert = Alerts.Current;

        // After the alert, so that an alert which an answer has ended comes with that answer.
        Notifier? notifier = _host.Parts<PhoneOutlet>().FirstOrDefault()?.Notifier;
        Recipient[] carers = notifier?.RecipientsOf(_settings.DeviceId) ?? [];
        return new ServiceStatus(ServiceStatus.Release, _settings.DeviceId, health, alert, Pipeline.Status.ModelPaths, carers)
        {
            Wearer = _host.Parts<WearerPhone>().FirstOrDefault()?.Recipient,
            Broker = _settings.Broker?.Authority ?? _settings.EmbeddedBroker?.ToString(),
            BrokerConnected = health.IsBrokerConnected,
            Heartbeat = _host.Parts<HeartbeatSender>().FirstOrDefault()?.Host,
            LastAnswer = notifier?.LastAnswer,
        };
    }

    private void AddOutlets()
    {
        var eraser = new Eraser(State, Alerts, Outbox, _log);
        eraser.Erasing += Pipeline.ErasePast;
        var history = new HistoryOutlet(State.History, _settings, Pipeline, _log);
        eraser.Erasing += history.Erase;
        Commands.FalseAlarmMarked += history.MarkFalseAlarm;

        Notifier? notifier = AddPhone(eraser, history.Digests);
        AddMqtt(eraser, history.Digests);
        if (NotifyOptions.ForWearer(_settings) is { } wearers)
            _host.Add(new WearerPhone(_settings, wearers, Alerts, () => _power.Battery, _environment.Time, _log));
        if (_settings.TellsNobody)
            _log.Warning(Health.NobodyIsTold);

        Recorder recorder = _host.Add(new Recorder(State.Recordings, Clock, _log));
        Pipeline.Sampled += recorder.Add;
        if (_settings.KeepAlertsMegabytes > 0)
        {
            var store = new ClipStore(State.AlertClips, _settings.KeepAlertsMegabytes, _log);
            AlertClips clips = _host.Add(new AlertClips(store, Pipeline.Samples, () => _source.Now));
            Alerts.Updated += clips.Note;
            Commands.FalseAlarmMarked += clips.MarkFalseAlarm;
        }

        _host.Add(history);
        EventPrinter.Attach(Pipeline, _environment.Console, _environment.PrintJson);

        // What follows stops before the pipeline, and so does not see the last alert.
        _host.Add(new PipelineService(Pipeline, _source.IsEmulated, [.. _host.Parts<IOutboxConsumer>()], finished: _host.Stop, _log));
        if (_settings.Pins is not [])
            AddPanel();
        _host.Add(eraser);
        AddPage(recorder, history.Store, notifier);
    }

    /// <summary>Returns null without <c>notify_url</c>.</summary>
    private Notifier? AddPhone(Eraser eraser, DigestSchedule? digests)
    {
        var options = NotifyOptions.From(_settings);
        PhoneOutlet? phone = null;
        if (options is not null)
        {
            var inputs = new PhoneInputs(Outbox, Alerts, _status, GatherHealth, () => digests?.Latest, _source);
            phone = _host.Add(new PhoneOutlet(_settings, options, State.Notices, inputs, Commands, _environment.Time, _log));
            eraser.Erasing += phone.ErasePast;
        }

        if (HeartbeatSender.For(_settings, options, State.Heartbeat, IsWatchingOrPaused, _environment.Time, _log) is { } heartbeat)
        {
            heartbeat.Delayed.IsLastOutageTold = phone?.TellsOfOutage == true;
            heartbeat.Delayed.EndsWithService = IsMadeUp;
            _host.Add(heartbeat);
        }

        return phone?.Notifier;

        bool IsWatchingOrPaused() => GatherHealth() is { Watching: true } or { Paused: true };
    }

    private void AddMqtt(Eraser eraser, DigestSchedule? digests)
    {
        // The outbox drops what no consumer waits for, and a broker that is off only for a fault must still get it.
        if (_settings.HasBroker || _settings.AwaitsBroker)
        {
            Outbox.AddConsumer(OutboxDatabase.AlertTopic);
            Outbox.AddConsumer(OutboxDatabase.FallTopic);
        }

        if (!_settings.HasBroker)
            return;

        EmbeddedBroker? own = _settings.EmbeddedBroker is { } at
            ? _host.Add(new EmbeddedBroker(at, _settings, _environment.Time, _log))
            : null;
        var session = new MqttSession(_settings, Outbox, Commands, Pipeline, GatherHealth, _environment.Time, _log);
        _host.Add(new MqttOutlet(_settings, own, session, Outbox, _environment.Time, _log));
        if (_inlet is not null)
            _host.Add(new SamplesTopic(_settings, own, _inlet, _environment.Time, _log));
        digests?.Made += session.Retain;
        eraser.Erased += () => session.Retain(digest: null);
        eraser.Erased += session.Announce;
    }

    private void AddPanel()
    {
        _host.Add(new PanelOutlet(_settings, Alerts, () => Pipeline.IsBlind, _environment.OpenGpio, _environment.PanelClock, _log)
        {
            IsBatteryLow = () => _power.Battery?.Stage switch
            {
                BatteryStage.Low => _settings.QuietHours?.Cover(Clock.GetLocalNow()) != true,
                var stage => stage > BatteryStage.Low,
            },
        });
    }

    private void AddPage(Recorder recorder, HistoryStore? history, Notifier? notifier)
    {
        var commands = new CommandRoute(Commands, Alerts, Outbox, recorder, _source.Wearer, RingSecond);
        StreamRoutes? stream = _inlet is null
            ? null
            : _host.Add(new StreamRoutes(_settings, _inlet, PageToken.ReadOrMake(State.StreamToken, State).Token));
        var api = new DeviceApi(Pipeline, GatherHealth, GatherPage, GatherStatus, State, commands, new HistoryRoutes(history), stream);
        string? token = PageToken.For(_settings, State, IsMadeUp, _log);
        _host.Add(new WebServer(_settings, token, api.HandleAsync, _environment.Time, _log, stream?.Token));

        void RingSecond() => notifier?.Queue.Escalate(_settings.DeviceId);

        PageState GatherPage() => PageState.Of(_settings.DeviceName ?? _settings.DeviceId, _source, Pipeline, GatherHealth(), recorder) with
        {
            Deliveries = notifier?.DeliveriesOf(_settings.DeviceId),
        };
    }
}
