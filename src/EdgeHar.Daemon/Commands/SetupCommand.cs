using System.CommandLine;
using EdgeHar.Daemon.Commands.Control;
using EdgeHar.Daemon.Commands.Setup;

namespace EdgeHar.Daemon.Commands;

internal static class SetupCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("setup", "Ask a few questions, write the settings, and ring a phone. Each answer is also a flag.");
        var flags = new SettingsFlags(command, FlagOf.Setup);
        var zone = command.Flag<string>("--time-zone", "The wearer's, such as Europe/Paris. It is set for the whole machine");
        var server = command.Flag<string>("--ntfy-server", "Where to make the carer's topic, such as https://ntfy.sh, or none");
        var panel = YesOrNo(command, "--panel", "Whether the button, the buzzer and the LED are on GPIO 17, 27 and 22");
        var tune = YesOrNo(command, "--tune-system", "Whether to keep the log across power cuts, and turn Wi-Fi power saving off");
        var unasked = command.Flag<bool>("--yes", "Ask nothing: what no flag gives stays as it is, or takes its default", "-y");
        var wait = TestCommand.WaitFlag(command);
        command.SetAction(async (parsed, cancellation) =>
        {
            if (zone(parsed) is { } name && SystemStep.RefuseZone(name) is { } reason)
                throw new SettingsException($"--time-zone: {reason}");
            if (server(parsed) is { } address and not "none" && PhoneStep.Server(address) is null)
                throw new SettingsException("--ntfy-server must be https://HOST, http://HOST or none.");

            // The flags are written to the file, and so override nothing.
            SettingsSources sources = flags.Sources(parsed, realSensor: true);
            ManagedService service = new ManagedService(sources with { Flags = [] }).Checked(mayBeNew: true);
            var options = new SetupOptions(sources.Flags, wait(parsed))
            {
                TimeZone = zone(parsed),
                NtfyServer = server(parsed),
                HasPanel = panel(parsed),
                TunesSystem = tune(parsed),
            };
            TextReader input = unasked(parsed) ? TextReader.Null : terminal.Input();
            var prompts = new Prompts(terminal.Output, input, terminal.IsInteractive && !unasked(parsed));
            return await new SetupWizard(service, options, prompts).RunAsync(cancellation) ? 0 : DaemonCli.Failure;
        });
        return command;
    }

    private static Func<ParseResult, bool?> YesOrNo(Command command, string name, string description)
    {
        Func<ParseResult, string?> word = command.OneOf(name, ["yes", "no"], description);
        return parsed => word(parsed) is { } given ? given == "yes" : null;
    }
}
