using System.CommandLine;
using System.Text.Json;
using EdgeHar.Daemon.Configuration;
using EdgeHar.Daemon.Diagnosis;
using EdgeHar.Daemon.Pipeline;

namespace EdgeHar.Daemon.Commands;

/// <summary>One line of the doctor's report. <paramref name="Status"/> is <c>ok</c>, <c>warning</c> or <c>problem</c>.</summary>
internal sealed record Finding(string Check, string Status, string Message)
{
    public string Type { get; } = "doctor";

    public static Finding Ok(string check, string message) => new(check, "ok", message);

    public static Finding Warning(string check, string message) => new(check, "warning", message);

    public static Finding Problem(string check, string message) => new(check, "problem", message);
}

internal static class DoctorCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("doctor", "Check the system, wiring, sensor, models and broker, and say what to do about each fault.");
        var flags = new SettingsFlags(command, "broker", "device_id", "chip");
        var json = command.Flag<bool>("--json", "Print each finding as a JSON object");
        command.SetAction(async (parsed, cancellation) =>
        {
            Settings settings = flags.Read(parsed, realSensor: true);
            var bus = SensorSource.Unclaimed(settings.I2cBus);
            List<Finding> findings = [.. new HardwareChecks(settings, bus).Run(), SoftwareChecks.Models(settings), await SoftwareChecks.BrokerAsync(settings, cancellation)];
            foreach (Finding finding in findings)
                terminal.Output.WriteLine(json(parsed) ? JsonSerializer.Serialize(finding, Json.Default.Finding) : $"{finding.Status,-8} {finding.Check,-7} {finding.Message}");
            return findings.Any(finding => finding.Status == "problem") ? DaemonCli.Failure : 0;
        });
        return command;
    }
}
