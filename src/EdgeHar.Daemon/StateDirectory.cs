using EdgeHar.Daemon.Configuration;

namespace EdgeHar.Daemon;

/// <summary>The folder that outlives a restart, held by one service at a time.</summary>
internal sealed class StateDirectory : IDisposable
{
    private readonly string _path;
    private readonly bool _temporary;
    private readonly FileStream? _lock;

    /// <summary>Uses a temporary folder if <paramref name="path"/> is null. A folder that cannot be written is the outbox's to report.</summary>
    public StateDirectory(string? path)
    {
        (_path, _temporary) = (path ?? Directory.CreateTempSubdirectory("edgehar-").FullName, path is null);
        if (File.Exists(_path))
            throw new SettingsException($"state_dir: {_path} is a file. Give a folder.");
        try
        {
            Directory.CreateDirectory(_path);
            _lock = new FileStream(Path.Combine(_path, "lock"), FileMode.OpenOrCreate, FileAccess.Read, FileShare.None);
        }
        catch (IOException error) when (IsLocked(error))
        {
            throw new SettingsException($"state_dir: another edgehar is using {_path}. Stop it, or give each its own folder.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            _lock = null;
        }
    }

    /// <summary>systemd's folder for the service, or else the user's own.</summary>
    public static string Default =>
        Environment.GetEnvironmentVariable("STATE_DIRECTORY") ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify), "edgehar");

    public string Database => Path.Combine(_path, "alerts.db");

    public string Calibration => Path.Combine(_path, "calibration.json");

    public string Recordings => Path.Combine(_path, "recordings");

    public string AlertClips => Path.Combine(_path, "alerts");

    /// <summary>EWOULDBLOCK on Linux and on macOS, and Windows's sharing violation.</summary>
    public static bool IsLocked(IOException error) => error.HResult is 11 or 35 or unchecked((int)0x80070020);

    /// <summary>Renames a file that cannot be used to a name that is free, and returns that.</summary>
    public static string SetAside(string path)
    {
        string kept = Enumerable.Range(1, int.MaxValue - 1).Select(number => $"{path}.damaged-{number}").First(name => !Path.Exists(name));
        File.Move(path, kept);
        return kept;
    }

    public void Dispose()
    {
        _lock?.Dispose();
        if (_temporary && Directory.Exists(_path))
            Directory.Delete(_path, recursive: true);
    }
}
