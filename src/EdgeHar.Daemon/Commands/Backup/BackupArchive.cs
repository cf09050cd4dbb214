using System.IO.Compression;
using System.IO.Hashing;
using static EdgeHar.Daemon.Commands.Backup.BackupManifest;

namespace EdgeHar.Daemon.Commands.Backup;

/// <summary>A backup that has been read through once, and is known to be whole. No name in it leads out of its folder.</summary>
internal sealed class BackupArchive : IDisposable
{
    private const int MostTextBytes = 1 << 20;

    /// <summary>More than a Pi's card holds.</summary>
    private const long MostBytes = 64L << 30;

    private readonly ZipArchive _zip;

    private BackupArchive(ZipArchive zip)
    {
        _zip = zip;
        string json = ReadText(Name);
        int version = JsonSerializer.Deserialize(json, StorageJson.Default.Versioned)?.Version ?? 0;
        if (version > NewestVersion)
            throw new SettingsException($"This backup has version {version} of the format, which a later release made. Upgrade first.");

        Manifest = JsonSerializer.Deserialize(json, BackupJson.Default.BackupManifest) ?? throw new JsonException();
        SettingsText = ReadText(SettingsName);
        Verify();
    }

    public BackupManifest Manifest { get; }

    public string SettingsText { get; }

    public long Bytes => _zip.Entries.Sum(entry => Math.Min(entry.Length, MostBytes));

    /// <exception cref="SettingsException">It is damaged, too new, or no backup.</exception>
    public static BackupArchive Open(string path)
    {
        if (!File.Exists(path))
            throw new SettingsException($"There is no file '{path}'. Give the one that edgehar backup made.");

        ZipArchive? zip = null;
        try
        {
            zip = ZipFile.OpenRead(path);
            return new BackupArchive(zip);
        }
        catch (Exception error) when (error is InvalidDataException or JsonException or SettingsException)
        {
            zip?.Dispose();
            string cause = error is SettingsException ? error.Message : $"'{path}' is damaged, or is no backup. Copy it again, unopened.";
            throw new SettingsException($"{cause} Nothing was changed.");
        }
    }

    public static bool IsOne(string path)
    {
        try
        {
            using ZipArchive zip = ZipFile.OpenRead(path);
            return zip.GetEntry(Name) is not null && zip.GetEntry(SettingsName) is not null;
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    /// <summary>The files in one of its folders, each with its path inside that.</summary>
    public IEnumerable<(string Path, ZipArchiveEntry Entry)> FilesIn(string folder) => _zip.Entries
        .Where(entry => entry.Name != "" && entry.FullName.StartsWith($"{folder}/", StringComparison.Ordinal))
        .Select(entry => (entry.FullName[(folder.Length + 1)..], entry));

    public void Dispose() => _zip.Dispose();

    private static bool StaysInside(string path) =>
        path.Split('/', '\\').All(part => part is not ("" or "." or "..")) && !path.Contains('\0');

    private string ReadText(string name)
    {
        if (_zip.GetEntry(name) is not { Length: <= MostTextBytes } entry)
            throw new InvalidDataException();

        using var reader = new StreamReader(entry.Open());
        return reader.ReadToEnd();
    }

    private void Verify()
    {
        HashSet<string> files = [.. FilesIn(FilesFolder).Select(file => file.Path)];
        bool isSound = SettingValues.Identifier(Manifest.DeviceId) is not null
            && Bytes < MostBytes
            && Manifest.Entries.All(name => name is not null && _zip.GetEntry(name) is not null)
            && files.All(name => StaysInside(name) && name == Path.GetFileName(name))
            && FilesIn(StateFolder).All(file => StaysInside(file.Path))
            && Manifest.Files.All(named => SettingTable.Find(named.Key) is not null && named.Value?.All(files.Contains) == true);
        if (!isSound)
            throw new InvalidDataException();

        foreach (ZipArchiveEntry entry in _zip.Entries)
        {
            var checksum = new Crc32();
            using Stream content = entry.Open();
            checksum.Append(content);
            if (checksum.GetCurrentHashAsUInt32() != entry.Crc32)
                throw new InvalidDataException();
        }
    }
}
