using EdgeHar.Daemon.Common.Notifications;
using Serilog.Core;

namespace EdgeHar.Daemon.Commands.Doctor;

/// <summary>Sends each address a notice that makes no sound. Only that shows that it would take an alert.</summary>
internal sealed class AddressChecks(Settings settings)
{
    private const string Words = "This is edgehar doctor, checking that notices arrive. Nothing has happened.";

    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(10);

    public async Task<Finding[]> RunAsync(CancellationToken cancellation)
    {
        Address[] addresses = NotifyOptions.AllAddresses(settings);
        var signer = new ButtonSigner(addresses);
        signer.Restore(ButtonsOfService());

        List<Task<Finding>> checks = [.. addresses.Select(address => TryAsync(address, signer, cancellation))];
        if (settings.HeartbeatUrl is { } url && !addresses.Any(address => address.Is(url)))
            checks.Add(ConnectAsync(new Address("heartbeat_url", url), cancellation));
        return await Task.WhenAll(checks);
    }

    /// <summary>Any request could pass for a heartbeat, and say that a service which is down still watches.</summary>
    private static async Task<Finding> ConnectAsync(Address address, CancellationToken cancellation)
    {
        using var client = new AddressClient(address, Timeout, TimeProvider.System);
        return await client.CanConnectAsync(cancellation)
            ? Finding.Ok("notify", $"{address} takes a connection. Nothing was sent, since that would pass for a heartbeat.")
            : Finding.Problem("notify", $"{address} cannot be reached. Check the address and the internet connection.");
    }

    /// <summary>They also say which addresses have turned out to be ntfy, where JSON would make a sound.</summary>
    private SavedButtons? ButtonsOfService()
    {
        if (settings.StateDirectory is not { } folder)
            return null;

        try
        {
            return JsonFile.Read(StateDirectory.Unlocked(folder).Notices, NoticesJson.Default.SavedNotices)?.Buttons;
        }
        catch (Exception error) when (error is JsonException or NewerFormatException || Files.IsFailure(error))
        {
            return null;
        }
    }

    private async Task<Finding> TryAsync(Address address, ButtonSigner signer, CancellationToken cancellation)
    {
        if (address.Flaw is { } flaw)
            return Finding.Problem("notify", $"{address} cannot work. {flaw}");
        if (!address.IsNtfy && settings.HeartbeatUrl is { } heartbeats && address.Is(heartbeats))
            return await ConnectAsync(address, cancellation);

        using var client = new AddressClient(address, Timeout, TimeProvider.System);
        var sender = new NoticeSender(address, client, signer: null, TimeProvider.System, Logger.None);
        var news = new Incident(IncidentKind.Digest, settings.DeviceId, DateTimeOffset.UtcNow)
        {
            DeviceName = settings.DeviceName,
            Detail = Words,
        };
        await sender.SendAsync([new Notice(NoticeType.Check, news)], cancellation);
        if (sender.Problem is { } problem)
            return Finding.Problem("notify", problem);
        if (!address.IsNtfy)
            return Finding.Ok("notify", $"{address} took a quiet notice.");

        var replies = new ReplyListener(address, client, signer, answer: (_, _) => { }, TimeProvider.System, Logger.None);
        await replies.TryButtonAsync(cancellation);
        return replies.Problem is { } closed ? Finding.Problem("notify", closed)
            : address.IsLoopback ? Finding.Warning("notify", $"{address} took a quiet notice, but no phone can answer to that name.")
            : Finding.Ok("notify", $"{address} took a quiet notice.");
    }
}
