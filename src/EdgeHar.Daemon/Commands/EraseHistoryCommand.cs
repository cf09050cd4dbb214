using System.CommandLine;
using EdgeHar.Daemon.Configuration;
using EdgeHar.Daemon.History;
using EdgeHar.Daemon.Platform;

namespace EdgeHar.Daemon.Commands;

internal static class EraseHistoryCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("erase-history", "Erase the wearer's history, whether or not the service runs.");
        var flags = SettingsFlags.WithoutModels(command, "state_dir");
        command.SetAction(parsed =>
        {
            string usual = StateDirectory.OfInstalledService ?? StateDirectory.Default;
            Settings settings = flags.Read(parsed, realSensor: true, new Settings { StateDirectory = usual });
            string folder = settings.StateDirectory ?? usual;
            if (!Directory.Exists(folder))
                throw new SettingsException($"state_dir: there is no folder '{folder}'. Give the service's own.");

            Erase(folder);
            terminal.Output.WriteLine($"Erased the history in {folder}.");
        });
        return command;
    }

    private static void Erase(string folder)
    {
        var database = new HistoryDatabase(Path.Combine(folder, StateDirectory.HistoryName));
        try
        {
            database.Erase();
            if (StateDirectory.IsInUse(folder))
                database.AskForErasure();
        }
        catch (UnauthorizedAccessException)
        {
            throw new SettingsException($"The history in {folder} belongs to another user. Run this with sudo.");
        }
    }
}
