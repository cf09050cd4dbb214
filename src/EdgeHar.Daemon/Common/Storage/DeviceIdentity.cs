using System.Security.Cryptography;
using EdgeHar.Daemon.Common.Platform;
using Serilog.Core;

namespace EdgeHar.Daemon.Common.Storage;

/// <summary>The id of a device whose settings give none.</summary>
/// <param name="folder">The state folder, before the service has locked it.</param>
/// <param name="hostId">The id that the host name gives.</param>
/// <param name="log">Hears of an id that changes.</param>
internal sealed class DeviceIdentity(string folder, string hostId, ILogger log)
{
    private const int SuffixLength = 8;

    private readonly string _path = Path.Combine(folder, "identity.json");

    /// <summary>Where <c>/sys</c> and <c>/etc</c> are.</summary>
    public string Root { get; init; } = "/";

    /// <summary>The same sources, with any id that the service has stored in this folder as their default.</summary>
    public static SettingsSources WithStoredId(SettingsSources sources, string folder)
    {
        string hostId = sources.Defaults.DeviceId;
        string? stored = Directory.Exists(folder) ? new DeviceIdentity(folder, hostId, Logger.None).ReadStored() : null;
        return sources with { Defaults = sources.Defaults with { DeviceId = stored ?? hostId } };
    }

    /// <summary>The id that the last start settled on, if it stored one.</summary>
    public string? ReadStored()
    {
        using StateFile<StoredIdentity> file = NewFile();
        return file.Load()?.Id;
    }

    /// <summary>A folder that was in use before ids were stored goes on with the host name.</summary>
    public string Settle()
    {
        if (!Path.Exists(_path) && StateDirectory.HasBeenUsed(folder))
            return hostId;

        using StateFile<StoredIdentity> file = NewFile();
        if (new FileInfo(_path) is { Exists: true, Length: 0 })
            Files.TryDelete(_path);
        StoredIdentity? stored = file.Load();
        string? board = Board.SerialNumber(Root) is { } serial ? Digest(serial) : null;
        bool hasMoved = stored?.Board is not null && board is not null && stored.Board != board;
        if (stored is not null && !hasMoved)
            return stored.Id;

        var fresh = new StoredIdentity(StoredIdentity.NewestVersion, NewId(board), board);
        if (stored is not null)
            WarnOfMove(stored.Id, fresh.Id);

        // Even on a full disk an empty file can be made, and that marks the install as a new one.
        Files.Try(() => Directory.CreateDirectory(folder));
        Files.Try(() => File.AppendAllBytes(_path, []));
        file.Save(() => fresh);

        // A read-only folder looks unused even if an older release ran with it, and that release used the host name.
        return Path.Exists(_path) ? fresh.Id : hostId;
    }

    /// <summary>Serial numbers and machine ids are not for the network's eyes.</summary>
    private static string Digest(string text) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"edgehar {text}")));

    /// <summary>Derived where it can be, so that the same id comes back if the folder is emptied or damaged.</summary>
    private string NewId(string? board)
    {
        string machine = board ?? Board.MachineId(Root) ?? Guid.NewGuid().ToString();
        string suffix = Digest($"{machine} {Path.GetFullPath(folder)}")[..SuffixLength];
        string name = string.Concat(hostId.Take(Settings.LongestId - SuffixLength - 1));
        return $"{name}-{suffix}";
    }

    private StateFile<StoredIdentity> NewFile() => new(_path, StorageJson.Default.StoredIdentity, log);

    private void WarnOfMove(string oldId, string newId) => log.Warning(
        "This card was set up in another board, so its id is now {New}. If this board replaces that one, "
        + "set device_id = {Old}.",
        newId,
        oldId);
}
