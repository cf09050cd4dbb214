using System.Numerics;
using System.Text.Json;

namespace EdgeHar.Daemon.Pipeline;

/// <summary>The stored upright direction, and the <c>upright</c> setting that was in force when it was stored.</summary>
internal sealed record Calibration(int Version, float[] Upright, float[]? Configured);

/// <summary>Keeps the upright direction across restarts.</summary>
internal sealed class CalibrationStore(string path, Vector3? configured, ILogger log)
{
    public const int Version = 1;

    private readonly Lock _lock = new();

    /// <summary>A new or changed setting wins over what is stored; what was learned since an unchanged one wins over that.</summary>
    public Vector3? Load()
    {
        Calibration? stored = Read();
        if (configured is not { } given || (stored?.Configured is [_, _, _] before && new Vector3(before) == given))
            return stored is null ? null : new Vector3(stored.Upright);
        Save(given);
        return given;
    }

    public void Save(Vector3 upright) => Guarded(() =>
    {
        using (FileStream file = File.Create(path + ".part"))
        {
            JsonSerializer.Serialize(file, new Calibration(Version, [upright.X, upright.Y, upright.Z], configured is { } given ? [given.X, given.Y, given.Z] : null), Json.Default.Calibration);
            file.Flush(flushToDisk: true);
        }

        File.Move(path + ".part", path, overwrite: true);
    });

    private Calibration? Read()
    {
        Calibration? stored = null;
        Guarded(() =>
        {
            if (File.Exists(path) && (stored = Parse()) is null)
                log.Warning("The calibration is damaged or from a newer release, and is kept as {Kept}. Upright will be learned again.", StateDirectory.SetAside(path));
        });
        return stored;
    }

    private Calibration? Parse()
    {
        try
        {
            using FileStream file = File.OpenRead(path);
            return JsonSerializer.Deserialize(file, Json.Default.Calibration) is { Version: Version, Upright: [_, _, _] } stored && new Vector3(stored.Upright).Length() is > 0.5f and < 2 ? stored : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private void Guarded(Action use)
    {
        try
        {
            lock (_lock)
                use();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            log.Warning("The calibration cannot be kept in {Path}: {Reason}", path, error.Message);
        }
    }
}
