using System.Runtime.InteropServices;
using EdgeHar.Daemon.Common.Platform;

namespace EdgeHar.Daemon.Commands.Doctor;

/// <summary>The doctor's look at the operating system and the power supply.</summary>
internal static class SystemChecks
{
    private const string PowerAdvice = "Use a stronger supply or a shorter cable.";
    private const string ZoneAdvice = "Notices and the hours of sleep go by it. Set the wearer's with: sudo edgehar setup";
    private const string TuneAdvice = "To mend that, run: sudo edgehar setup";

    public static IEnumerable<Finding> Run(Architecture architecture, string root = "/")
    {
        const string TooNarrow =
            "This is a 32-bit OS, where .NET has no vector instructions. Install the 64-bit Raspberry Pi OS.";
        yield return architecture is Architecture.Arm64 or Architecture.X64
            ? Finding.Ok("system", $"64-bit, {architecture}.")
            : Finding.Problem("system", TooNarrow);

        string throttling = Board.Throttling(root) ?? "";
        if (throttling.Contains(Board.UnderVoltage, StringComparison.Ordinal))
            yield return Finding.Warning("power", $"The Pi reports {throttling}. {PowerAdvice}");

        foreach (string link in PowerSavingWifi(root))
            yield return Finding.Warning("wifi", $"{link} saves power, so phones may not reach this machine. {TuneAdvice}");
        if (IsJournalInMemory(root))
            yield return Finding.Warning("journal", $"The log is kept only in memory, so a power cut erases it. {TuneAdvice}");
    }

    public static Finding Zone(TimeZoneInfo zone) => zone.Id switch
    {
        "UTC" or "Etc/UTC" => Finding.Warning("zone", $"The time zone is UTC, so it has probably never been set. {ZoneAdvice}"),
        "Europe/London" => Finding.Warning("zone", $"The time zone is London's, as on any new Pi, and may be wrong. {ZoneAdvice}"),
        var chosen => Finding.Ok("zone", $"The time zone is {chosen}."),
    };

    /// <summary>Only the driver knows, and iw asks it.</summary>
    public static IEnumerable<string> PowerSavingWifi(string root = "/") => FoldersIn(root, "sys/class/net")
        .Where(link => Directory.Exists(Path.Combine(link.FullName, "wireless")))
        .Select(link => link.Name)
        .Where(link => Programs.TryRun(Path.Combine(root, "usr/sbin/iw"), "dev", link, "get", "power_save")?.Trim() == "Power save: on");

    /// <summary>journald's settings are spread over several files, and the last that names a storage wins.</summary>
    public static bool IsJournalInMemory(string root = "/")
    {
        string analyze = Path.Combine(root, "usr/bin/systemd-analyze");
        bool hasJournal = Directory.Exists(Path.Combine(root, "run/systemd/journal"));
        if (!hasJournal || Programs.TryRun(analyze, "cat-config", "systemd/journald.conf") is not { } text)
            return false;

        return new SettingsText("journald.conf", text)["storage"] switch
        {
            "persistent" => false,
            "volatile" or "none" => true,
            _ => !Directory.Exists(Path.Combine(root, "var/log/journal")),
        };
    }

    private static DirectoryInfo[] FoldersIn(string root, string path)
    {
        DirectoryInfo[] folders = [];
        Files.Try(() => folders = new DirectoryInfo(Path.Combine(root, path)).GetDirectories());
        return folders;
    }
}
