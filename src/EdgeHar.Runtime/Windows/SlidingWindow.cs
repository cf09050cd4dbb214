using System.Diagnostics;
using System.Numerics;

namespace EdgeHar.Runtime.Windows;

/// <summary>Gathers evenly spaced samples into a model's windows, and classifies them on request.</summary>
internal sealed class SlidingWindow(Classifier classifier)
{
    private readonly ImuChannels _channels = new(classifier.Manifest.Channels, classifier.Manifest.Window);
    private readonly float[] _input = new float[classifier.Manifest.Window * classifier.Manifest.Channels.Count];
    private readonly float[] _probabilities = new float[classifier.Manifest.Labels.Count];
    private int _count;

    public ImuWindow Readings { get; } = new(classifier.Manifest.Window);

    public bool NeedsUpright => _channels.NeedsUpright;

    /// <summary>How long the model took over the last window.</summary>
    public TimeSpan InferenceTime { get; private set; }

    /// <summary>Of the window that was classified last.</summary>
    public WindowAxes Axes { get; private set; }

    /// <summary>Returns true when this sample completes a window.</summary>
    public bool Push(Vector3 acceleration, Vector3 rotation)
    {
        if (_count == Readings.Length)
        {
            Readings.Shift(classifier.Manifest.Hop);
            _count -= classifier.Manifest.Hop;
        }

        Readings.Set(_count++, acceleration, rotation);
        return _count == Readings.Length;
    }

    /// <summary>Of the window that was classified last.</summary>
    public float Twist() => HipTwist.In(_channels.Packed, Axes.Vertical);

    public void Restart() => _count = 0;

    public ReadOnlySpan<float> Classify(Vector3? upright) => Classify(Readings, upright);

    /// <summary>Classifies a copy that was kept of earlier <see cref="Readings"/>.</summary>
    public ReadOnlySpan<float> Classify(ImuWindow readings, Vector3? upright)
    {
        Axes = _channels.Compute(readings, upright, _input);
        long start = Stopwatch.GetTimestamp();
        classifier.Classify(_input, _probabilities);
        InferenceTime = Stopwatch.GetElapsedTime(start);
        return _probabilities;
    }
}
