using System.Numerics;
using EdgeHar.Runtime.Activities;
using EdgeHar.Runtime.Falls;
using EdgeHar.Runtime.Models;
using EdgeHar.Runtime.Signal;
using EdgeHar.Sensors;
using EdgeHar.Sensors.Signal;

namespace EdgeHar.Runtime.Monitoring;

/// <summary>From raw samples to activities and falls, with upright learned on the way.</summary>
internal sealed class Recognition
{
    private readonly ActivityWatch _activities;
    private readonly FallWatch _falls;
    private readonly Continuity _continuity = new();
    private double _windowSeconds;

    public Recognition(
        ModelSet models,
        Vector3? upright,
        WornAt wornAt = WornAt.Waist,
        FallSensitivity sensitivity = FallSensitivity.Normal)
    {
        _windowSeconds = LongestWindowSeconds(models);
        _falls = new FallWatch(models.Fall, FallThresholds.For(sensitivity, wornAt)) { Upright = upright };
        _falls.Fall += fall => Fall?.Invoke(fall.Time, fall.Confidence);
        _falls.Asked += took => FallModelAsked?.Invoke(took);
        _activities = new ActivityWatch(models.Activity, wornAt, upright);
        _activities.Window += end => Window?.Invoke(end);
        _activities.UprightLearned += learned =>
        {
            _falls.Upright = learned;
            UprightLearned?.Invoke(learned);
        };
    }

    /// <summary>A window ended at this time, in seconds; <see cref="Activities"/> has the result.</summary>
    public event Action<double>? Window;

    /// <summary>The time of the detection, and its confidence.</summary>
    public event Action<double, float>? Fall;

    /// <summary>With the time that it took.</summary>
    public event Action<TimeSpan>? FallModelAsked;

    public event Action<Vector3>? UprightLearned;

    public UprightLearner Learner => _activities.Learner;

    public ActivityRecognizer Activities => _activities.Recognizer;

    /// <summary>True while gaps keep the models' windows from filling.</summary>
    public bool IsStarved => _continuity.IsStarved;

    /// <summary>True while the fall model sees something much like a fall, whatever comes of it.</summary>
    public bool IsNearFall => _falls.IsNearFall;

    public void Push(in ImuSample sample)
    {
        _continuity.Push(sample.Time, _windowSeconds);
        _activities.Push(sample);
        _falls.Push(sample);
    }

    /// <summary>The sensor has stopped giving samples, which after a jolt is a fall.</summary>
    public void BeginSilence() => _falls.BeginSilence();

    /// <summary>
    /// The last fall's incident is over, so the next jolt is a fall of its own however soon it comes.
    /// </summary>
    public void ForgetLastFall() => _falls.ForgetLastFall();

    /// <summary>The recording has ended.</summary>
    public void Flush()
    {
        _activities.Flush();
        _falls.Flush();
    }

    /// <summary>
    /// Changes models between two samples. The new ones first catch up on <paramref name="recent"/>, so a fall under
    /// way is still seen.
    /// </summary>
    public void Swap(ModelSet models, ReadOnlySpan<ImuSample> recent)
    {
        _windowSeconds = LongestWindowSeconds(models);
        _activities.Swap(models.Activity, recent);
        _falls.Swap(models.Fall, recent);
    }

    private static double LongestWindowSeconds(ModelSet models)
    {
        static double Seconds(ModelManifest manifest) => manifest.Window / manifest.RateHz;
        return Math.Max(Seconds(models.Activity.Manifest), Seconds(models.Fall.Manifest));
    }
}
