using System.Diagnostics;
using System.Numerics;

namespace EdgeHar.Runtime.Windows;

/// <summary>Gathers evenly spaced samples into a model's windows, and classifies them on request.</summary>
internal sealed class SlidingWindow(Classifier classifier)
{
    private readonly ImuChannels _channels = new(classifier.Manifest.Channels);
    private readonly Vector3[] _acceleration = new Vector3[classifier.Manifest.Window];
    private readonly Vector3[] _rotation = new Vector3[classifier.Manifest.Window];
    private readonly float[] _window = new float[classifier.Manifest.Window * classifier.Manifest.Channels.Count];
    private readonly float[] _probabilities = new float[classifier.Manifest.Labels.Count];
    private int _count;

    public ReadOnlySpan<Vector3> Acceleration => _acceleration;

    public ReadOnlyMemory<float> Probabilities => _probabilities;

    public bool NeedsUpright => _channels.NeedsUpright;

    /// <summary>How long the model took over the last window.</summary>
    public TimeSpan InferenceTime { get; private set; }

    /// <summary>Returns true when this sample completes a window.</summary>
    public bool Push(Vector3 acceleration, Vector3 rotation)
    {
        if (_count == _acceleration.Length)
        {
            int hop = classifier.Manifest.Hop;
            _acceleration.AsSpan(hop).CopyTo(_acceleration);
            _rotation.AsSpan(hop).CopyTo(_rotation);
            _count -= hop;
        }

        (_acceleration[_count], _rotation[_count]) = (acceleration, rotation);
        return ++_count == _acceleration.Length;
    }

    public void Restart() => _count = 0;

    public ReadOnlySpan<float> Classify(Vector3? upright)
    {
        _channels.Compute(_acceleration, _rotation, upright, _window);
        long start = Stopwatch.GetTimestamp();
        classifier.Classify(_window, _probabilities);
        InferenceTime = Stopwatch.GetElapsedTime(start);
        return _probabilities;
    }
}
