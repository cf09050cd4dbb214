using System.Numerics;
using EdgeHar.Runtime.Alerts;
using EdgeHar.Runtime.Conditioning;
using EdgeHar.Runtime.Falls;
using EdgeHar.Runtime.Postures;
using EdgeHar.Runtime.Stillness;
using EdgeHar.Sensors;

namespace EdgeHar.Runtime.Monitoring;

/// <summary>A step in an incident's life.</summary>
/// <param name="Time">Seconds on the samples' clock.</param>
/// <param name="Type">What happened.</param>
/// <param name="Cause">What began the incident.</param>
/// <param name="Id">The same for all of one incident's events.</param>
public readonly record struct AlertEvent(double Time, FallEventType Type, Cause Cause, string Id);

/// <summary>
/// The one way from raw samples to activities and alerts, for a live sensor or a recording. Feed it from one thread.
/// Any thread may answer an alert, or use <see cref="Alerts"/>.
/// </summary>
public sealed class WearerMonitor : IDisposable
{
    private readonly SampleClock _sampleClock = new();
    private readonly TimeProvider? _liveClock;
    private readonly WearerObserver _wearer;
    private readonly FallReporter _falls;
    private readonly ModelSet? _ownModels;
    private readonly bool _samplesMayBeLate;
    private double? _lastSampleTime;
    private bool _isSilent;

    /// <summary>Loads the models, and starts watching.</summary>
    /// <exception cref="ModelException">A model is missing, damaged, or does not fit one IMU.</exception>
    public WearerMonitor(MonitorOptions options)
        : this(ModelSet.Load(options.Models), options, ownsModels: true)
    {
    }

    /// <summary>Watches with models that are loaded already, and disposes them only if it owns them.</summary>
    public WearerMonitor(ModelSet models, MonitorOptions options, bool ownsModels = false)
    {
        _ownModels = ownsModels ? models : null;
        _liveClock = options.Clock;
        _samplesMayBeLate = options.SamplesMayBeLate;
        Alerts = new AlertMachine(options, _liveClock ?? _sampleClock);
        Alerts.Updated += Announce;

        Recognition = new Recognition(models, options.Upright, options.WornAt, options.FallSensitivity, options.Calibration);
        Recognition.Window += _ => SetActivity(Recognition.Activities.Smoothed);
        _falls = new FallReporter(Recognition, Alerts, ReportFall, () => ReportJolt(new Input.NearMiss()));
        Recognition.Fall += _falls.TakeLive;
        Recognition.NearMiss += () => _falls.TakeNearMiss(Now);
        Recognition.Resume(options);
        Recognition.Postures.Changed += change => PostureChanged?.Invoke(change);
        _wearer = new WearerObserver(Recognition);
    }

    /// <summary>The wearer does something else now.</summary>
    public event Action<Activity>? ActivityChanged;

    /// <summary>The wearer has another posture now, and may have been seen to take it.</summary>
    public event Action<PostureChange>? PostureChanged;

    /// <summary>An incident began, was raised or ended.</summary>
    public event Action<AlertEvent>? AlertChanged;

    /// <summary>With each sample that was believable, as the models saw it.</summary>
    public event Action<ImuSample>? SampleTaken;

    /// <summary>With what each second of samples showed.</summary>
    public event Action<WearerSecond>? SecondPassed;

    /// <summary>The alert, the pause and whether the wearer is down, with all the commands.</summary>
    public AlertMachine Alerts { get; }

    /// <summary>The models' own answers, and what is learned of the sensor.</summary>
    public Recognition Recognition { get; }

    /// <summary>The activity over the last few windows.</summary>
    public Activity Activity { get; private set; } = new(Activity.Unknown, 0);

    /// <summary>How the wearer holds their body.</summary>
    public Posture Posture => Recognition.Postures.Current;

    /// <summary>Where the alert stands.</summary>
    public AlertState Alert => Alerts.Current.State;

    /// <summary>Upright as it was given, or has been learned since. Store it for the next start.</summary>
    public Vector3? Upright => Recognition.Upright;

    /// <summary>The chip's errors as they were given, or have been learned since. Store them likewise.</summary>
    public AccelerometerCalibration Calibration => Recognition.Calibration;

    /// <summary>A fault that shows in the readings, such as a stuck axis, or null.</summary>
    public SensorFault? SensorFault => Recognition.Conditioner.Fault;

    /// <summary>When the wearer last moved, on the samples' clock. Null if they have not.</summary>
    public double? LastMovement { get; private set; }

    /// <summary>False for a sensor that is as still as a table, and null while that cannot be told.</summary>
    public bool? IsWorn { get; private set; }

    /// <summary>The latest time on the samples' clock.</summary>
    public double Now => _sampleClock.Now;

    /// <summary>What to add to a sample's time, in seconds, to get the time on <see cref="MonitorOptions.Clock"/>.</summary>
    public double ClockOffset { get; set; }

