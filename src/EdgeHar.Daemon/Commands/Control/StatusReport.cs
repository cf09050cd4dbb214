using EdgeHar.Daemon.Common.Notifications;
using EdgeHar.Daemon.Device.Outlets.Page;
using EdgeHar.Runtime.Monitoring;

namespace EdgeHar.Daemon.Commands.Control;

/// <summary>The few lines of <c>edgehar status</c>.</summary>
internal static class StatusReport
{
    public static void Write(ServiceStatus status, ManagedService service, TextWriter output)
    {
        Line("Watching", Watching(status.Health));
        Line("Alert", status.Alert.IsOpen ? Describe(status.Alert) : null);
        Line("Problem", status.Health.Problem);
        Line("Tells", Recipients(status));
        Line("If it dies", Silence(status));
        Line("Runs", $"EdgeHar {status.Version} as {status.DeviceId}, with {string.Join(" and ", status.Models.Select(NameOfModel))}");
        Line("Waiting", Waiting(service));

        void Line(string name, string? text)
        {
            if (text is not null)
                output.WriteLine($"{name + ":",-12}{text}");
        }
    }

    private static string Watching(Health health) => health switch
    {
        { Watching: true } => $"Yes, with {health.RateHz:0} samples a second from the {health.Chip}",
        { Paused: true, PausedUntil: { } until } => $"No. It is paused until the wearer walks, or {At(until)} at the latest",
        _ => "No, so a fall would not be seen",
    };

    private static string Describe(Alert alert)
    {
        string stage = alert.State == AlertState.Pending ? "Counting down" : "Raised";
        return $"{stage} since {At(alert.Since)}, with the cause {Payload.Name(alert.Cause ?? Cause.Fall)}";
    }

    private static string Recipients(ServiceStatus status)
    {
        List<string> all = [.. status.Carers.Select(Describe)];
        if (status.Broker is { } broker)
            all.Add($"the broker {broker}, which is {(status.BrokerConnected == true ? "connected" : "not connected")}");
        return all is [] ? "Nobody" : string.Join("; ", all);
    }

    private static string Describe(Recipient carer) =>
        $"{carer.Name}, through {carer.Host}{(carer.AfterMin > 0 ? $" after {carer.AfterMin} min" : "")}";

    private static string Silence(ServiceStatus status) => status switch
    {
        { Heartbeat: { } host } => $"{host} notices that its heartbeats stop",
        { Broker: not null } => "Only a watcher or a smart home on the broker can notice",
        _ => "Nobody is told. Set heartbeat_url",
    };

    private static string NameOfModel(string path) =>
        path == ModelSet.Shipped(Path.GetFileName(path)) ? $"the shipped {Path.GetFileName(path)}" : path;

    private static string? Waiting(ManagedService service)
    {
        if (service is not { Text: { } text, StartedText: { } started })
            return null;
        return text.WaitingForRestart(started).ToArray() is [_, ..] names ? $"A restart will apply {string.Join(", ", names)}" : null;
    }

    private static string At(DateTimeOffset time) => LocalTime.Of(time, TimeZoneInfo.Local);
}
