using System.Numerics;

namespace EdgeHar.Runtime.Windows;

/// <summary>The mean of each value and <c>reach</c> neighbours on either side. The end values repeat outwards.</summary>
internal static class RunningMean
{
    public static void Of(ReadOnlySpan<float> values, int reach, Span<float> means)
    {
        float sum = 0;
        for (int at = -reach; at <= reach; at++)
            sum += Clamped(values, at);

        for (int at = 0; at < values.Length; at++)
        {
            means[at] = sum / ((2 * reach) + 1);
            sum += Clamped(values, at + reach + 1) - Clamped(values, at - reach);
        }
    }

    public static void Of(ReadOnlySpan<Vector3> values, int reach, Span<Vector3> means)
    {
        Vector3 sum = default;
        for (int at = -reach; at <= reach; at++)
            sum += Clamped(values, at);

        for (int at = 0; at < values.Length; at++)
        {
            means[at] = sum / ((2 * reach) + 1);
            sum += Clamped(values, at + reach + 1) - Clamped(values, at - reach);
        }
    }

    private static T Clamped<T>(ReadOnlySpan<T> values, int at) => values[Math.Clamp(at, 0, values.Length - 1)];
}
