using System.CommandLine;
using System.Runtime.InteropServices;
using EdgeHar.Daemon.Commands.Control;
using EdgeHar.Daemon.Commands.Doctor;
using EdgeHar.Daemon.Device.Outlets.Panel;
using EdgeHar.Daemon.Device.Sources;
using EdgeHar.Sensors;

namespace EdgeHar.Daemon.Commands;

internal sealed class DoctorCommand(Terminal terminal, bool json, bool testPanel)
{
    private bool _foundProblem;

    public static Command Create(Terminal terminal)
    {
        var command = new Command(
            "doctor",
            "Try the system, wiring, sensor, models, broker and each address, and say what to do about each fault.");
        var flags = new SettingsFlags(command, FlagOf.Doctor);
        var json = command.Flag<bool>("--json", "Print each finding as a JSON object");
        var testPanel = command.Flag<bool>("--test-panel", "Sound the buzzer and wait for the button, without asking");
        command.SetAction((parsed, cancellation) =>
        {
            var doctor = new DoctorCommand(terminal, json(parsed), testPanel(parsed));
            return doctor.RunAsync(flags.Service(parsed), cancellation);
        });
        return command;
    }

    /// <summary>Only a person at a terminal is asked: a script must never be left waiting.</summary>
    public bool WantsPanelTest()
    {
        if (testPanel)
            return true;
        if (json || !terminal.IsInteractive)
            return false;

        terminal.Log.Write("Sound the buzzer and test the button now? [y/N] ");
        string answer = terminal.Input().ReadLine() ?? "";
        return answer.Trim().ToLowerInvariant() is "y" or "yes";
    }

    private async Task<int> RunAsync(ManagedService service, CancellationToken cancellation)
    {
        Settings settings = SettingsFlags.Read(service.Sources, terminal.Log);
        Report(SystemChecks.Run(RuntimeInformation.ProcessArchitecture));
        Report(SystemChecks.Zone(TimeZoneInfo.Local));
        bool serviceIsRunning = CheckSensor(settings, service);

        var panel = new PanelChecks(settings, GpioChip.Open, new SensorClock());
        Finding pins = panel.Open(serviceIsRunning);
        Report(pins);
        Report(SoftwareChecks.Models(settings));
        Report(SoftwareChecks.NamedFiles(settings));
        Report(await BrokerCheck.RunAsync(settings, cancellation));
        Report(await new AddressChecks(settings).RunAsync(cancellation));
        Report(await SoftwareChecks.ServiceAsync(service));

        if (pins.IsOk && WantsPanelTest())
        {
            // Ctrl+C in a beep must not leave the buzzer on.
            using var signals = new StopSignals(cancellation);
            Report(panel.TryOut(terminal.Log, signals.Token));
        }

        return _foundProblem ? DaemonCli.Failure : 0;
    }

    /// <summary>Returns whether the service holds the sensor.</summary>
    private bool CheckSensor(Settings settings, ManagedService service)
    {
        if (settings.Source == SourceKind.Stream)
        {
            Report(StreamChecks.Run(settings));
            return service.IsRunning;
        }

        using var bus = SensorSource.Unclaimed(settings.I2cBus);
        var checks = new SensorChecks(settings, bus);
        Report(checks.Run());
        return checks.IsServiceRunning;
    }

    private void Report(params IEnumerable<Finding> findings)
    {
        foreach (Finding finding in findings)
        {
            _foundProblem |= finding.IsProblem;
            terminal.Output.WriteLine(json ? JsonSerializer.Serialize(finding, Json.Default.Finding) : finding.ToString());
        }
    }
}
