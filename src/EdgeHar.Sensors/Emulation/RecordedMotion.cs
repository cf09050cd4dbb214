using EdgeHar.Runtime.Falls;
using EdgeHar.Runtime.Signal;

namespace EdgeHar.Sensors.Emulation;

/// <summary>
/// Plays a recording from the first time it is asked about. A gap in it becomes a silence of the same length, but of
/// at most seven seconds, which is also what a step back in time becomes.
/// </summary>
public sealed class RecordedMotion(IEnumerable<ImuSample> samples) : IMotion, IDisposable
{
    /// <summary>Too long to be judged, so that the join between two recordings never looks like a fall.</summary>
    private const double LongestSilence = SilenceRules.LongestJudgedSeconds + 1;

    private readonly IEnumerator<ImuSample> _samples = samples.GetEnumerator();
    private ImuSample? _from;
    private ImuSample? _to;
    private double _shift;
    private volatile bool _finished;

    /// <summary>Whether the last sample has been played.</summary>
    public bool IsFinished => _finished;

    /// <inheritdoc/>
    public ImuSample? At(double time)
    {
        while (_to is null || _to.Value.Time <= time)
        {
            if (_finished || !_samples.MoveNext())
            {
                _finished = true;
                return null;
            }

            Advance(_samples.Current, time);
        }

        return _from is { } from ? ImuSample.Between(from, _to.Value, time) : null;
    }

    /// <inheritdoc/>
    public void Dispose() => _samples.Dispose();

    private void Advance(ImuSample next, double now)
    {
        double? step = next.Time + _shift - _to?.Time;
        if (step is null)
            _shift = now - next.Time;
        else if (step is < 0 or > LongestSilence)
            _shift += LongestSilence - step.Value;

        _from = step is >= 0 and <= Resampler.MaxGap ? _to : null;
        _to = next with { Time = next.Time + _shift };
    }
}
