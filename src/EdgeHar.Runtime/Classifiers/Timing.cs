using System.Diagnostics;

namespace EdgeHar.Runtime;

/// <summary>Microseconds from a window going in to its probabilities coming out.</summary>
internal readonly record struct Timing(double P50, double P99, double Max, long AllocatedBytesPerWindow)
{
    public static Timing Measure(Classifier classifier, int windows)
    {
        var timer = new WindowTimer(classifier, windows);
        timer.RunUntil(windows);
        return Of(timer);
    }

    public static Timing Of(WindowTimer timer)
    {
        double[] times = [.. timer.Times];
        Array.Sort(times);
        long allocated = timer.AllocatedBytes / times.Length;
        return new Timing(Percentile(times, 0.5), Percentile(times, 0.99), times[^1], allocated);
    }

    public static double Microseconds(long stopwatchTicks) => stopwatchTicks * 1e6 / Stopwatch.Frequency;

    /// <summary>By nearest rank.</summary>
    public static double Percentile(ReadOnlySpan<double> sorted, double share)
    {
        if (sorted.IsEmpty)
            return 0;

        int rank = (int)Math.Ceiling(share * sorted.Length);
        return sorted[rank - 1];
    }
}
