using System.Runtime.InteropServices;

namespace EdgeHar.Sensors;

/// <summary>
/// <see cref="Thread.Sleep(int)"/> counts whole milliseconds, and waits on a condition variable so that it can be
/// interrupted. For a thread that wakes 100 times a second, Linux's plain sleep is finer and cheaper.
/// </summary>
internal static partial class ThreadSleep
{
    private const int MonotonicClock = 1;
    private const int Interrupted = 4; // EINTR

    public static void For(TimeSpan duration)
    {
        if (!OperatingSystem.IsLinux() || duration <= TimeSpan.Zero)
        {
            Thread.Sleep((int)Math.Ceiling(duration.TotalMilliseconds));
            return;
        }

        (long seconds, long ticks) = Math.DivRem(duration.Ticks, TimeSpan.TicksPerSecond);
        var left = new Timespec((nint)seconds, (nint)(ticks * TimeSpan.NanosecondsPerTick));
        int error;
        do
        {
            Timespec wanted = left;
            error = clock_nanosleep(MonotonicClock, flags: 0, wanted, out left);
        }
        while (error == Interrupted);
    }

    [LibraryImport("libc")]
    private static partial int clock_nanosleep(int clock, int flags, in Timespec duration, out Timespec left);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Timespec(nint Seconds, nint Nanoseconds);
}
