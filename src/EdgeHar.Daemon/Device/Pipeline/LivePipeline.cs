using System.Collections.Immutable;
using EdgeHar.Daemon.Common.Platform;
using EdgeHar.Daemon.Device.Sources;
using EdgeHar.Runtime;
using EdgeHar.Runtime.Conditioning;
using EdgeHar.Runtime.Monitoring;
using EdgeHar.Runtime.Postures;
using EdgeHar.Runtime.Stillness;
using EdgeHar.Sensors;
using EdgeHar.Sensors.Chips;

namespace EdgeHar.Daemon.Device.Pipeline;

/// <summary>
/// The service's inference thread, which feeds the monitor. It knows nothing of the outlets. They read its
/// <see cref="Status"/> at their own pace, or handle its events, on this thread and without blocking.
/// </summary>
internal sealed class LivePipeline : IHealthReporter, IDisposable
{
    private const int BatchLength = 64;

    private static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(250);

    private readonly SensorSource _source;
    private readonly ILogger _log;
    private readonly Heartbeat _heartbeat;
    private readonly WearerMonitor _monitor;
    private PipelineStatus _status;
    private ModelSet _models;
    private ModelSet? _nextModels;
    private bool _isCalibrationRequested;
    private CalibrationAttempt? _calibration;
    private SensorState _loggedState;

    public LivePipeline(
        Settings settings,
        SensorSource source,
        ModelSet models,
        CalibrationStore calibration,
        PostureStore postures,
        TimeProvider time,
        ILogger log)
    {
        (_source, _models, _log) = (source, models, log);
        _heartbeat = new Heartbeat(time);
        Sampling = new SamplingLoop(source, settings, time);
        (Calibration, Postures) = (calibration, postures);
        _monitor = new WearerMonitor(models, postures.Resume(settings.ForMonitor()) with
        {
            Upright = calibration.Current.Upright,
            Calibration = calibration.Current.Accelerometer,
            Clock = Clock,
            IsClockSynchronised = Board.IsClockSynchronised,
        });

        var unknown = new ActivityChange(Activity.Unknown, 0, Clock.GetUtcNow());
        _status = new PipelineStatus(models.Activity.Manifest.Labels, models.Activity.Kernel, unknown, LastWindow())
        {
            ModelPaths = models.Paths,
        };
        _monitor.SecondPassed += ReportSecond;
        _monitor.PostureChanged += ReportPosture;
        Recognition.Window += ReportWindow;
        Recognition.FallModelAsked += Times.FallModel.Add;
        Recognition.UprightLearned += calibration.SetUpright;
        Recognition.UprightLearned += upright => _calibration?.Found = upright;
        Recognition.CalibrationLearned += calibration.SetAccelerometer;
        Recognition.FaultChanged += ReportFault;
    }

    /// <summary>With each batch of raw samples.</summary>
    public event Action<ReadOnlySpan<ImuSample>>? Sampled;

    public event Action<WindowReport>? WindowClassified;

    public event Action<ActivityChange>? ActivityChanged;

    public event Action<WearerSecond>? SecondPassed;

    public event Action? ModelChanged;

    /// <summary>Any thread may use it, even while this one hangs.</summary>
    public AlertMachine Alerts => _monitor.Alerts;

    public PipelineStatus Status => Volatile.Read(ref _status);

    /// <summary>The sensor's, which runs fast in a fast replay.</summary>
    public SensorClock Clock => _source.Clock;

    public SamplingLoop Sampling { get; }

    public CalibrationStore Calibration { get; }

    public PostureStore Postures { get; }

    public SampleHistory Samples { get; } = new();

    public PipelineTimes Times { get; } = new();

    /// <summary>Whether sampling and inference both still turn.</summary>
    public bool IsAlive => Sampling.Heartbeat.IsAlive && _heartbeat.IsAlive;

