using System.IO.Compression;
using EdgeHar.Daemon.Commands.Control;
using EdgeHar.Daemon.Common.Platform;
using Microsoft.Data.Sqlite;
using static EdgeHar.Daemon.Commands.Backup.BackupManifest;

namespace EdgeHar.Daemon.Commands.Backup;

/// <summary>Writes a service's settings, secrets, models and history into one zip, while the service runs on.</summary>
internal sealed class BackupWriter(ManagedService service, TextWriter log)
{
    private static readonly EnumerationOptions WithoutLinks =
        new() { RecurseSubdirectories = true, AttributesToSkip = FileAttributes.ReparsePoint };

    private readonly List<string> _added = [];

    /// <summary>Only the caller can read it. Under sudo that is the account which called sudo, so that scp can fetch it.</summary>
    public void Write(string path)
    {
        if (Directory.Exists(path) || (new FileInfo(path) is { Exists: true, Length: > 0 } && !BackupArchive.IsOne(path)))
            throw new SettingsException($"'{path}' exists, and is not a backup. Give another name.");
        if (service.Text is null && !Directory.Exists(service.Folder))
            throw new SettingsException($"There are no settings, and there is no folder {service.Folder}. Give --config or --state-dir.");

        // One that is left over would keep its own mode.
        string part = $"{path}.part";
        Files.TryDelete(part);
        try
        {
            Files.Replace(path, file =>
            {
                using (var zip = new ZipArchive(file, ZipArchiveMode.Create, leaveOpen: true))
                    Fill(zip);
                file.Flush(flushToDisk: true);
            });
        }
        finally
        {
            Files.TryDelete(part);
        }

        if (Environment.IsPrivilegedProcess && Environment.GetEnvironmentVariable("SUDO_UID") is { } caller)
            Programs.TryRun("chown", "--no-dereference", "--", caller, path);
        if (FileModes.IsReadableByAll(path))
            log.WriteLine($"warning: this disk cannot close {path} to other accounts. Keep the disk safe.");
    }

    /// <summary>An ONNX model may have its manifest and its weights beside it, as mine.json and mine.onnx.data.</summary>
    private static IEnumerable<string> WithCompanions(string path) => Path.GetExtension(path) == ".onnx"
        ? Directory.GetFiles(Path.GetDirectoryName(path)!, $"{Path.GetFileNameWithoutExtension(path)}.*")
            .Where(file => Path.GetExtension(file) is not (".conf" or ".zip" or ".part"))
        : [path];

    /// <summary>SQLite makes the copy, so that it is whole even if the service writes meanwhile.</summary>
    private void AddHistory(ZipArchive zip, string path)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("edgehar-");
        try
        {
            string copy = Path.Combine(folder.FullName, StateDirectory.HistoryName);
            using (SqliteConnection history = Sql.Open(path))
                history.Execute("VACUUM INTO $0", copy);
            AddFile(zip, $"{StateFolder}/{StateDirectory.HistoryName}", copy);
        }
        catch (SqliteException error)
        {
            throw new IOException($"No backup was made, since {path} cannot be copied: {error.Message} Try again in a minute.");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>A recording may still be growing.</summary>
    private void AddFile(ZipArchive zip, string name, string path) =>
        Add(zip, name, new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));

    private void Add(ZipArchive zip, string name, Stream content)
    {
        using Stream source = content;
        ZipArchiveEntry entry = zip.CreateEntry(name);

        // Octal 0100600 in the high half: whoever unpacks it by hand gets files that are closed to others too.
        entry.ExternalAttributes = 0x8180 << 16;
        using Stream target = entry.Open();
        source.CopyTo(target);
        _added.Add(name);
    }

    private void Fill(ZipArchive zip)
    {
        SettingsText? text = service.Text;
        Settings settings = service.SettingsOf(text);
        Dictionary<string, string[]> named = AddNamedFiles(zip, settings);
        Add(zip, SettingsName, new MemoryStream(Encoding.UTF8.GetBytes(text?.Text ?? "")));
        AddState(zip);

        string zone = TimeZoneInfo.Local.Id;
        var manifest = new BackupManifest(NewestVersion, DateTimeOffset.UtcNow, settings.DeviceId, zone, [.. _added], named);
        Add(zip, Name, new MemoryStream(JsonSerializer.SerializeToUtf8Bytes(manifest, BackupJson.Default.BackupManifest)));
    }

    private void AddState(ZipArchive zip)
    {
        string folder = service.Folder;
        var state = StateDirectory.Unlocked(folder);
        foreach (string path in StateIn(state).Where(Path.Exists))
        {
            if (path == state.History)
            {
                AddHistory(zip, path);
                continue;
            }

            foreach (string file in Directory.Exists(path) ? Directory.GetFiles(path, "*", WithoutLinks) : [path])
                AddFile(zip, $"{StateFolder}/{Path.GetRelativePath(folder, file).Replace('\\', '/')}", file);
        }
    }

    private Dictionary<string, string[]> AddNamedFiles(ZipArchive zip, Settings settings)
    {
        ILookup<bool, (string Setting, string Path)> byPresence = FilesNamedBy(settings).ToLookup(each => File.Exists(each.Path));
        foreach ((string setting, string path) in byPresence[false])
            log.WriteLine($"warning: {setting} names {path}, which is missing. It is not in the backup.");

        foreach (var sameName in byPresence[true].SelectMany(each => WithCompanions(each.Path)).Distinct().GroupBy(Path.GetFileName))
        {
            if (sameName.ToArray() is not [var only])
                throw new SettingsException($"{string.Join(" and ", sameName)} would be restored under one name. Rename one of them.");
            AddFile(zip, $"{FilesFolder}/{sameName.Key}", only);
        }

        return byPresence[true].GroupBy(each => each.Setting, each => Path.GetFileName(each.Path))
            .ToDictionary(names => names.Key, names => names.ToArray());
    }
}
