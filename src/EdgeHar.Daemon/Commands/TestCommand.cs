using System.CommandLine;
using EdgeHar.Daemon.Commands.Control;

namespace EdgeHar.Daemon.Commands;

internal static class TestCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("test", "Ring the phones with a test alert, report on each, and wait for an answer.");
        var flags = new SettingsFlags(command, FlagOf.Upkeep | FlagOf.Client);
        var wait = WaitFlag(command);
        command.SetAction(async (parsed, cancellation) =>
        {
            using var client = new ServiceClient(flags.Service(parsed).Checked());
            using var signals = new StopSignals(cancellation);
            return await new AlertTest(client, terminal.Output).RunAsync(wait(parsed), signals.Token) ? 0 : DaemonCli.Failure;
        });
        return command;
    }

    public static Func<ParseResult, TimeSpan> WaitFlag(Command command)
    {
        var seconds = command.Number("--wait", 1, 3600, $"Seconds to wait for a phone (default {AlertTest.UsualWaitSeconds})");
        return parsed => TimeSpan.FromSeconds(seconds(parsed) ?? AlertTest.UsualWaitSeconds);
    }
}
