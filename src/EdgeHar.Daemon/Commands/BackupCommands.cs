using System.CommandLine;
using EdgeHar.Daemon.Commands.Backup;
using EdgeHar.Daemon.Commands.Control;

namespace EdgeHar.Daemon.Commands;

internal static class BackupCommands
{
    public static Command Backup(Terminal terminal)
    {
        var command = new Command("backup", "Save the settings, secrets, id, history and your own models in one file.");
        var flags = new SettingsFlags(command, FlagOf.Upkeep);
        var file = command.Positional("file", "The zip file to write, such as edgehar-backup.zip");
        command.SetAction(parsed =>
        {
            ManagedService service = flags.Service(parsed).Checked();
            new BackupWriter(service, terminal.Log).Write(file(parsed));
            terminal.Output.WriteLine($"Saved {file(parsed)}. It holds secrets and the wearer's history, so keep it safe.");
            foreach (string other in service.File == SettingsSources.SystemFile ? ManagedService.OtherWearersFiles() : [])
                terminal.Output.WriteLine($"Another wearer needs a backup of their own, with --config {other}");
        });
        return command;
    }

    public static Command Restore(Terminal terminal)
    {
        var command = new Command("restore", "Put a backup onto this machine. It brings no alert and no pause.");
        var flags = new SettingsFlags(command, FlagOf.Upkeep | FlagOf.Client);
        var file = command.Positional("file", "What edgehar backup wrote");
        var replace = command.Flag<bool>("--replace", "Restore although this machine has settings or a history of its own");
        command.SetAction(async (parsed, cancellation) =>
        {
            ManagedService service = flags.Service(parsed).Checked(mayBeNew: true);
            using var backup = BackupArchive.Open(file(parsed));
            var restorer = new BackupRestorer(service, backup);
            if (!replace(parsed) && restorer.WhatWouldBeLost() is { } own)
                throw new SettingsException($"That would replace {own}. Make a backup of this machine first, and then give --replace.");
            await ServiceClient.RefuseDuringAlertAsync(service);

            // No signal may leave the service stopped, or the files half in place.
            using var signals = new StopSignals(cancellation);
            BackupManifest manifest = backup.Manifest;
            restorer.Restore(terminal.Log);
            service.Systemctl("enable");
            terminal.Output.WriteLine($"Restored {manifest.DeviceId} as it was at {LocalTime.Of(manifest.Made, TimeZoneInfo.Local)}.");
            if (service.Unit is null)
                terminal.Output.WriteLine($"Start the service with: {service.StartCommand}");
            terminal.Output.WriteLine("Switch the old device off, since both now have one id. Then ring the phones with: edgehar test");
        });
        return command;
    }
}
