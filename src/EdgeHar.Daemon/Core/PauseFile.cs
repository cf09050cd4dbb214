using System.Text.Json;
using System.Text.Json.Serialization;
using EdgeHar.Daemon.Platform;

namespace EdgeHar.Daemon.Core;

/// <summary>Keeps a pause across restarts. The file exists only during one, and a doubt means none.</summary>
internal sealed class PauseFile(string path, ILogger log)
{
    private const int Version = 1;

    /// <summary>The pause's end, or null.</summary>
    public DateTimeOffset? Load()
    {
        if (!File.Exists(path))
            return null;

        try
        {
            using FileStream file = File.OpenRead(path);
            StoredPause? stored = JsonSerializer.Deserialize(file, PauseJson.Default.StoredPause);
            return stored?.Version == Version ? stored.Until : throw new JsonException("It is of another version.");
        }
        catch (Exception error) when (Files.IsFailure(error) || error is JsonException)
        {
            log.Warning("The pause in {Path} cannot be read, so the device is watching: {Reason}", path, error.Message);
            return null;
        }
    }

    public void Save(DateTimeOffset? until)
    {
        try
        {
            if (until is { } end)
                Files.ReplaceDurably(path, new StoredPause(Version, end), PauseJson.Default.StoredPause);
            else if (File.Exists(path))
                File.Delete(path);
        }
        catch (Exception error) when (Files.IsFailure(error))
        {
            log.Warning("The pause cannot be kept in {Path}: {Reason}", path, error.Message);
        }
    }
}

internal sealed record StoredPause(int Version, DateTimeOffset Until);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(StoredPause))]
internal sealed partial class PauseJson : JsonSerializerContext;
