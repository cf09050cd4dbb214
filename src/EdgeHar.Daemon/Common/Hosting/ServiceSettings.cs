using EdgeHar.Daemon.Common.Http;
using EdgeHar.Daemon.Common.Mqtt;
using EdgeHar.Runtime;
using EdgeHar.Runtime.Monitoring;

namespace EdgeHar.Daemon.Common.Hosting;

/// <summary>
/// Settings that a service is sure to start with. Everything that they name is tried first, and what fails gets its
/// fallback. Only a bad flag is refused, since whoever typed it is there to mend it.
/// </summary>
/// <param name="sources">Where the settings come from.</param>
/// <param name="isUnattended">Whether systemd gave the command line, so that a missing file is no typing error.</param>
/// <param name="log">Hears of each fallback and doubt.</param>
internal sealed class ServiceSettings(SettingsSources sources, bool isUnattended, ILogger log)
{
    private static readonly Fallback UsingCopy = Fallback.Ignore with { Outcome = "Its last copy is used." };

    /// <summary>The file may have given the page a token, and named a broker.</summary>
    private static readonly Fallback UsingDefaults = new(
        "The defaults are used, with the live page off.",
        settings => Fallback.PageOff.Apply(settings) with { AwaitsBroker = true });

    private string? _fileText;
    private SettingsText? _started;

    /// <summary>Also settles the id, and keeps a copy of the file. Call it before the state folder is taken.</summary>
    public Settings ForDevice(Fallbacks fallbacks)
    {
        SettingsDraft draft = GatherAndTry();
        TryModels(draft);
        Settings settings = WithAnId(draft);
        Conclude(draft, fallbacks);
        return settings;
    }

    /// <summary>A watcher has neither models nor an id.</summary>
    public Settings ForWatcher(Fallbacks fallbacks)
    {
        SettingsDraft draft = GatherAndTry();
        Conclude(draft, fallbacks);
        return draft.Settings;
    }

    /// <summary>The settings as they are written now, with nothing tried. The log names those that a reload does not apply.</summary>
    public Settings Reread()
    {
        Settings settings = Gather().Settings;
        if (_started is not null && (_started with { Text = _fileText! }).WaitingForRestart(_started).ToArray() is [_, ..] names)
            Warn($"A reload applies only model. These changed settings wait for a restart: {string.Join(", ", names)}.");
        return settings;
    }

    /// <summary>Returns whether <paramref name="use"/> worked.</summary>
    private static bool Try(SettingsDraft draft, string setting, Fallback fallback, Action use)
    {
        try
        {
            use();
            return true;
        }
        catch (Exception error) when (IsUnusable(error) && !draft.IsFlag(setting))
        {
            draft.FallBack(new SettingsFault(setting, error.Message, fallback));
            return false;
        }
    }

    private static bool IsUnusable(Exception error) =>
        error is SettingsException or ModelException || Files.IsFailure(error);

    private static void TryBrokerFiles(Settings settings)
    {
        if (settings.Broker is { } broker)
            BrokerOptions.For(settings, broker);
        else if (settings.EmbeddedBroker is not null)
            BrokerOptions.Password(settings);
    }

    /// <summary>One at a time, so that a bad model does not take a good one with it.</summary>
    private static void TryModels(SettingsDraft draft)
    {
        string[] usable = [];
        string[] untried = [.. draft.Settings.Models];
        while (untried is [var path, .. var rest])
        {
            var dropping = new Fallback(
                "The service runs without that model.",
                settings => settings with { Models = [.. usable, .. rest] });
            if (Try(draft, "model", dropping, () => ModelSet.Load([.. usable, path]).Dispose()))
                usable = [.. usable, path];
            untried = rest;
        }
    }

    private SettingsDraft GatherAndTry()
    {
        SettingsDraft draft = Gather();
        if (draft.Settings.HttpTokenFile is { } tokenFile)
            Try(draft, "http_token_file", Fallback.PageOff, () => PageToken.Read(tokenFile));
        Try(draft, "broker_password_file", Fallback.MqttOff, () => TryBrokerFiles(draft.Settings));
        TryStateFolder(draft);
        return draft;
    }

    private SettingsDraft Gather()
    {
        if (sources.File is not { } path)
            return sources.Gather([]);

        try
        {
            _fileText = SmallFile.Read("--config", path);
        }
        catch (SettingsException error) when (isUnattended || Path.Exists(path))
        {
            return GatherWithout(path, error.Message);
        }

        return sources.Gather(SettingsFile.Parse(path, _fileText, Warn));
    }

    private SettingsDraft GatherWithout(string path, string reason)
    {
        SettingsDraft bare = sources.Gather([]);
        string? copy = bare.Settings.StateDirectory is { } folder ? new SettingsCopy(folder, path).Load() : null;
        SettingsDraft draft = copy is null ? bare : sources.Gather(SettingsFile.Parse(path, copy, Warn));
        draft.FallBack(new SettingsFault(null, reason, copy is null ? UsingDefaults : UsingCopy));
        return draft;
    }

    /// <summary>Falls back to the usual folder, and then to a temporary one. If another edgehar holds the folder, this one exits.</summary>
    private void TryStateFolder(SettingsDraft draft)
    {
        while (draft.Settings.StateDirectory is { } folder)
        {
            if (StateDirectory.IsInUse(folder))
                StateDirectory.Check(folder);

            string? usual = sources.Defaults.StateDirectory;
            string? next = folder == usual ? null : usual;
            string outcome = next is null ? "Nothing is kept across a restart." : $"{next} is used.";
            var fallback = new Fallback(outcome, settings => settings with { StateDirectory = next });
            if (Try(draft, "state_dir", fallback, () => StateDirectory.Check(folder)))
                return;
        }
    }

    /// <summary>An id is stored even while <c>device_id</c> is set, for the day that it is not.</summary>
    private Settings WithAnId(SettingsDraft draft)
    {
        Settings settings = draft.Settings;
        if (settings.StateDirectory is not { } folder)
            return settings;

        bool isGiven = draft.IsGiven("device_id");
        ILogger listener = isGiven ? Serilog.Core.Logger.None : log;
        string id = new DeviceIdentity(folder, sources.Defaults.DeviceId, listener).Settle();
        return isGiven ? settings : settings with { DeviceId = id };
    }

    private void Conclude(SettingsDraft draft, Fallbacks fallbacks)
    {
        foreach (SettingsFault fault in draft.Faults)
        {
            log.Error("{Fallback}", fault.Report);
            fallbacks.Add(fault.Setting, fault.Report);
        }

        if (sources.File is not { } path || _fileText is null)
            return;

        _started = new SettingsText(path, _fileText);
        if ((draft.Settings.NotifyUrl ?? draft.Settings.NotifyWearerUrl) is not null && FileModes.IsReadableByAll(path))
            Warn($"Every account can read {path}, and notify_url is a secret. Close it with chmod o-r.");
        if (draft.Settings.StateDirectory is { } folder)
            new SettingsCopy(folder, path).Keep(_fileText);
    }

    private void Warn(string doubt) => log.Warning("{Doubt}", doubt);
}
