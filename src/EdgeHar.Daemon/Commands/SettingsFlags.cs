using System.Collections;
using System.CommandLine;
using EdgeHar.Daemon.Commands.Control;
using EdgeHar.Daemon.Common.Hosting;
using Serilog.Core;

namespace EdgeHar.Daemon.Commands;

/// <summary>Adds <c>--config</c> and the flags that override settings to a command, and reads those settings.</summary>
internal sealed class SettingsFlags
{
    private readonly Func<ParseResult, string?> _config;
    private readonly Func<ParseResult, string[]?>? _models;
    private readonly List<(string Setting, string Flag, Func<ParseResult, string?> Value)> _flags = [];

    public SettingsFlags(Command command, FlagOf kind)
    {
        _config = command.Flag<string>("--config", "The settings file");
        if (kind is FlagOf.Run or FlagOf.Classify or FlagOf.Doctor or FlagOf.Record)
            _models = command.Flag<string[]>("--model", "An .ehar or .onnx model in place of the shipped one for its task; repeatable");

        foreach (Setting setting in SettingTable.All.Where(setting => (setting.Commands & kind) != 0))
        {
            string help = setting.Default is { } usual ? $"{setting.Meaning} (default {usual})" : setting.Meaning;
            _flags.Add((setting.Name, setting.Flag, command.Flag<string>(setting.Flag, help)));
        }
    }

    public ManagedService Service(ParseResult parsed) => new(Sources(parsed, realSensor: true));

    /// <summary>Refuses any setting that cannot work.</summary>
    public Settings Read(ParseResult parsed, bool realSensor, Settings? defaults = null) =>
        Read(Sources(parsed, realSensor, defaults), parsed.InvocationConfiguration.Error);

    public static Settings Read(SettingsSources sources, TextWriter warnings)
    {
        using Logger log = Logging.ForSettings(warnings);
        return sources.Read(doubt => log.Warning("{Doubt}", doubt));
    }

    /// <summary>
    /// The installed file is read only for the real sensor: a demo or replay must not raise alerts in the real device's
    /// name.
    /// </summary>
    public SettingsSources Sources(ParseResult parsed, bool realSensor, Settings? defaults = null)
    {
        bool usesInstalledFile = realSensor && File.Exists(SettingsSources.SystemFile);
        string? file = _config(parsed) ?? (usesInstalledFile ? SettingsSources.SystemFile : null);
        defaults ??= new Settings { StateDirectory = realSensor ? StateDirectory.Default : null };

        Dictionary<string, string> variables = Environment.GetEnvironmentVariables()
            .Cast<DictionaryEntry>()
            .ToDictionary(variable => $"{variable.Key}", variable => $"{variable.Value}");
        IEnumerable<Assignment> flags = _flags
            .Select(flag => new Assignment(flag.Setting, flag.Value(parsed), flag.Flag))
            .Where(flag => flag.Value is not null);
        return new SettingsSources(defaults, file, variables, [.. flags]) { Models = _models?.Invoke(parsed) ?? [] };
    }
}
