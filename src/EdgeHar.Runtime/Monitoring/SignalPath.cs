using System.Numerics;
using EdgeHar.Runtime.Alerts;
using EdgeHar.Runtime.Stillness;
using EdgeHar.Sensors;

namespace EdgeHar.Runtime.Monitoring;

/// <summary>
/// From samples to alerts: recognition, and what its findings mean for an alert. The service, the trainer's scoring
/// and <see cref="WearerMonitor"/> all run this. One thread feeds it; any may call <see cref="Alerts"/>.
/// </summary>
internal sealed class SignalPath
{
    /// <summary>Steps that end a pause. Fewer may be the way to the shelf.</summary>
    private const int StepSecondsToResume = 10;

    private readonly RecoveryWatch _recovery = new();
    private readonly Pause _pause;
    private readonly WearerSense _wearer;
    private readonly InactivityWatch _inactivity;
    private readonly FloorWatch _floor;
    private Vector3 _latestReading;
    private bool _isSilent;
    private int _pausedStepSeconds;

    public SignalPath(Recognition recognition, AlertMachine alerts, Pause pause, StillnessRules rules)
    {
        Recognition = recognition;
        Alerts = alerts;
        _pause = pause;
        _wearer = new WearerSense(recognition);
        _inactivity = new InactivityWatch(rules, alerts);
        _floor = new FloorWatch(rules, alerts);
        recognition.Fall += (time, _) => ReportFall(time);
        recognition.NearMiss += _floor.NoteJolt;
    }

    public event Action<WearerSecond>? SecondPassed;

    public Recognition Recognition { get; }

    public AlertMachine Alerts { get; }

    /// <summary>The time of the last sample that was believable.</summary>
    public double? LastSampleTime { get; private set; }

    public void Push(ReadOnlySpan<ImuSample> samples)
    {
        _pause.Tick();
        bool inFall = Alerts.Current is { State: not AlertState.Clear, Cause: Cause.Fall };
        Recognition.Learner.Paused = inFall || _pause.IsOn;
        if (!inFall)
            Recognition.ForgetLastFall();

        foreach (ImuSample sample in samples)
            Take(sample);

        Alerts.Tick();
    }

    /// <summary>
    /// The sensor has stopped giving samples. A running countdown is raised, since no recovery could be seen; one that
    /// the silence itself starts runs in full, so that the wearer can cancel it.
    /// </summary>
    public void BeginSilence()
    {
        if (_isSilent)
            return;

        _isSilent = true;
        Alerts.CutCountdownShort();
        Recognition.BeginSilence();
    }

    private void Take(in ImuSample raw)
    {
        if (Recognition.Push(raw) is not { } sample)
            return;

        LastSampleTime = sample.Time;
        _isSilent = false;
        _latestReading = sample.Acceleration;
        if (_wearer.Push(sample) is { } second)
            Weigh(second);
        if (Alerts.Current.State == AlertState.Pending && HasRecovered(sample.Time))
            Alerts.WearerWalks();
    }

    private void ReportFall(double time)
    {
        if (_pause.IsOn)
            return;

        _recovery.Fell(_latestReading, time);
        _floor.NoteJolt();
        Alerts.FallDetected();
    }

    private void Weigh(in WearerSecond second)
    {
        bool isPaused = _pause.IsOn;
        _inactivity.Push(second, isPaused);
        _floor.Push(second, isPaused);

        _pausedStepSeconds = isPaused && second.IsStepping ? _pausedStepSeconds + 1 : 0;
        if (_pausedStepSeconds >= StepSecondsToResume)
            _pause.End();
        SecondPassed?.Invoke(second);
    }

    private bool HasRecovered(double time) =>
        _recovery.HasRecovered(Recognition.Learner, Recognition.Activities.Smoothed.Label, time);
}
