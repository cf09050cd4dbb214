using System.Text.RegularExpressions;
using EdgeHar.Daemon.Common.Platform;

namespace EdgeHar.Daemon.Commands.Control;

/// <summary>The service that a command looks after from outside: its settings, its state folder and any systemd unit.</summary>
internal sealed partial class ManagedService
{
    private readonly SettingsSources _sources;

    /// <param name="sources">Their file says which service is meant. The package's own get their units' defaults.</param>
    public ManagedService(SettingsSources sources)
    {
        string? file = sources.File is { } given ? Path.GetFullPath(given) : null;
        string? wearer = WearersFile().Match(file ?? "") is { Success: true } match ? match.Groups[1].Value : null;
        IsPackaged = wearer is not null || file == SettingsSources.SystemFile;
        if (IsPackaged && Directory.Exists("/run/systemd/system"))
            Unit = wearer is null ? "edgehar.service" : $"edgehar@{wearer}.service";

        Settings defaults = wearer is null
            ? sources.Defaults with { StateDirectory = (IsPackaged ? StateDirectory.OfInstalledService : null) ?? StateDirectory.Default }
            : sources.Defaults with { StateDirectory = $"/var/lib/edgehar-wearers/{wearer}", Source = SourceKind.Stream };
        Dictionary<string, string> variables = new(sources.Environment);
        if (Unit is not null)
            variables.TryAdd("CREDENTIALS_DIRECTORY", $"/run/credentials/{Unit}");
        _sources = sources with { File = file, Defaults = defaults, Environment = variables };
    }

    public string? File => _sources.File;

    /// <summary>Whether the Debian package's account runs it.</summary>
    public bool IsPackaged { get; }

    /// <summary>Null where systemd does not run it.</summary>
    public string? Unit { get; }

    public ServiceFileWriter Writer => new(IsPackaged);

    public string Folder => _sources.Gather(Text?.Assignments ?? []).Settings.StateDirectory ?? _sources.Defaults.StateDirectory!;

    /// <summary>Null if there is no settings file.</summary>
    public SettingsText? Text => Path.Exists(File) ? SettingsText.Read(File) : null;

    /// <summary>The file as the service read it at its last start, if that is known.</summary>
    public SettingsText? StartedText =>
        File is not null && new SettingsCopy(Folder, File).Load() is { } text ? new SettingsText(File, text) : null;

    /// <summary>With the id that the service has settled on as the default.</summary>
    public SettingsSources Sources => DeviceIdentity.WithStoredId(_sources, Folder);

    /// <summary>As <c>run</c> has them, which settles the id itself.</summary>
    public SettingsSources SourcesOfService => _sources;

    /// <summary>A bad disk may take no lock, so systemd is asked first.</summary>
    public bool IsRunning => (Unit is not null && Programs.TryRun("systemctl", "is-active", Unit) is not null) || IsFolderInUse;

    public bool IsFolderInUse => Directory.Exists(Folder) && StateDirectory.IsInUse(Folder);

    public string StartCommand => Unit is null ? $"edgehar run{(File is null ? "" : $" --config {File}")}" : $"sudo systemctl start {Unit}";

    public static string[] OtherWearersFiles() => Directory.GetFiles(Path.GetDirectoryName(SettingsSources.SystemFile)!, "wearer-*.conf");

    /// <summary>What the service would make of this text. A bad line gets its fallback.</summary>
    public Settings SettingsOf(SettingsText? text) => Sources.Gather(text?.Assignments ?? []).Settings;

    /// <summary>Refuses a caller who could not use the service's files, and a file that is not there.</summary>
    public ManagedService Checked(bool mayBeNew = false)
    {
        if (IsPackaged && !Environment.IsPrivilegedProcess)
            throw new SettingsException("The service's files are closed to other accounts. Run this with sudo.");
        if (mayBeNew && File is null)
            throw new SettingsException($"There is no {SettingsSources.SystemFile}. Install the package, or name a file with --config.");
        if (!mayBeNew && File is not null)
            SettingsText.Read(File);
        return this;
    }

    /// <summary>Does the work with the unit stopped, and starts it again whatever happens.</summary>
    public void WhileStopped(Action work)
    {
        try
        {
            Systemctl("stop");
            work();
        }
        finally
        {
            Systemctl("start");
        }
    }

    public void Systemctl(string verb)
    {
        if (Unit is not null)
            Programs.Run("systemctl", verb, Unit);
    }

    /// <summary>The zone is the whole machine's, so it is changed only for a unit. Returns null, or what is left to do.</summary>
    public string? TrySetTimeZone(string zone)
    {
        if (zone == TimeZoneInfo.Local.Id)
            return null;
        if (Unit is null || Programs.TryRun("timedatectl", "set-timezone", "--", zone) is null)
            return $"The time zone is still {TimeZoneInfo.Local.Id}. Run sudo timedatectl set-timezone {zone}, and restart edgehar.";

        TimeZoneInfo.ClearCachedData();
        return null;
    }

    [GeneratedRegex(@"\A/etc/edgehar/wearer-([A-Za-z0-9_-]+)\.conf\z")]
    private static partial Regex WearersFile();
}
