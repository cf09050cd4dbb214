using System.Numerics;
using EdgeHar.Runtime.Alerts;
using EdgeHar.Runtime.Conditioning;
using EdgeHar.Runtime.Falls;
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
/// The service's own way from raw samples to activities and alerts, for a live sensor or a recording. Time passes
/// only with the samples and <see cref="AdvanceTo"/>. Use it from one thread.
/// </summary>
public sealed class WearerMonitor : IDisposable
{
    private readonly SampleClock _clock = new();
    private readonly SignalPath _path;
    private readonly ModelSet? _ownModels;

    /// <summary>Loads the models, and starts watching.</summary>
    /// <exception cref="ModelException">A model is missing, damaged, or does not fit one IMU.</exception>
    public WearerMonitor(MonitorOptions options)
        : this(ModelSet.Load(options.Models), options, ownsModels: true)
    {
    }

    internal WearerMonitor(ModelSet models, MonitorOptions options, bool ownsModels = false)
    {
        _ownModels = ownsModels ? models : null;
        var recognition = new Recognition(
            models, options.Upright, options.WornAt, options.FallSensitivity, options.Calibration);
        var alerts = new AlertMachine(options.Countdown, _clock);
        var rules = new StillnessRules { Limit = options.InactivityLimit };
        _path = new SignalPath(recognition, alerts, new Pause(alerts, _clock), rules);
        _path.SecondPassed += NoteSecond;
        _path.Recognition.Window += _ => SetActivity(_path.Recognition.Activities.Smoothed);
        _path.Alerts.Changed += transition =>
        {
            FallEvent step = transition.Event;
            AlertChanged?.Invoke(new AlertEvent(_clock.Now, step.EventType, step.Cause, step.Id));
        };
    }

    /// <summary>The wearer does something else now.</summary>
    public event Action<Activity>? ActivityChanged;

    /// <summary>An incident began, was raised or ended.</summary>
    public event Action<AlertEvent>? AlertChanged;

    /// <summary>The activity over the last few windows.</summary>
    public Activity Activity { get; private set; } = new(Activity.Unknown, 0);

    /// <summary>Where the alert stands.</summary>
    public AlertState Alert => _path.Alerts.Current.State;

    /// <summary>Upright as it was given, or has been learned since. Store it for the next start.</summary>
    public Vector3? Upright => _path.Recognition.Upright;

    /// <summary>The chip's errors as they were given, or have been learned since. Store them likewise.</summary>
    public AccelerometerCalibration Calibration => _path.Recognition.Calibration;

    /// <summary>A fault that shows in the readings, such as a stuck axis, or null.</summary>
    public SensorFault? SensorFault => _path.Recognition.Conditioner.Fault;

    /// <summary>When the wearer last moved, on the samples' clock. Null if they have not.</summary>
    public double? LastMovement { get; private set; }

    /// <summary>False for a sensor that lies on a table, and null while that cannot be told. It only informs.</summary>
    public bool? IsWorn { get; private set; }

    internal double Now => _clock.Now;

    internal Recognition Recognition => _path.Recognition;

    /// <summary>Takes the next samples, at any rate and with any gaps.</summary>
    public void Push(params ReadOnlySpan<ImuSample> samples)
    {
        foreach (ImuSample sample in samples)
        {
            AdvanceTo(sample.Time);
            _path.Push([sample]);
        }
    }

    /// <summary>
    /// Lets time pass without samples, on their clock. Call it while a live sensor gives none: countdowns run on, and
    /// a silence after a jolt is a fall.
    /// </summary>
    public void AdvanceTo(double time)
    {
        if (_path.LastSampleTime + FallWatch.SilenceSeconds is { } silentFrom && silentFrom <= time)
        {
            _clock.AdvanceTo(Math.Max(silentFrom, _clock.Now));
            _path.BeginSilence();
            SetActivity(new Activity(Activity.Unknown, 0));
        }

        _clock.AdvanceTo(time);
        _path.Alerts.Tick();
    }

    /// <summary>The recording has ended: judges what the filters still hold.</summary>
    public void Flush() => _path.Recognition.Flush();

    /// <summary>The wearer ends a countdown.</summary>
    public void Cancel() => _path.Alerts.Cancel();

    /// <summary>The wearer raises an alert at once.</summary>
    public void CallForHelp() => _path.Alerts.CallForHelp();

    /// <summary>A carer ends the alert.</summary>
    public void Acknowledge() => _path.Alerts.Acknowledge();

    /// <summary>A carer ends the incident with this <see cref="AlertEvent.Id"/>, and never a later one.</summary>
    /// <returns>False if that incident is not the open one.</returns>
    public bool Acknowledge(string id) => _path.Alerts.Acknowledge(id);

    /// <summary>Frees the models.</summary>
    public void Dispose() => _ownModels?.Dispose();

    private void NoteSecond(WearerSecond second)
    {
        IsWorn = second.IsWorn;
        if (second.HasMoved)
            LastMovement = _clock.Now;
    }

    private void SetActivity(Activity activity)
    {
        bool changed = activity.Label != Activity.Label;
        Activity = activity;
        if (changed)
            ActivityChanged?.Invoke(activity);
    }
}
