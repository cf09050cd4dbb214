using System.CommandLine;
using System.Runtime.InteropServices;
using System.Text.Json;
using EdgeHar.Daemon.Configuration;
using EdgeHar.Daemon.Hosting;
using EdgeHar.Daemon.Mqtt;
using EdgeHar.Daemon.Pipeline;
using MQTTnet.Server;
using Serilog.Core;

namespace EdgeHar.Daemon.Commands;

internal static class RunCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("run", "Run the service. SIGHUP reloads the models.");
        var flags = new SettingsFlags(command);
        var sources = new SourceFlags(command, terminal);
        var json = command.Flag<bool>("--json", "Print each activity change and alert event as a JSON object");
        command.SetAction(async (parsed, cancellation) =>
        {
            Settings Read() => flags.Read(parsed, sources.IsRealSensor(parsed));
            Settings settings = Read();
            using SensorSource source = sources.Open(parsed, settings);

            // The service keeps its wearer's day out of the journal.
            TextWriter output = json(parsed) || !sources.IsRealSensor(parsed) ? terminal.Output : TextWriter.Null;
            await ServeAsync(settings, Read, source, terminal with { Output = output }, json(parsed), cancellation);
        });
        return command;
    }

    public static async Task ServeAsync(Settings settings, Func<Settings> reread, SensorSource source, Terminal terminal, bool json, CancellationToken cancellation)
    {
        using Logger log = Logging.Create(terminal.Log, settings.LogLevel);
        using MqttServer? broker = settings.EmbeddedBroker is { } at ? await EmbeddedBroker.StartAsync(at, settings) : null;
        using var device = new Device(broker is null ? settings : settings with { Broker = EmbeddedBroker.AddressOf(settings.EmbeddedBroker!) }, source, log);
        Print(device, source, terminal.Output, json);

        using var reload = PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal =>
        {
            signal.Cancel = true;
            try
            {
                device.Reload(reread().Models);
            }
            catch (Exception error) when (DaemonCli.IsBadInput(error))
            {
                log.Error("The reload failed, and the old models run on: {Reason}", error.Message);
            }
        });
        await device.RunAsync(cancellation);
    }

    private static void Print(Device device, SensorSource source, TextWriter output, bool json)
    {
        double start = source.Clock.Seconds;
        device.Status.ActivityChanged += change => Line("activity", JsonSerializer.Serialize(change, Json.Default.ActivityChange), $"{change.Activity,-12} {change.Confidence:0%}");
        device.Alerts.Changed += transition => Line(
            "fall", JsonSerializer.Serialize(transition.Event, Json.Default.FallEvent), $"ALERT: {Json.Name(transition.Event.Cause)} {Json.Name(transition.Event.EventType)}");

        void Line(string type, string payload, string text) => output.WriteLine(json
            ? $"{{\"type\":\"{type}\",\"time_s\":{Json.Round(source.Clock.Seconds - start)},{payload[1..]}"
            : $"{source.Clock.Seconds - start,7:0.0} s  {text}");
    }
}
