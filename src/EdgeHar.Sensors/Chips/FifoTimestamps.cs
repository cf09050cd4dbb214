using EdgeHar.Runtime.Signal;

namespace EdgeHar.Sensors.Chips;

/// <summary>
/// Gives FIFO frames their times. They are evenly spaced, but on the chip's own clock, which may be several percent
/// off. A second-order loop follows that clock without letting the jitter of each poll into the spacing.
/// </summary>
internal sealed class FifoTimestamps(double nominalHz)
{
    private const double PhaseGain = 0.15;
    private const double PeriodGain = 0.008;

    private double _period = 1 / nominalHz;
    private double _spacing;
    private double _last;
    private bool _lossSuspected;

    /// <summary>The FIFO was emptied at <paramref name="now"/>.</summary>
    public void Restart(double now)
    {
        _last = Math.Max(_last, now);
        _lossSuspected = false;
    }

    /// <summary>Frames may have left the FIFO without being given a time.</summary>
    public void SuspectLoss() => _lossSuspected = true;

    /// <summary>The FIFO holds this many frames at <paramref name="now"/>.</summary>
    public void Expect(int frames, double now)
    {
        // On average the newest frame is half a period old.
        double newest = now - (_period / 2);
        double lateness = newest - (_last + (frames * _period));
        if (_lossSuspected)
            SkipLostFrames(lateness);
        else if (frames > 0)
            Follow(frames, lateness);
    }

    /// <summary>The time of the next frame.</summary>
    public double Next()
    {
        _last += _spacing;
        return _last;
    }

    /// <summary>The chip does not say how many were lost, but they account for the time that is missing.</summary>
    private void SkipLostFrames(double lateness)
    {
        double lost = Math.Max(0, Math.Round(lateness / _period));
        _last += lost * _period;
        _spacing = _period;
        _lossSuspected = false;
    }

    private void Follow(int frames, double lateness)
    {
        // The chip paused: leave a gap.
        if (lateness > Resampler.MaxGap)
        {
            _last += lateness;
            _spacing = _period;
            return;
        }

        double span = frames * _period;
        double correction = Math.Clamp(PhaseGain * lateness, -span / 2, span / 2);
        _spacing = (span + correction) / frames;

        double period = _period + (PeriodGain * lateness / frames);
        _period = Math.Clamp(period, 0.8 / nominalHz, 1.2 / nominalHz);
    }
}
