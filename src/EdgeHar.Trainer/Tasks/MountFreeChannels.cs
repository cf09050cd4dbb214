using EdgeHar.Runtime.Windows;

namespace EdgeHar.Trainer.Tasks;

/// <summary>Groups of channels that are the same however the sensor is mounted.</summary>
internal static class MountFreeChannels
{
    /// <summary>What tells sitting, standing and lying apart.</summary>
    public static IReadOnlyList<string> Posture { get; } = [ImuChannels.Tilt, ImuChannels.Twist];

    public static IReadOnlyList<string> Gait { get; } = ["a_vertical", "a_along", "a_across"];

    public static IReadOnlyList<string> Turning { get; } = ["g_vertical", "g_along", "g_across", "g_level"];

    /// <summary>
    /// Measured along the steps' own direction. Unlike the axis with the most motion, that holds in a pocket too.
    /// </summary>
    public static IReadOnlyList<string> Steps { get; } =
        ["a_vertical", "a_forward", "a_side", "g_vertical", "g_forward", "g_side", "g_level"];
}
