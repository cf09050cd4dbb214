using System.Numerics;
using EdgeHar.Runtime.Activities;
using EdgeHar.Runtime.Conditioning;
using EdgeHar.Runtime.Falls;
using EdgeHar.Runtime.Models;
using EdgeHar.Runtime.Postures;
using EdgeHar.Runtime.Signal;
using EdgeHar.Sensors;

namespace EdgeHar.Runtime.Monitoring;

/// <summary>
/// The part of a <see cref="WearerMonitor"/> that finds activities and falls, and learns upright and the chip's errors
/// on the way. Use it on the thread that feeds the monitor.
/// </summary>
public sealed class Recognition
{
    /// <summary>A stored mount that is further from upright is of another way to wear the belt.</summary>
    private const float SameMountDegrees = 45;

    private readonly ActivityPipeline _activities;
    private readonly FrequentGapDetector _gaps = new();
    private double _windowSeconds;

    internal Recognition(
        ModelSet models,
        Vector3? upright,
        WornAt wornAt = WornAt.Waist,
        FallSensitivity sensitivity = FallSensitivity.Normal,
        AccelerometerCalibration? calibration = null)
    {
        _windowSeconds = UnbrokenSecondsFor(models);
        Conditioner = new SignalConditioner(calibration);
        Conditioner.Calibration.Changed += TakeLearned;
        Conditioner.FaultChanged += fault => FaultChanged?.Invoke(fault);
        Conditioner.Dropped += reading => Dropped?.Invoke(reading);
        Falls = new FallPipeline(models.Fall, FallThresholds.For(sensitivity, wornAt));
        Falls.Fall += fall => Fall?.Invoke(fall);
        Falls.NearMiss += () => NearMiss?.Invoke();
        Falls.Asked += verdict => FallModelAsked?.Invoke(verdict.InferenceTime);
        _activities = new ActivityPipeline(models.Activity, wornAt);
        _activities.Window += end => Window?.Invoke(end);
        _activities.UprightLearned += TakeLearned;
        ShareResampler(models);
        Upright = upright;
        CorrectUpright();
    }

    /// <summary>A window ended at this time, in seconds; <see cref="Activities"/> has the result.</summary>
    public event Action<double>? Window;

    /// <summary>A fall was detected, whether or not it starts a countdown.</summary>
    public event Action<Detection>? Fall;

    /// <inheritdoc cref="FallPipeline.NearMiss"/>
    public event Action? NearMiss;

    /// <summary>A jolt was judged, in this much time.</summary>
    public event Action<TimeSpan>? FallModelAsked;

    /// <summary>With the new <see cref="Upright"/>.</summary>
    public event Action<Vector3>? UprightLearned;

    /// <summary>With the chip's new errors, and whether it seems to be another chip than before.</summary>
    public event Action<AccelerometerCalibration, bool>? CalibrationLearned;

    /// <summary>A fault shows in the readings or, with null, no longer does.</summary>
    public event Action<SensorFault?>? FaultChanged;

    /// <summary>An impossible reading was left out.</summary>
    public event Action<BadReading>? Dropped;

    /// <summary>The chip's errors, as far as they are known.</summary>
    public AccelerometerCalibration Calibration => Conditioner.Calibration.Current;

    /// <summary>
    /// What the chip reads when the wearer stands, errors and all, so that it still holds when those are learned.
    /// </summary>
    public Vector3? Upright { get; private set; }

    /// <summary>Learns upright, from walking or on request.</summary>
    public UprightLearner Learner => _activities.Learner;

    /// <summary>The activity model's last answer.</summary>
    public ActivityRecognizer Activities => _activities.Recognizer;

    /// <summary>True while gaps keep the models' windows from filling.</summary>
    public bool IsStarved => _gaps.IsStarved;

    /// <summary>The steps since the start.</summary>
    public long Steps => _activities.Steps;

    /// <summary>How the sensor sat in the last steps, which tells the postures apart. Store it for the next start.</summary>
    public Mount? Mount => Postures.Frame.Up is { } up ? new Mount(Calibration.ReadingOf(up), Postures.Frame.Forward) : null;

    /// <summary>True from when the belt was handled until it shows which way is up now. Postures are unknown meanwhile.</summary>
    public bool IsMountInDoubt => Postures.Removal.IsMountInDoubt;

    internal PostureTracker Postures => _activities.Postures;

    internal SignalConditioner Conditioner { get; }

    internal FallPipeline Falls { get; }

    /// <summary>Takes what an earlier run knew of the postures.</summary>
    internal void Resume(MonitorOptions earlier)
    {
        if (earlier is { Mount: { } mount, Upright: { } upright } && Vectors.Degrees(mount.Upright, upright) < SameMountDegrees)
            Postures.Frame.Set(Calibration.Correct(mount.Upright), mount.Forward);
        Postures.Resume(earlier.LastPosture, earlier.IsMountInDoubt);
    }

    /// <summary>Changes the sample to what the models saw, or returns false if it was dropped.</summary>
    internal bool TryPush(ref ImuSample sample)
    {
        if (!Conditioner.TryCondition(ref sample))
            return false;

        _gaps.Push(sample.Time, _windowSeconds);
        _activities.Push(sample);
        Falls.Push(sample);
        return true;
    }

    /// <summary>The recording has ended.</summary>
    internal void Flush()
    {
        _activities.Flush();
        Falls.Flush();
    }

    /// <summary>
    /// Changes models between two samples. The new ones first catch up on <paramref name="recent"/>, so a fall under
    /// way is still seen.
    /// </summary>
    public void Swap(ModelSet models, IEnumerable<ImuSample> recent)
    {
        _windowSeconds = UnbrokenSecondsFor(models);
        ImuSample[] conditioned = [.. new SignalConditioner(Calibration).Condition(recent)];
        Falls.Resampled = null;
        _activities.Swap(models.Activity, conditioned);
        Falls.Swap(models.Fall, conditioned);
        ShareResampler(models);
    }

    /// <summary>A fall model sees across a gap or two, but needs the 4 s that lead up to a jolt mostly whole.</summary>
    private static double UnbrokenSecondsFor(ModelSet models)
    {
        ModelManifest activity = models.Activity.Manifest;
        ModelManifest fall = models.Fall.Manifest;
        int samplesBeforeJolt = new FallGate(fall.Window, fall.RateHz).JoltIndex;
        return Math.Max(activity.Window / activity.RateHz, samplesBeforeJolt / fall.RateHz);
    }

    private void ShareResampler(ModelSet models)
    {
        _activities.IsResampledElsewhere = models.Activity.Manifest.RateHz == models.Fall.Manifest.RateHz;
        Falls.Resampled = _activities.IsResampledElsewhere ? _activities.PushEven : null;
    }

    private void TakeLearned(Vector3 corrected)
    {
        Falls.Upright = corrected;
        Upright = Calibration.ReadingOf(corrected);
        UprightLearned?.Invoke(Upright.Value);
    }

    private void TakeLearned(AccelerometerCalibration calibration, bool isAnotherChip)
    {
        CorrectUpright();
        CalibrationLearned?.Invoke(calibration, isAnotherChip);
    }

    private void CorrectUpright()
    {
        Vector3? corrected = Upright is { } reading ? Calibration.Correct(reading) : null;
        Falls.Upright = corrected;
        _activities.SetUpright(corrected);
    }
}
