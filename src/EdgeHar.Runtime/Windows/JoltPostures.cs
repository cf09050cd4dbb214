using System.Numerics;
using EdgeHar.Runtime.Signal;

namespace EdgeHar.Runtime.Windows;

/// <summary>
/// The mean readings before and after a fall model's jolt, in g. In a window of 6 s, <paramref name="Before"/> is from
/// 3 to 1.5 s before the jolt, and <paramref name="After"/> from 1 to 2 s after it.
/// </summary>
internal readonly record struct JoltPostures(Vector3 Before, Vector3 After)
{
    public float TurnDegrees => Vectors.Degrees(Before, After);

    /// <summary>Takes a window whose gaps are filled.</summary>
    public static JoltPostures In(ImuWindow window)
    {
        int sixth = window.Length / 6;
        Vector3 before = Mean(window, sixth, Math.Max(1, window.Length / 4));
        Vector3 after = Mean(window, window.Length - Math.Max(1, sixth), Math.Max(1, sixth));
        return new JoltPostures(before, after);
    }

    /// <summary>Filled-in readings count only where there are no others.</summary>
    private static Vector3 Mean(ImuWindow window, int start, int length)
    {
        Vector3 sum = default;
        int measured = 0;
        for (int at = start; at < start + length; at++)
        {
            if (window.Missing[at])
                continue;
            sum += window.Acceleration[at];
            measured++;
        }

        return measured > 0 ? sum / measured : Vectors.Mean(window.Acceleration.AsSpan(start, length));
    }
}
