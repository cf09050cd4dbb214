using System.Net;
using EdgeHar.Sensors.Chips;
using EdgeHar.Sensors.Recordings;

namespace EdgeHar.Daemon.Configuration;

/// <summary>A setting as it was written, and where.</summary>
internal sealed record Assignment(string Name, string Value, string Where);

/// <summary>Gathers settings from the file, then the environment, then flags, and refuses any that cannot work.</summary>
internal static class SettingsReader
{
    public const string SystemFile = "/etc/edgehar/edgehar.conf";

    private const string Prefix = "EDGEHAR_";
    private const int MaxFileBytes = 64 << 10;

    public static Settings Read(Settings defaults, string? file, IReadOnlyDictionary<string, string> environment, IEnumerable<Assignment> flags)
    {
        // Other programs share the environment, so only what looks like one of our names counts as a mistake there.
        IEnumerable<Assignment> variables = environment.Where(variable => variable.Key.StartsWith(Prefix, StringComparison.Ordinal))
            .Select(variable => new Assignment(Normalise(variable.Key[Prefix.Length..]), variable.Value, variable.Key))
            .Where(variable => Nearest(variable.Name) is not null);

        // systemd hands out credentials as files named after them.
        string? Credential(string name) =>
            environment.GetValueOrDefault("CREDENTIALS_DIRECTORY") is { } folder && File.Exists(Path.Combine(folder, name)) ? Path.Combine(folder, name) : null;

        Settings settings = defaults with { BrokerPasswordFile = Credential("broker_password"), BrokerKeyFile = Credential("broker_key"), HttpTokenFile = Credential("http_token") };
        return Check((file is null ? [] : ReadFile(file)).Concat(variables).Concat(flags).Aggregate(settings, Apply));
    }

    /// <summary>The first line of a file that holds a password or token.</summary>
    public static string ReadSecret(string setting, string path) =>
        ReadText(setting, path).Split('\r', '\n')[0] is { Length: > 0 } secret ? secret : throw new SettingsException($"{setting}: {path} is empty. Put the secret on its first line.");

    public static string ReadText(string what, string path)
    {
        try
        {
            // Read once, since it may be a pipe.
            using FileStream file = File.OpenRead(path);
            byte[] bytes = new byte[MaxFileBytes + 1];
            int length = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            if (length > MaxFileBytes)
                throw new SettingsException($"{what}: {path} is larger than the limit of {MaxFileBytes >> 10} KiB. Check the path.");
            using TextReader text = TextDecoding.Open(new SourceFile(path, () => new MemoryStream(bytes, 0, length)));
            return text.ReadToEnd();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new SettingsException($"{what}: {path} {(File.Exists(path) ? "cannot be read by this user. Check its permissions" : "does not exist. Check the path")}.");
        }
    }

    private static IEnumerable<Assignment> ReadFile(string path)
    {
        HashSet<string> seen = [];
        foreach ((int index, string text) in ReadText("--config", path).ReplaceLineEndings("\n").Split('\n').Index())
        {
            string line = text.Trim().TrimStart('\uFEFF'), where = $"{path}, line {index + 1}";
            if (line is "" or ['#' or ';', ..] or "\u001A")
                continue;
            if (line.Split('=', 2, StringSplitOptions.TrimEntries) is not [var name, var value])
                throw new SettingsException($"{where}: expected 'name = value', or a comment after #.");
            if (!seen.Add(Normalise(name)))
                throw new SettingsException($"{where}: {Normalise(name)} is set twice. Keep one.");

            int close = value is ['"' or '\'' or '“' or '‘', ..] ? value.IndexOf(value[0] switch { '“' => '”', '‘' => '’', _ => value[0] }, 1) : -1;
            yield return new Assignment(Normalise(name), close > 0 ? value[1..close] : $" {value}".Split([" #", "\t#"], StringSplitOptions.None)[0].Trim(), where);
        }
    }

    private static Settings Apply(Settings settings, Assignment assignment)
    {
        (string name, string value, string where) = assignment;
        Setting setting = SettingTable.All.FirstOrDefault(known => known.Name == name)
            ?? throw new SettingsException($"{where}: there is no setting '{name}'. {(Nearest(name) is { } meant ? $"Did you mean {meant}?" : $"The settings are {string.Join(", ", SettingTable.All.Select(known => known.Name))}.")}");

        // An address with a login in it must not reach the log.
        return setting.Apply(settings, value.Trim()) ?? throw new SettingsException($"{where}: {name} must be {setting.Expected}{(value.Contains('@') ? "" : $", not '{value}'")}.");
    }

    private static Settings Check(Settings settings)
    {
        int[] pins = settings.Pins;
        string? fault = settings switch
        {
            _ when pins.Distinct().Count() < pins.Length => "button_pin, buzzer_pin and led_pin must all differ",
            { I2cAddress: { } address } when !ChipFinder.Addresses(settings.Chip).Contains(address) => $"i2c_address 0x{address:X2} is not an address of this chip",
            { HttpPort: > 0, HttpTokenFile: null } when !IPAddress.IsLoopback(settings.HttpAddress) => "http_address reaches beyond this machine, so set http_token_file too",
            { Broker: not null, EmbeddedBroker: not null } => "broker and embedded_broker exclude each other; keep one",
            { EmbeddedBroker: { } at, BrokerPasswordFile: null } when !IPAddress.IsLoopback(at.Address) => "embedded_broker reaches beyond this machine, so set broker_username and broker_password_file too",
            { BrokerPasswordFile: not null, BrokerUsername: null } => "broker_password_file needs broker_username",
            _ when settings.BrokerCertificateFile is null != settings.BrokerKeyFile is null => "broker_certificate_file and broker_key_file go together",
            _ when (settings.BrokerCaFile ?? settings.BrokerCertificateFile) is not null && settings.Broker?.Scheme != "mqtts" => "broker_ca_file and broker_certificate_file need a broker that starts with mqtts://",
            _ => null,
        };
        return fault is null ? settings : throw new SettingsException($"Impossible settings: {fault}.");
    }

    private static string Normalise(string name) => name.ToLowerInvariant().Replace('-', '_');

    private static string? Nearest(string name) =>
        SettingTable.All.Select(setting => (setting.Name, Distance: EditDistance(name, setting.Name))).MinBy(match => match.Distance) is { Distance: <= 2 } nearest ? nearest.Name : null;

    private static int EditDistance(string from, string to)
    {
        int[] row = [.. Enumerable.Range(0, to.Length + 1)];
        foreach (char letter in from)
        {
            int diagonal = row[0]++;
            for (int at = 1; at <= to.Length; at++)
                (diagonal, row[at]) = (row[at], Math.Min(Math.Min(row[at], row[at - 1]) + 1, diagonal + (letter == to[at - 1] ? 0 : 1)));
        }

        return row[^1];
    }
}