    /// <summary>Takes the next samples, at any rate and with any gaps.</summary>
    public void Push(params ReadOnlySpan<ImuSample> samples)
    {
        foreach (ImuSample sample in samples)
        {
            MoveClockTo(sample.Time);
            Take(sample);

            // Every other rule can wait for the end of the second.
            if (Alert == AlertState.Pending)
                Alerts.Apply(new Input.Tick());
        }
    }

    /// <summary>
    /// Lets time pass without samples, on their clock. Call it while a live sensor gives none: countdowns run on, and
    /// a silence after a jolt is a fall.
    /// </summary>
    public void AdvanceTo(double time)
    {
        MoveClockTo(time);
        Alerts.Apply(new Input.Tick());
    }

    /// <summary>
    /// A live sensor is known to give no more samples. A running countdown is raised, since no recovery could be seen.
    /// One that the silence itself starts runs in full, so that the wearer can cancel it.
    /// </summary>
    public void BeginSilence()
    {
        if (_isSilent)
            return;

        _isSilent = true;
        if (!_samplesMayBeLate)
            Alerts.Apply(new Input.Silence());
        Recognition.Falls.BeginSilence();
        SetActivity(new Activity(Activity.Unknown, 0));
    }

    /// <summary>Looks for falls in a part of the past. A countdown that began there for want of samples ends if they show none.</summary>
    public void Review(Stretch stretch) => _falls.Review(stretch);

    /// <summary>The recording has ended: judges what the filters still hold.</summary>
    public void Flush() => Recognition.Flush();

    /// <summary>The wearer ends the countdown of the incident with this <see cref="AlertEvent.Id"/>.</summary>
    public void Cancel(string id) => Alerts.Apply(new Input.Cancel(id));

    /// <summary>The wearer raises an alert at once.</summary>
    public void CallForHelp() => Alerts.Apply(new Input.CallForHelp());

    /// <summary>A carer ends the incident with this <see cref="AlertEvent.Id"/>, and never a later one.</summary>
    /// <returns>False if that incident is not the open one.</returns>
    public bool Acknowledge(string id) => Alerts.Apply(new Input.Acknowledge(id)).Has(FallEventType.Acknowledged);

    /// <summary>From now on, ends each alert as soon as it is raised. It is for recordings, where no carer acknowledges.</summary>
    public void AcknowledgeEachAlert() => AlertChanged += step =>
    {
        if (step.Type == FallEventType.Raised)
            Acknowledge(step.Id);
    };

    /// <summary>Frees the models.</summary>
    public void Dispose() => _ownModels?.Dispose();

    private void MoveClockTo(double time)
    {
        if (!ImuSample.IsPossibleTime(time))
            return;

        if (_lastSampleTime + FallPipeline.SilenceSeconds is { } silentFrom && silentFrom <= time)
        {
            _sampleClock.AdvanceTo(Math.Max(silentFrom, Now));
            BeginSilence();
        }

        _sampleClock.AdvanceTo(time);
    }

    private void Take(ImuSample sample)
    {
        // Upright must not be learned from shaking on the floor, which has a rhythm too, or from a belt that was taken off.
        WearerState state = Alerts.State;
        bool isInFall = state.Alert is { IsOpen: true, Cause: Cause.Fall };
        Recognition.Learner.Paused = isInFall || state.Down is not null || state.Pause is not null;
        if (!isInFall)
            Recognition.Falls.ForgetLastFall();

        if (!Recognition.TryPush(ref sample))
            return;

        _lastSampleTime = sample.Time;
        _isSilent = false;
        SampleTaken?.Invoke(sample);
        if (!_wearer.TryAdd(sample))
            BeginSecond(sample, isPaused: state.Pause is not null, isHurt: isInFall || state.Down is not null);
    }

    private void BeginSecond(in ImuSample sample, bool isPaused, bool isHurt)
    {
        if (_wearer.Begin(sample, isPaused, isHurt) is not { } second)
            return;

        IsWorn = second.IsWorn;
        if (second.HasMoved)
            LastMovement = Now;
        Alerts.Apply(new Input.Second(second));
        SecondPassed?.Invoke(second);
    }

    private string? ReportFall(double joltTime)
    {
        Update update = ReportJolt(new Input.Fall(OnTheAlertsClock(joltTime)));
        return update.Has(FallEventType.Detected) ? update.State.Alert.Id : null;
    }

    private Update ReportJolt(Input jolt)
    {
        _wearer.NoteJolt();
        return Alerts.Apply(jolt);
    }

    private TimeSpan OnTheAlertsClock(double sampleTime) => _liveClock is null
        ? _sampleClock.GetElapsedTime(0) - TimeSpan.FromSeconds(Now - sampleTime)
        : TimeSpan.FromSeconds(sampleTime + ClockOffset);

    private void Announce(Update update)
    {
        foreach ((FallEvent step, _) in update.Events)
            AlertChanged?.Invoke(new AlertEvent(Now, step.EventType, step.Cause, step.Id));
    }

    private void SetActivity(Activity activity)
    {
        bool changed = activity.Label != Activity.Label;
        Activity = activity;
        if (changed)
            ActivityChanged?.Invoke(activity);
    }
}
