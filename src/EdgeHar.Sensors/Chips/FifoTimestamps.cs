namespace EdgeHar.Sensors.Chips;

/// <summary>
/// Gives FIFO frames their times. They are evenly spaced, but on the chip's own clock, which may be several percent off.
/// A second-order loop follows that clock without letting the jitter of each poll into the spacing.
/// </summary>
internal sealed class FifoTimestamps(double nominalHz)
{
    private const double PhaseGain = 0.15, PeriodGain = 0.008;

    private double _period = 1 / nominalHz;
    private double _last;

    public void Restart(double now) => _last = Math.Max(_last, now);

    /// <summary>Stamps <paramref name="frames"/> frames that were all that the FIFO held at <paramref name="now"/>.</summary>
    public (double First, double Period) Stamp(int frames, double now)
    {
        if (frames == 0)
            return default;

        // On average the newest frame is half a period old.
        double span = frames * _period, error = now - (_period / 2) - (_last + span);
        if (error > Signal.Resampler.MaxGap)
            (_last, error) = (_last + error, 0); // The chip paused: leave a gap.

        double spacing = (span + Math.Clamp(PhaseGain * error, -span / 2, span / 2)) / frames, first = _last + spacing;
        _period = Math.Clamp(_period + (PeriodGain * error / frames), 0.8 / nominalHz, 1.2 / nominalHz);
        _last += frames * spacing;
        return (first, spacing);
    }
}
