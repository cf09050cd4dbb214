using System.Text.Json.Serialization;

namespace EdgeHar.Daemon.Commands.Backup;

/// <summary>The layout of <c>backup.json</c>, which says what the rest of a backup's zip is.</summary>
/// <param name="Version">Of the format.</param>
/// <param name="Made">When.</param>
/// <param name="DeviceId">The id that the device had, whether or not its settings gave one.</param>
/// <param name="TimeZone">The machine's.</param>
/// <param name="Entries">The names of all the zip's other files. Its checksums cover what they hold, but not what they are called.</param>
/// <param name="Files">For each setting that names files, their names under <see cref="FilesFolder"/>.</param>
internal sealed record BackupManifest(
    int Version, DateTimeOffset Made, string DeviceId, string TimeZone, string[] Entries, IReadOnlyDictionary<string, string[]> Files)
{
    public const int NewestVersion = 1;
    public const string Name = "backup.json";
    public const string SettingsName = "edgehar.conf";
    public const string FilesFolder = "files";
    public const string StateFolder = "state";

    /// <summary>What moves of the state folder. Alerts and pauses stay behind: on another day, either would be a lie.</summary>
    public static string[] StateIn(StateDirectory state) =>
        [state.History, state.Calibration, state.PageToken, state.StreamToken, state.Recordings, state.AlertClips];

    public static IEnumerable<(string Setting, string Path)> FilesNamedBy(Settings settings)
    {
        (string Setting, string? Path)[] all =
        [
            ("broker_password_file", settings.BrokerPasswordFile),
            ("broker_ca_file", settings.BrokerCaFile),
            ("broker_certificate_file", settings.BrokerCertificateFile),
            ("broker_key_file", settings.BrokerKeyFile),
            ("notify_token_file", settings.NotifyTokenFile),
            ("http_token_file", settings.HttpTokenFile),
            .. settings.Models.Select(model => ("model", model)),
        ];
        return all.Where(each => each.Path is not null).Select(each => (each.Setting, Path.GetFullPath(each.Path!)));
    }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    WriteIndented = true)]
[JsonSerializable(typeof(BackupManifest))]
internal sealed partial class BackupJson : JsonSerializerContext;
