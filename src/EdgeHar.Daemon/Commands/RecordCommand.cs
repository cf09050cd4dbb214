using System.CommandLine;
using EdgeHar.Daemon.Commands.Control;
using EdgeHar.Daemon.Common.Hosting;
using EdgeHar.Daemon.Device.Outlets.Recording;
using EdgeHar.Daemon.Device.Sources;
using EdgeHar.Sensors.Chips;
using Serilog.Core;

namespace EdgeHar.Daemon.Commands;

internal static class RecordCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command(
            "record",
            "Save labelled samples. Type another label and Enter to switch; Ctrl+C ends.");
        var label = command.Required<string>("--label", "What the wearer is doing");
        var subject = command.Flag<string>("--subject", "Who the wearer is (default owner)");
        var output = command.Flag<string>("--output", "A new .csv file, or a folder (default recordings)", "-o");
        var seconds = command.Number("--seconds", 0.1, 7000, "Stop after this long");
        var flags = new SettingsFlags(command, FlagOf.Record);
        var sources = new SourceFlags(command, terminal);
        command.SetAction(async (parsed, cancellation) =>
        {
            var request = new RecordingRequest(
                label(parsed),
                Subject: subject(parsed) ?? "owner",
                Target: output(parsed) ?? "recordings",
                Seconds: seconds(parsed) ?? double.PositiveInfinity);
            Check(request);

            Settings settings = flags.Read(parsed, sources.IsRealSensor(parsed));
            if (settings.Source == SourceKind.Stream)
                throw new SettingsException("With source = stream, the service gets the samples. Record on its live page.");

            using SensorSource source = sources.Open(parsed, settings);
            using Logger log = Logging.Create(terminal.Log, settings.LogLevel);
            using var signals = new StopSignals(cancellation);
            using Imu imu = source.NewImu(settings);

            var recording = new DirectRecording(request, source, imu, log);
            bool isWhole = await recording.RunAsync(terminal.Input, signals.Token);
            return isWhole ? 0 : DaemonCli.Failure;
        });
        return command;
    }

    private static void Check(RecordingRequest request)
    {
        if (!Recorder.IsName(request.Label) || !Recorder.IsName(request.Subject))
        {
            throw new SettingsException(
                $"--label and --subject must each have 1 to {Recorder.MaxNameLength} characters on one line.");
        }

        if (File.Exists(request.Target))
        {
            throw new SettingsException(
                $"{request.Target} exists, and a recording never overwrites a file. Choose another name.");
        }
    }
}
