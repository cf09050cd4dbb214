using System.CommandLine;
using EdgeHar.Daemon.Commands.Control;
using EdgeHar.Daemon.Device.Outlets.Page;

namespace EdgeHar.Daemon.Commands;

internal static class StatusCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("status", "Say whether the service is watching, who would be told, and what it runs.");
        var flags = new SettingsFlags(command, FlagOf.Upkeep | FlagOf.Client);
        var json = command.Flag<bool>("--json", "Print it as a JSON object");
        command.SetAction(async (parsed, _) =>
        {
            ManagedService service = flags.Service(parsed).Checked();
            using var client = new ServiceClient(service);
            ServiceStatus status = await client.StatusAsync();
            if (json(parsed))
                terminal.Output.WriteLine(JsonSerializer.Serialize(status, PageJson.Default.ServiceStatus));
            else
                StatusReport.Write(status, service, terminal.Output);
            return status.Health is { Watching: true, Problem: null } ? 0 : DaemonCli.Failure;
        });
        return command;
    }
}
