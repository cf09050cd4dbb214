using System.Globalization;

namespace EdgeHar.Daemon;

/// <summary>What Linux says about the board. Each answer is null where the board does not report it.</summary>
internal static class Board
{
    /// <summary>A Pi has no clock battery: until systemd-timesyncd has synchronised, its times may be days old.</summary>
    public static bool? IsClockSynchronised() => Directory.Exists("/run/systemd/timesync") ? File.Exists("/run/systemd/timesync/synchronized") : null;

    public static double? TemperatureCelsius(string root = "/") =>
        int.TryParse(Read(root, "sys/class/thermal/thermal_zone0/temp"), CultureInfo.InvariantCulture, out int thousandths) ? thousandths / 1000.0 : null;

    /// <summary>The Pi firmware's flags: bits 0 to 3 hold now, and 16 to 19 have held since boot.</summary>
    public static string? Throttling(string root = "/")
    {
        if (!int.TryParse(Read(root, "sys/devices/platform/soc/soc:firmware/get_throttled"), NumberStyles.HexNumber, CultureInfo.InvariantCulture, out int flags))
            return null;
        string[] causes = ["under-voltage", "frequency capped", "throttled", "soft temperature limit"];
        return flags == 0 ? "none" : string.Join(", ", causes.Index().Where(cause => ((flags | (flags >> 16)) & (1 << cause.Index)) != 0)
            .Select(cause => (flags & (1 << cause.Index)) != 0 ? cause.Item : $"{cause.Item} earlier"));
    }

    public static string? Read(string root, string path) => ReadBytes(root, path) is { } bytes ? System.Text.Encoding.ASCII.GetString(bytes).Trim() : null;

    public static byte[]? ReadBytes(string root, string path)
    {
        try
        {
            // Files in /sys claim a length that they do not have.
            using FileStream file = File.OpenRead(Path.Combine(root, path));
            byte[] bytes = new byte[256];
            return bytes[..file.Read(bytes)];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
