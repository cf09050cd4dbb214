using System.Numerics;
using System.Numerics.Tensors;
using EdgeHar.Runtime.Models;
using EdgeHar.Runtime.Signal;
using EdgeHar.Runtime.Windows;

namespace EdgeHar.Runtime.Falls;

/// <summary>
/// Asks a fall model about the windows that pass the gate, and weighs its answers. It says so for as long as a fall is
/// in view; telling one fall from the next is left to its caller.
/// </summary>
internal sealed class FallJudge
{
    /// <summary>Windows averaged into a decision, so that no single one raises or hides a fall.</summary>
    private const int Votes = 3;

    /// <summary>A longer gap is shortened to this share of a window, so that one window shows both its sides.</summary>
    private const double LongestGapShare = 0.4;

    private readonly ModelManifest _manifest;
    private readonly FallThresholds _thresholds;
    private readonly SlidingWindow _window;
    private readonly Doubt _doubt;
    private readonly Restlessness _restlessness;
    private readonly int _fallLabel;
    private readonly float[] _votes = new float[Votes];

    /// <summary>True from a sure fall until the confidence has ebbed, which on its way down is no new doubt.</summary>
    private bool _isEbbing;

    public FallJudge(Classifier classifier, FallThresholds thresholds)
    {
        _manifest = classifier.Manifest;
        _fallLabel = _manifest.Labels.ToList().IndexOf(ModelManifest.FallLabel);
        if (_fallLabel < 0)
            throw new ModelException($"The model has no label '{ModelManifest.FallLabel}'. Give a fall model.");

        _thresholds = thresholds;
        _window = new SlidingWindow(classifier);
        _doubt = new Doubt(_manifest.RateHz);
        _restlessness = new Restlessness(_manifest.RateHz);
        Restart();
    }

    /// <summary>The model was asked, and took this long.</summary>
    public event Action<TimeSpan>? Asked;

    /// <summary>
    /// The probability of a fall, averaged over the last few windows, or that of a doubt just settled.
    /// </summary>
    public float Confidence { get; private set; }

    /// <summary>The accelerometer's readings since the last gap, as far as the window holds them.</summary>
    public ReadOnlySpan<Vector3> Recent => _window.Readings.Before(_window.Count, most: _manifest.Window);

    private Range ImpactZone => FallGate.ImpactZone(_manifest.Window);

    public bool Push(Vector3 acceleration, Vector3 rotation) => Advance(acceleration, rotation, missing: false);

    public void Restart()
    {
        _window.Restart();
        _doubt.Drop();
        _restlessness.Restart();
        _isEbbing = false;
        Array.Clear(_votes);

        // What came before counts as a gap, which carries an impact in the very first samples through the zone.
        int hops = (ImpactZone.End.Value + _manifest.Hop - 1) / _manifest.Hop;
        int leadIn = Math.Min(hops * _manifest.Hop, _manifest.Window - 1);
        for (int sample = 0; sample < leadIn; sample++)
            _window.Push(default, default, missing: true);
    }

    /// <summary>
    /// Notes that the next sample comes this long after the last. Returns true if that settles a fall.
    /// </summary>
    public bool Bridge(double seconds)
    {
        int missing = (int)Math.Round(seconds * _manifest.RateHz) - 1;
        return Skip(Math.Min(missing, (int)(LongestGapShare * _manifest.Window)));
    }

    /// <summary>Judges what has been seen as if nothing more will come, and returns true if it was a fall.</summary>
    public bool Conclude() => Skip(_manifest.Window - ImpactZone.Start.Value) || SettleDoubt();

    /// <summary>Waits no longer, and returns true if an open doubt was a fall.</summary>
    public bool SettleDoubt()
    {
        bool fell = _doubt.Settle(Recent);
        if (fell)
            Confidence = _doubt.Confidence;
        return fell;
    }

    private bool Skip(int samples)
    {
        for (int sample = 0; sample < samples; sample++)
        {
            if (Advance(default, default, missing: true))
                return true;
        }

        return false;
    }

    private bool Advance(Vector3 acceleration, Vector3 rotation, bool missing)
    {
        if (!missing)
            _restlessness.Push(acceleration);
        if (_window.Push(acceleration, rotation, missing) && Vote())
            return true;

        // The wait counts real samples only: it is there to see the wearer.
        return !missing && _doubt.IsDue() && SettleDoubt();
    }

    private bool Vote()
    {
        _votes.AsSpan(1).CopyTo(_votes);
        _votes[^1] = FallGate.Admits(_window.Readings) ? Ask() : 0;
        Confidence = TensorPrimitives.Average<float>(_votes);

        FallThresholds thresholds = _restlessness.WasHandled ? _thresholds.AfterHandling : _thresholds;
        bool sure = Confidence > thresholds.Sure;
        bool doubtful = Confidence > thresholds.Doubtful;
        _isEbbing = sure || (_isEbbing && doubtful);
        if (sure)
            _doubt.Drop();
        else if (doubtful && !_isEbbing)
            _doubt.Raise(FirstPosture(), Confidence);
        return sure;
    }

    private float Ask()
    {
        float probability = _window.Classify(upright: null)[_fallLabel];
        Asked?.Invoke(_window.InferenceTime);
        return probability;
    }

    private Vector3 FirstPosture()
    {
        _window.Readings.FillGaps();
        return Vectors.Mean(_window.Readings.Acceleration.AsSpan(0, Math.Max(1, _manifest.Window / 6)));
    }
}
