using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using EdgeHar.Daemon.Configuration;
using EdgeHar.Daemon.Pipeline;
using EdgeHar.Sensors.Emulation;

namespace EdgeHar.Daemon.Commands;

internal static class DemoCommand
{
    /// <summary>After the first time through, the day repeats without the fall.</summary>
    private static readonly (Act, double)[] Day =
        [(Act.Standing, 5), (Act.Walking, 9), (Act.Jogging, 8), (Act.Standing, 6), (Act.Sitting, 9), (Act.Lying, 9), (Act.Standing, 6), (Act.Walking, 7)];

    public static Command Create(Terminal terminal)
    {
        var command = new Command("demo", "Play a synthetic wearer through an emulated chip and the shipped models, with a broker and the live page on loopback.");
        var flags = new SettingsFlags(command);
        var speed = SourceFlags.Speed(command);
        var once = command.Flag<bool>("--once", "End after the scenario");
        var json = command.Flag<bool>("--json", "Print each activity change and alert event as a JSON object");
        command.SetAction(async (parsed, cancellation) =>
        {
            var defaults = new Settings { DeviceId = "demo", Upright = SyntheticWearer.Upright, PublishWindows = true, HttpPort = FreePort(new Settings().HttpPort) };
            Settings Read() => flags.Read(parsed, realSensor: false, defaults);
            Settings settings = Read();
            if (settings is { Broker: null, EmbeddedBroker: null })
                settings = settings with { EmbeddedBroker = new IPEndPoint(IPAddress.Loopback, FreePort(1883)) };

            IEnumerable<(Act, double)> script = [.. Day, (Act.Falling, settings.CountdownSeconds + 8)];
            var wearer = new SyntheticWearer(once(parsed) ? script : script.Concat(Enumerable.Repeat(Day, int.MaxValue).SelectMany(day => day)));
            using SensorSource source = SensorSource.Emulated(wearer, settings, speed(parsed) ?? 1) with { Wearer = wearer, IsFinished = () => wearer.IsFinished };
            terminal.Log.WriteLine($"A synthetic wearer stands, walks, jogs, sits, lies down and, after a minute, falls. Topics are under {settings.Topic("#")}. Ctrl+C ends the demo.");
            await RunCommand.ServeAsync(settings, Read, source, terminal, json(parsed), cancellation);
        });
        return command;
    }

    /// <summary>The usual port if nothing has it, so that the demo runs beside the service or a real broker.</summary>
    private static int FreePort(int usual)
    {
        try
        {
            using var listener = new TcpListener(IPAddress.Loopback, usual);
            listener.Start();
            return ((IPEndPoint)listener.LocalEndpoint).Port;
        }
        catch (SocketException) when (usual != 0)
        {
            return FreePort(0);
        }
    }
}
