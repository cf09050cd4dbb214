namespace EdgeHar.Sensors;

/// <summary>
/// Time for a sampling thread, which also has to wait. This one is the system's; an emulated chip runs on a simulated
/// one.
/// </summary>
public class SensorClock : TimeProvider
{
    /// <summary>Monotonic seconds.</summary>
    public double Seconds => (double)GetTimestamp() / TimestampFrequency;

    /// <summary>Blocks the calling thread.</summary>
    public virtual void Sleep(TimeSpan duration) => ThreadSleep.For(duration);
}
