using System.CommandLine;
using EdgeHar.Daemon.Device.Sources;
using EdgeHar.Recordings;
using EdgeHar.Runtime.Conditioning;
using EdgeHar.Sensors;
using EdgeHar.Sensors.Emulation;

namespace EdgeHar.Daemon.Commands;

/// <summary>The choice between the real sensor and a recording played through an emulated one.</summary>
internal sealed class SourceFlags(Command command, Terminal terminal)
{
    private readonly Func<ParseResult, string?> _replay =
        command.Flag<string>("--replay", "Feed this recording to an emulated chip, and end when it is played");

    private readonly Func<ParseResult, double?> _speed = Speed(command);
    private readonly Func<ParseResult, RecordingOptions> _options = RecordingFlags.AddTo(command, terminal.Log);

    public static Func<ParseResult, double?> Speed(Command command) =>
        command.Number("--speed", 0.01, 1e6, "Times real time, for emulated motion; countdowns scale too (default 1)");

    public bool IsRealSensor(ParseResult parsed) => _replay(parsed) is null;

    public SensorSource Open(ParseResult parsed, Settings settings)
    {
        double? speed = _speed(parsed);
        if (_replay(parsed) is { } path)
            return Replay(path, _options(parsed), settings, speed ?? 1);
        if (speed is not null)
            throw new SettingsException("--speed needs --replay: a real sensor runs in real time.");
        return SensorSource.Real(settings);
    }

    private SensorSource Replay(string path, RecordingOptions options, Settings settings, double speed)
    {
        // Opened now, so that a bad recording is refused before anything is published.
        ImuLog[] logs = [.. ImuLog.Open(path, options)];
        var motion = new RecordedMotion(logs.SelectMany(Believable));
        return SensorSource.Emulated(motion, settings, speed) with { IsFinished = () => motion.IsFinished };
    }

    /// <summary>The emulated chip would clip a spike and add noise to zeros, after which neither could be told.</summary>
    private IEnumerable<ImuSample> Believable(ImuLog log)
    {
        var screen = new SampleScreen();
        var notes = new SensorNotes(log.Name, terminal.Log);
        foreach (ImuSample sample in log.Samples().Select(row => row.Sample))
        {
            if (screen.Check(sample) is { } bad)
                notes.Count(bad);
            else
                yield return sample;
        }

        notes.Summarise();
    }
}
