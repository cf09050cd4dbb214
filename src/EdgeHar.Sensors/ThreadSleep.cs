using System.Runtime.InteropServices;

namespace EdgeHar.Sensors;

/// <summary>
/// <see cref="Thread.Sleep(int)"/> counts whole milliseconds, and waits on a condition variable so that it can be
/// interrupted. For a thread that wakes 100 times a second, Linux's plain sleep is finer and cheaper.
/// </summary>
internal static partial class ThreadSleep
{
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
        bool isCutShort;
        do
        {
            Timespec wanted = left;
            isCutShort = nanosleep(wanted, out left) != 0 && Marshal.GetLastPInvokeError() == Interrupted;
        }
        while (isCutShort);
    }

    [LibraryImport("libc", SetLastError = true)]
    private static partial int nanosleep(in Timespec duration, out Timespec left);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Timespec(nint Seconds, nint Nanoseconds);
}
