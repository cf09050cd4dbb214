using System.CommandLine;
using EdgeHar.Daemon.Common.Mqtt;
using EdgeHar.Daemon.Device.Alerts;
using EdgeHar.Daemon.Device.Outlets.History;
using EdgeHar.Daemon.Device.Outlets.Mqtt;

namespace EdgeHar.Daemon.Commands;

internal static class EraseHistoryCommand
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(50);

    public static Command Create(Terminal terminal)
    {
        var command = new Command("erase-history", "Erase all that tells of the wearer's past, whether or not the service runs.");
        var flags = new SettingsFlags(command, FlagOf.Upkeep);
        command.SetAction(async (parsed, cancellation) =>
        {
            string usual = StateDirectory.OfInstalledService ?? StateDirectory.Default;
            SettingsSources sources = flags.Sources(parsed, realSensor: true, new Settings { StateDirectory = usual });
            string folder = sources.Read().StateDirectory ?? usual;
            if (!Directory.Exists(folder))
                throw new SettingsException($"state_dir: there is no folder '{folder}'. Give the service's own.");

            try
            {
                await (StateDirectory.IsInUse(folder) ? AskServiceAsync(folder, cancellation) : EraseAsync(folder, sources, cancellation));
            }
            catch (UnauthorizedAccessException)
            {
                throw new SettingsException($"The history in {folder} belongs to another user. Run this with sudo.");
            }

            terminal.Output.WriteLine($"Erased the history in {folder}. Recordings that somebody started are kept.");
        });
        return command;
    }

    private static async Task AskServiceAsync(string folder, CancellationToken cancellation)
    {
        string request = StateDirectory.Unlocked(folder).ErasureRequest;
        await File.WriteAllBytesAsync(request, [], cancellation);
        for (TimeSpan waited = default; File.Exists(request); waited += Poll)
        {
            if (waited > LongestWait)
                throw new IOException($"The edgehar that uses {folder} has not erased it. Check its log, or stop it and run this again.");
            await Task.Delay(Poll, cancellation);
        }
    }

    private static async Task EraseAsync(string folder, SettingsSources sources, CancellationToken cancellation)
    {
        var state = StateDirectory.Unlocked(folder);
        new HistoryDatabase(state.History).Erase();
        state.ErasePastFiles();
        File.Delete(state.Posture);
        foreach (string database in new[] { state.Database, state.DatabaseCopy }.OfType<string>().Where(File.Exists))
            ErasePast(new OutboxDatabase(database));

        // An open alert rings anew from the database.
        File.Delete(state.Notices);

        Settings settings = DeviceIdentity.WithStoredId(sources, folder).Read();
        if (settings.Broker is { } broker)
            await EraseOnBrokerAsync(settings, broker, cancellation);
    }

    private static void ErasePast(OutboxDatabase database)
    {
        try
        {
            var contents = new OutboxContents();
            database.ReadInto(contents);
            var queue = new OutboxQueue();
            queue.Prepend(contents);
            foreach (string consumer in contents.Progress.Keys)
                queue.AddConsumer(consumer);

            queue.ErasePast();
            database.Write(queue.Compact());
        }
        catch (Exception error) when (OutboxDatabase.IsFailure(error) && error is not UnauthorizedAccessException)
        {
            throw new IOException($"The history is erased, but not the past alerts in {database.Path}: {error.Message}");
        }
    }

    private static async Task EraseOnBrokerAsync(Settings settings, Uri broker, CancellationToken cancellation)
    {
        try
        {
            await RetainedFigures.EraseAsync(settings, broker, cancellation);
        }
        catch (Exception error)
        {
            throw new IOException(
                $"The files are erased, but not what {broker.Authority} retains: {BrokerAdvice.For(error)} "
                + "Run this again, or start the service, which replaces it.");
        }
    }
}
