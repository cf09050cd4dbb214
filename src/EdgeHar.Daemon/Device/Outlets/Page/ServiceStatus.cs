using EdgeHar.Daemon.Common.Notifications;

namespace EdgeHar.Daemon.Device.Outlets.Page;

/// <summary>What the service runs with, and whom it would tell: <c>GET /api/status</c>, and <c>edgehar status --json</c>.</summary>
/// <param name="Version">Of the program.</param>
/// <param name="DeviceId">As it is in topics.</param>
/// <param name="Health">As it is published.</param>
/// <param name="Alert">Likewise.</param>
/// <param name="Models">The paths of the activity model and the fall model.</param>
/// <param name="Carers">The first address, and any second.</param>
internal sealed record ServiceStatus(
    string Version, string DeviceId, Health Health, Alert Alert, IReadOnlyList<string> Models, IReadOnlyList<Recipient> Carers)
{
    public static string Release { get; } = typeof(ServiceStatus).Assembly.GetName().Version!.ToString(3);

    /// <summary>The wearer's own phone.</summary>
    public Recipient? Wearer { get; init; }

    /// <summary>Its host and port.</summary>
    public string? Broker { get; init; }

    public bool? BrokerConnected { get; init; }

    /// <summary>The host that rings when the heartbeats stop.</summary>
    public string? Heartbeat { get; init; }

    /// <summary>The last press of a button on a notice.</summary>
    public ButtonPress? LastAnswer { get; init; }
}
