using System.Diagnostics;

namespace EdgeHar.Sensors.Emulation;

/// <summary>
/// Time that passes only while the sampling thread sleeps, so an emulated chip loses nothing however busy the machine
/// is. It keeps to <paramref name="speed"/> times real time where it can. The calendar time stays the system's.
/// </summary>
public sealed class SimulatedClock(double speed = double.PositiveInfinity) : SensorClock
{
    private static readonly TimeSpan MostCatchingUp = TimeSpan.FromMilliseconds(250);

    private readonly long _start = Stopwatch.GetTimestamp();
    private TimeSpan _due;
    private long _ticks;

    /// <inheritdoc/>
    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    /// <inheritdoc/>
    public override long GetTimestamp() => Volatile.Read(ref _ticks);

    /// <inheritdoc/>
    public override void Sleep(TimeSpan duration)
    {
        _due += duration / speed;
        TimeSpan ahead = _due - Stopwatch.GetElapsedTime(_start);
        if (ahead.TotalMilliseconds >= 1)
            ThreadSleep.For(ahead);
        else if (-ahead > MostCatchingUp)
            _due -= ahead + MostCatchingUp;
        Interlocked.Add(ref _ticks, duration.Ticks);
    }
}
