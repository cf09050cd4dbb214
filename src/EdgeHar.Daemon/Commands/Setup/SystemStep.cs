using EdgeHar.Daemon.Commands.Control;
using EdgeHar.Daemon.Commands.Doctor;
using EdgeHar.Daemon.Common.Platform;

namespace EdgeHar.Daemon.Commands.Setup;

/// <summary>The machine's own settings: its time zone, Wi-Fi and journal. They are changed only for the package's service.</summary>
internal sealed class SystemStep(ManagedService service, SetupOptions options, Prompts prompts)
{
    private const string FileName = "90-edgehar.conf";

    private string _zone = TimeZoneInfo.Local.Id;
    private bool _tunes;

    public static string? RefuseZone(string name) => TimeZoneInfo.TryFindSystemTimeZoneById(name, out TimeZoneInfo? zone) && zone.Id == name
        ? null
        : "That is no time zone that this machine knows. Give one such as Europe/Paris; timedatectl list-timezones names them all.";

    public void AskForZone()
    {
        string now = _zone;
        _zone = options.TimeZone ?? prompts.Ask("Which time zone do they live in?", now, name => name == now ? null : RefuseZone(name));
    }

    public void AskToTune()
    {
        const string Question = "Keep the log across power cuts, and turn Wi-Fi power saving off? That costs some battery.";
        bool isNeeded = service.Unit is not null && (SystemChecks.IsJournalInMemory() || SystemChecks.PowerSavingWifi().Any());
        _tunes = isNeeded && (options.TunesSystem ?? prompts.Consents(Question));
    }

    /// <summary>Returns whether the time zone is now the wearer's.</summary>
    public bool Apply()
    {
        if (_tunes && Files.Try(Tune) is { } fault)
            prompts.Say(Finding.Warning("system", fault.Message));
        if (service.TrySetTimeZone(_zone) is not { } advice)
            return true;

        prompts.Say(Finding.Problem("zone", advice));
        return false;
    }

    private static void Tune()
    {
        if (SystemChecks.IsJournalInMemory())
        {
            WriteDropIn("/etc/systemd/journald.conf.d", "[Journal]\nStorage=persistent\n");
            Programs.Run("systemctl", "restart", "systemd-journald");
            Programs.Run("journalctl", "--flush");
        }

        foreach (string link in SystemChecks.PowerSavingWifi())
        {
            // For NetworkManager, 2 means off.
            WriteDropIn("/etc/NetworkManager/conf.d", "[connection]\nwifi.powersave = 2\n");
            Programs.Run("/usr/sbin/iw", "dev", link, "set", "power_save", "off");
        }
    }

    private static void WriteDropIn(string folder, string text) =>
        File.WriteAllText(Path.Combine(Directory.CreateDirectory(folder).FullName, FileName), $"# Written by edgehar setup.\n{text}");
}
