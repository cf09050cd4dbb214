using EdgeHar.Daemon.Commands.Control;
using EdgeHar.Daemon.Common.Http;
using EdgeHar.Daemon.Common.Mqtt;
using EdgeHar.Runtime;
using EdgeHar.Runtime.Monitoring;

namespace EdgeHar.Daemon.Commands.Doctor;

/// <summary>The doctor's look at the models, the other files that settings name, and the running service.</summary>
internal static class SoftwareChecks
{
    public static Finding Models(Settings settings)
    {
        try
        {
            using var models = ModelSet.Load(settings.Models);
            string activities = string.Join(", ", models.Activity.Manifest.Labels);
            return Finding.Ok("models", $"Both run, on {models.Activity.Kernel} kernels. Activities: {activities}.");
        }
        catch (ModelException error)
        {
            return Finding.Problem("models", error.Message);
        }
    }

    /// <summary>What the service would fall back from, and no other check would try.</summary>
    public static IEnumerable<Finding> NamedFiles(Settings settings)
    {
        if (settings.HttpTokenFile is { } pageToken)
            yield return Try("The page's token can be used.", () => PageToken.Read(pageToken));
        if (settings.NotifyTokenFile is { } token)
            yield return Try("The notify token is there.", () => SmallFile.ReadSecret("notify_token_file", token));
        if (settings is { EmbeddedBroker: not null, BrokerPasswordFile: not null })
            yield return Try("The embedded broker's password can be read.", () => BrokerOptions.Password(settings));
        if (File.Exists(settings.StateDirectory))
            yield return Finding.Problem("files", $"state_dir: {settings.StateDirectory} is a file. Give a folder.");
    }

    /// <summary>What the service itself says. It may have been stopped on purpose, to free the sensor for the doctor.</summary>
    public static async Task<Finding> ServiceAsync(ManagedService service)
    {
        try
        {
            using var client = new ServiceClient(service);
            return (await client.StatusAsync()).Health switch
            {
                { Watching: true, Problem: null } => Finding.Ok("service", "It is watching."),
                { Watching: true, Problem: var problem } => Finding.Warning("service", $"It is watching, but reports: {problem}"),
                { Paused: true } => Finding.Warning("service", "It is paused, so no fall is seen until the wearer walks."),
                var blind => Finding.Problem("service", $"It runs, but would not see a fall. {blind.Problem}".TrimEnd()),
            };
        }
        catch (Exception error) when (error is IOException or SettingsException)
        {
            return Finding.Warning("service", error.Message);
        }
    }

    private static Finding Try(string success, Action use)
    {
        try
        {
            use();
            return Finding.Ok("files", success);
        }
        catch (SettingsException error)
        {
            return Finding.Problem("files", error.Message);
        }
    }
}