    /// <summary>Whether a fall would go unseen for a fault. It is cheaper to ask than the whole health.</summary>
    public bool IsBlind => !IsAlive || !Sampling.Sensor.IsDelivering || Status.IsUnusable;

    private Recognition Recognition => _monitor.Recognition;

    public void Calibrate() => Volatile.Write(ref _isCalibrationRequested, true);

    /// <summary>Takes ownership of the models, and changes to them between two samples.</summary>
    public void Swap(ModelSet models) => Interlocked.Exchange(ref _nextModels, models)?.Dispose();

    public void ErasePast()
    {
        Update(status => status.WithoutPast(Clock.GetUtcNow()));
        Postures.ErasePast();
    }

    /// <summary>Returns when sampling has ended and its last samples are through.</summary>
    public void Run()
    {
        var batch = new ImuSample[BatchLength];
        while (Sampling.Queue.Take(batch, LongestWait) is not SampleQueue.Ended and var count)
        {
            CalibrateIfAsked();
            SwapIfAsked();
            _monitor.ClockOffset = _source.ClockOffset;
            Process(batch.AsSpan(0, count));
            if (_source.Stream?.TakeReview() is { } stretch)
                _monitor.Review(stretch);
            FollowSensor(Sampling.Sensor, isCaughtUp: count == 0);
            _heartbeat.Beat();
        }

        // A sensor that is stopped may have just felt an impact. A recording that ends has not.
        if (Sampling.IsPlayedOut)
            _monitor.Flush();
        else
            _monitor.BeginSilence();
        _models.Dispose();
    }

    public void Dispose() => _monitor.Dispose();

    public Health AddTo(Health health)
    {
        PipelineStatus status = Status;
        if (!IsAlive)
            health = health.NotWatching().WithProblem("The pipeline has stopped. Restart the service.");

        // A fault in the readings is worse than any that the driver names of a chip that still delivers.
        health = Sampling.AddTo(health);
        if (status.IsStarved)
            health = health.NotWatching().WithProblem("The samples have so many gaps that falls may be missed. Check the sensor's wiring.");
        else if (status.Fault is { } fault && health.Watching)
            health = health with { Sensor = StateOf(fault), Problem = fault.Message, Watching = !fault.HidesFalls };
        return Times.AddTo(health) with
        {
            UprightKnown = health.UprightKnown && !status.IsMountInDoubt,
            Worn = health.Watching ? status.IsWorn : null,
            LastMovement = status.LastMovement?.Utc,
        };
    }

    private static SensorState StateOf(SensorFault fault) => fault.Kind switch
    {
        SensorFaultKind.StuckAxis => SensorState.StuckAxis,
        SensorFaultKind.WrongScale => SensorState.WrongScale,
        _ => SensorState.StuckGyroscope,
    };

    private void Update(Func<PipelineStatus, PipelineStatus> change) => ImmutableInterlocked.Update(ref _status, change);

    private TimeSpan AgeOf(double sampleTime) => TimeSpan.FromSeconds(Math.Max(0, _source.Now - sampleTime));

    private void CalibrateIfAsked()
    {
        if (!Interlocked.Exchange(ref _isCalibrationRequested, false))
            return;

        _calibration = new CalibrationAttempt(Recognition.Upright);
        Recognition.Learner.Calibrate();
        _log.Information("Calibrating: stand still for four seconds.");
    }

    private void SwapIfAsked()
    {
        if (Interlocked.Exchange(ref _nextModels, null) is not { } next)
            return;

        Recognition.Swap(next, Samples.Since(double.NegativeInfinity));
        _models.Dispose();
        _models = next;
        Update(status => status with
        {
            Labels = next.Activity.Manifest.Labels,
            Kernel = next.Activity.Kernel,
            ModelPaths = next.Paths,
            Window = LastWindow(),
        });
        ModelChanged?.Invoke();
        _log.Information("The reloaded models are running. Activities: {Labels}.", string.Join(", ", Status.Labels));
    }

