using System.IO.Compression;
using EdgeHar.Daemon.Commands.Control;
using static EdgeHar.Daemon.Commands.Backup.BackupManifest;

namespace EdgeHar.Daemon.Commands.Backup;

/// <summary>Puts a backup's files where this machine's service looks for them. Those that settings name go beside the settings.</summary>
internal sealed class BackupRestorer(ManagedService service, BackupArchive backup)
{
    /// <summary>A service that was installed for the restore has a history too, but a short one.</summary>
    private static readonly TimeSpan NewFor = TimeSpan.FromDays(1);

    private readonly string _stateFolder = service.Folder;
    private readonly string _settingsFolder = Path.GetDirectoryName(service.File)!;

    /// <summary>Returns what a restore would replace that somebody may miss, or null on a new card.</summary>
    public string? WhatWouldBeLost()
    {
        if (!service.SettingsOf(service.Text).TellsNobody)
            return $"the settings in {service.File}";
        if (new FileInfo(StateDirectory.Unlocked(_stateFolder).History) is { Exists: true } history && IsOld(history))
            return $"the history in {_stateFolder}";
        return backup.FilesIn(FilesFolder).Select(file => Path.Combine(_settingsFolder, file.Path)).FirstOrDefault(Path.Exists);

        static bool IsOld(FileInfo file) => DateTime.UtcNow - file.CreationTimeUtc > NewFor;
    }

    public void Restore(TextWriter log)
    {
        SettingsText settings = AdaptedSettings();
        if (Files.FreeBytes(_stateFolder) < backup.Bytes + Files.BytesForAlerts)
            throw new IOException($"The backup needs {(backup.Bytes >> 20) + 9} MB, and {_stateFolder} has less. Nothing was changed.");

        service.WhileStopped(() =>
        {
            if (service.IsFolderInUse)
                throw new SettingsException($"An edgehar is using {_stateFolder}. Stop it, and run this again.");

            RestoreState();
            foreach ((string name, ZipArchiveEntry entry) in backup.FilesIn(FilesFolder))
                service.Writer.Write(Path.Combine(_settingsFolder, name), file => Copy(entry, file));
            service.Writer.Write(settings.Path, settings.Text);
            if (service.TrySetTimeZone(backup.Manifest.TimeZone) is { } advice)
                log.WriteLine($"warning: {advice}");
        });
    }

    private static void Copy(ZipArchiveEntry entry, Stream target)
    {
        using Stream content = entry.Open();
        content.CopyTo(target);
    }

    /// <summary>The id is written out, since one that the service made itself would be made anew for another board.</summary>
    private SettingsText AdaptedSettings()
    {
        SettingsText text = new SettingsText(service.File!, backup.SettingsText).With("device_id", backup.Manifest.DeviceId);
        foreach ((string setting, string[] names) in backup.Manifest.Files)
            text = text.With(setting, string.Join(", ", names.Select(name => Path.Combine(_settingsFolder, name))));

        bool isUsualFolder = text["state_dir"] is null && _stateFolder == service.Sources.Defaults.StateDirectory;
        return isUsualFolder ? text : text.With("state_dir", Path.GetFullPath(_stateFolder));
    }

    private void RestoreState()
    {
        FileModes.CloseNewFiles();
        var state = StateDirectory.Unlocked(Directory.CreateDirectory(_stateFolder).FullName);
        HashSet<string?> moving = [.. StateIn(state).Select(Path.GetFileName)];
        var known = backup.FilesIn(StateFolder).Where(file => moving.Contains(file.Path.Split('/')[0]));
        try
        {
            foreach ((string path, ZipArchiveEntry entry) in known)
            {
                // SQLite would play an old journal into the new file.
                if (path == StateDirectory.HistoryName)
                    File.Delete($"{state.History}-journal");
                Files.Replace(Path.Combine(_stateFolder, path), file =>
                {
                    Copy(entry, file);
                    file.Flush(flushToDisk: true);
                });
            }
        }
        finally
        {
            service.Writer.HandOver(_stateFolder);
        }
    }
}
