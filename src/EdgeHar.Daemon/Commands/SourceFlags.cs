using System.CommandLine;
using EdgeHar.Daemon.Configuration;
using EdgeHar.Daemon.Pipeline;
using EdgeHar.Sensors.Emulation;
using EdgeHar.Sensors.Recordings;

namespace EdgeHar.Daemon.Commands;

/// <summary>The choice between the real sensor and a recording played through an emulated one.</summary>
internal sealed class SourceFlags(Command command, Terminal terminal)
{
    private readonly Func<ParseResult, string?> _replay = command.Flag<string>("--replay", "Feed this recording to an emulated chip, and end when it is played");
    private readonly Func<ParseResult, double?> _speed = Speed(command);
    private readonly Func<ParseResult, RecordingOptions> _options = RecordingFlags.AddTo(command, terminal.Log);

    public static Func<ParseResult, double?> Speed(Command command) => command.Number("--speed", 0.01, 1e6, "Times real time, for emulated motion; countdowns scale too (default 1)");

    public bool IsRealSensor(ParseResult parsed) => _replay(parsed) is null;

    public SensorSource Open(ParseResult parsed, Settings settings)
    {
        if (_replay(parsed) is not { } path)
            return _speed(parsed) is null ? SensorSource.Hardware(settings.I2cBus) : throw new SettingsException("--speed needs --replay: a real sensor runs in real time.");

        // Opened now, so that a bad recording is refused before anything is published.
        ImuLog[] logs = [.. ImuLog.Open(path, _options(parsed))];
        var motion = new RecordedMotion(logs.SelectMany(log => log.Samples()).Select(row => row.Sample));
        return SensorSource.Emulated(motion, settings, _speed(parsed) ?? 1) with { IsFinished = () => motion.IsFinished };
    }
}