    private void Process(ReadOnlySpan<ImuSample> samples)
    {
        Samples.Add(samples);
        Sampled?.Invoke(samples);
        _monitor.Push(samples);
        Update(status => status with
        {
            LastMovement = status.LastMovement?.AsOf(Stamp.Now(Clock)),
            IsMountInDoubt = Recognition.IsMountInDoubt,
            IsStarved = Recognition.IsStarved,
            IsCalibrating = Recognition.Learner.IsCalibrating,
        });
        if (_calibration is not { } ended || Recognition.Learner.IsCalibrating)
            return;

        _calibration = null;
        _log.Information("{Result}", ended.Result);
        Update(status => status with { CalibrationText = ended.Result });
    }

    private WindowReport LastWindow()
    {
        var activities = Recognition.Activities;
        Dictionary<string, double> probabilities = [];
        foreach ((int index, string label) in _models.Activity.Manifest.Labels.Index())
            probabilities.Add(label, Payload.Round(activities.Probabilities.Span[index]));
        return new WindowReport(activities.Latest.Label, probabilities, activities.InferenceTime.TotalMicroseconds);
    }

    private void ReportWindow(double endedAt)
    {
        Times.Delay.Add(AgeOf(endedAt));
        Times.ActivityModel.Add(Recognition.Activities.InferenceTime);
        WindowReport window = LastWindow();
        Update(status => status with { Window = window, Windows = status.Windows + 1 });
        WindowClassified?.Invoke(window);
        ReportActivity(Recognition.Activities.Smoothed);
    }

    private void ReportActivity(Activity activity)
    {
        if (activity.Label == Status.Activity.Activity)
            return;

        var change = new ActivityChange(activity.Label, Payload.Round(activity.Confidence), Clock.GetUtcNow());
        Update(status => status.With(change));
        ActivityChanged?.Invoke(change);
    }

    private void ReportPosture(PostureChange change)
    {
        if (!Status.IsUnusable)
            Postures.Follow(change.To, change.Type);
    }

    private void ReportSecond(WearerSecond second)
    {
        // A second that waited in the queue or on the network is dated by when it was felt.
        Stamp now = Stamp.Now(Clock);
        Stamp felt = now.Back(now.Utc - AgeOf(_monitor.Now));
        Update(status => status with { IsWorn = second.IsWorn, LastMovement = second.HasMoved ? felt : status.LastMovement });
        Postures.FollowMount(Recognition.Mount, Recognition.IsMountInDoubt);
        Postures.Follow(Status.IsUnusable ? Posture.Unknown : second.Posture);
        SecondPassed?.Invoke(second);
    }

    private void ReportFault(SensorFault? fault)
    {
        Update(status => status with { Fault = fault });
        if (fault is null)
            _log.Information("The sensor's readings are believable again.");
        else
            _log.Warning("Sensor {State}: {Detail}", Payload.Name(StateOf(fault)), fault.Message);
    }

    /// <summary>The sensor's changes are logged here, since the sampling thread must not wait for a log.</summary>
    private void FollowSensor(SensorHealth sensor, bool isCaughtUp)
    {
        bool isDead = sensor is { IsDelivering: false, State: not SensorState.Starting };
        if (isDead || Status.IsStarved)
            ReportActivity(new Activity(Activity.Unknown, 0));
        if (isDead && isCaughtUp)
            Postures.Follow(Posture.Unknown);

        // A stream may yet go on without a gap, so its silence is judged in a review.
        if (isDead && isCaughtUp && _source.Stream is null)
            _monitor.BeginSilence();

        if (sensor.State == _loggedState)
            return;

        _loggedState = sensor.State;
        if (sensor.State == SensorState.Ok)
            _log.Information("Reading the {Chip}.", sensor.Chip);
        else
            _log.Warning("Sensor {State}: {Detail}", Payload.Name(sensor.State), sensor.Detail);
    }
}
