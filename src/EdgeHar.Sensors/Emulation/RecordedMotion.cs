using EdgeHar.Sensors.Signal;

namespace EdgeHar.Sensors.Emulation;

/// <summary>Plays a recording from the first time it is asked about. A gap in it, however long, becomes a short silence.</summary>
public sealed class RecordedMotion(IEnumerable<ImuSample> samples) : IMotion, IDisposable
{
    private const double Silence = 0.6;

    private readonly IEnumerator<ImuSample> _samples = samples.GetEnumerator();
    private ImuSample? _from, _to;
    private double _shift;
    private volatile bool _finished;

    /// <summary>Whether the last sample has been played.</summary>
    public bool IsFinished => _finished;

    /// <inheritdoc/>
    public ImuSample? At(double time)
    {
        while (_to is null || _to.Value.Time <= time)
        {
            if (_finished || (_finished = !_samples.MoveNext()))
                return null;

            ImuSample next = _samples.Current;
            bool continues = next.Time + _shift - _to?.Time is >= 0 and <= Resampler.MaxGap;
            if (!continues)
                _shift = (_to?.Time + Silence ?? time) - next.Time;
            (_from, _to) = (continues ? _to : null, next with { Time = next.Time + _shift });
        }

        return _from is { } from ? ImuSample.Between(from, _to.Value, time) : null;
    }

    /// <inheritdoc/>
    public void Dispose() => _samples.Dispose();
}
