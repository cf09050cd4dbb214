using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using EdgeHar.Sensors;
using EdgeHar.Sensors.Signal;

namespace EdgeHar.Runtime.Falls;

/// <summary>A fall was detected at <paramref name="Time"/>, in seconds on the samples' clock.</summary>
internal readonly record struct Detection(double Time, float Confidence);

/// <summary>Finds falls in samples as a sensor gives them: at any rate, and with gaps.</summary>
internal sealed class FallWatch
{
    /// <summary>The model sees across a shorter gap. From this many seconds on, the sensor counts as silent.</summary>
    public const double SilenceSeconds = 2;

    /// <summary>
    /// A longer step can hide a whole impact, so it is a gap. The slowest logs that are read step by 0.125 s.
    /// </summary>
    public const double LongestStepSeconds = 0.13;

    /// <summary>Rolling and struggling on the floor belong to the same fall.</summary>
    private const double SameFallSeconds = 10;

    /// <summary>
    /// For this long the windows still hold the last fall's own impact, even once its incident is over.
    /// </summary>
    private const double SameImpactSeconds = 3;

    /// <summary>A model that is catching up reports only falls that are at most this old.</summary>
    private const double FreshSeconds = 3;

    /// <summary>What a rule reports, having no probability to give.</summary>
    private const float RuleConfidence = 0.5f;

    private readonly FallThresholds _thresholds;
    private FallJudge _judge;
    private SilenceRules _silence;
    private Resampler _resampler;
    private double _period;
    private double? _lastTime;
    private bool _isSilent;
    private double _lastFall = double.NegativeInfinity;
    private double _quietUntil = double.NegativeInfinity;

    public FallWatch(Classifier model, FallThresholds thresholds)
    {
        _thresholds = thresholds;
        Use(model);
    }

    public event Action<Detection>? Fall;

    /// <inheritdoc cref="FallJudge.Asked"/>
    public event Action<TimeSpan>? Asked;

    public Vector3? Upright { get; set; }

    public bool IsNearFall => _judge.Confidence > _thresholds.Near;

    public void Push(in ImuSample sample)
    {
        double gap = sample.Time - (_lastTime ?? sample.Time);
        if (gap < 0)
            StartOver();
        else if (gap >= SilenceSeconds || _isSilent)
            EndSilence(gap);
        else if (gap > LongestStepSeconds)
            Bridge(gap, sample.Time);

        _lastTime = sample.Time;
        _resampler.Push(sample);
    }

    /// <summary>The sensor has stopped giving samples. Judges the last ones, since no more may ever come.</summary>
    public void BeginSilence()
    {
        if (_isSilent || _lastTime is not { } lastTime)
            return;

        _isSilent = true;
        _resampler.Flush();
        _silence.Begin(_judge.Recent, Upright);
        bool jolted = _silence.EndsInHardJolt(_judge.Recent);
        if (_judge.Conclude())
            Report(lastTime + SilenceSeconds, _judge.Confidence);
        else if (jolted)
            Report(lastTime + SilenceSeconds, RuleConfidence);
        _judge.Restart();
    }

    /// <summary>
    /// The recording has ended, which is no fault of the sensor's. A doubt is settled by what was seen.
    /// </summary>
    public void Flush()
    {
        _resampler.Flush();
        if (_judge.SettleDoubt())
            Report(_lastTime!.Value, _judge.Confidence);
    }

    public void ForgetLastFall() => _quietUntil = Math.Min(_quietUntil, _lastFall + SameImpactSeconds);

    /// <summary>Changes the model, which catches up on <paramref name="recent"/>.</summary>
    public void Swap(Classifier model, ReadOnlySpan<ImuSample> recent)
    {
        Use(model);
        if (recent.IsEmpty)
            return;

        _quietUntil = Math.Max(_quietUntil, recent[^1].Time - FreshSeconds);
        foreach (ImuSample sample in recent)
            Push(sample);
    }

    [MemberNotNull(nameof(_judge), nameof(_silence), nameof(_resampler))]
    private void Use(Classifier model)
    {
        double rateHz = model.Manifest.RateHz;
        _judge = new FallJudge(model, _thresholds);
        _judge.Asked += took => Asked?.Invoke(took);
        _silence = new SilenceRules(rateHz);
        _resampler = new Resampler(rateHz, Judge);
        _period = 1 / rateHz;
        _lastTime = null;
        _isSilent = false;
    }

    private void Judge(ImuSample even)
    {
        if (_judge.Push(even.Acceleration, even.Rotation))
            Report(even.Time + _period, _judge.Confidence);
        else if (_silence.IsWaiting && _silence.IsDownAfterwards(_judge.Recent))
            Report(even.Time + _period, RuleConfidence);
    }

    private void Report(double time, float confidence)
    {
        if (time < _quietUntil)
            return;

        _lastFall = time;
        _quietUntil = time + SameFallSeconds;
        _silence.Forget();
        Fall?.Invoke(new Detection(time, confidence));
    }

    private void Bridge(double gap, double until)
    {
        _resampler.Flush();
        if (_judge.Bridge(gap))
            Report(until, _judge.Confidence);
    }

    private void EndSilence(double gap)
    {
        BeginSilence();
        _isSilent = false;
        if (gap > SilenceRules.LongestJudgedSeconds)
            _silence.Forget();
    }

    /// <summary>Time stepped back, as where two recordings were joined.</summary>
    private void StartOver()
    {
        Flush();
        _judge.Restart();
        _silence.Forget();
        _isSilent = false;
        _quietUntil = double.NegativeInfinity;
    }
}
