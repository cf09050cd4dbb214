using System.Net;
using System.Net.Sockets;
using EdgeHar.Daemon.Common.Mqtt;
using MQTTnet;
using Serilog.Core;

namespace EdgeHar.Daemon.Commands.Doctor;

/// <summary>Logs in to the broker, and sends a message to itself on a scratch topic among the device's own.</summary>
internal static class BrokerCheck
{
    private static readonly TimeSpan LongestEcho = TimeSpan.FromSeconds(4);

    public static async Task<Finding> RunAsync(Settings settings, CancellationToken cancellation)
    {
        if (settings.EmbeddedBroker is { } own)
        {
            return IPAddress.IsLoopback(own.Address) && settings.NotifyUrl is null
                ? Finding.Warning("broker", $"The service's own on {own} is closed to other machines. Set notify_url to ring a phone.")
                : Finding.Ok("broker", $"The service runs its own on {own}.");
        }

        if (settings.Broker is not { } broker)
        {
            return settings.NotifyUrl is null
                ? Finding.Problem("broker", "Nobody would be told of a fall. Set notify_url or broker, or run: sudo edgehar setup")
                : Finding.Ok("broker", "None is set. Alerts go to notify_url.");
        }

        string topics = settings.Topic("#");
        try
        {
            return await EchoesAsync(settings, broker, cancellation)
                ? Finding.Ok("broker", $"{broker.Authority} accepts the login, and lets it write and read {topics}.")
                : Finding.Problem(
                    "broker",
                    $"{broker.Authority} accepts the login, but does not let it both write and read {topics}, so alerts would be lost. "
                    + "Mend its ACL. With the example ACL, device_id must be the same as broker_username.");
        }
        catch (Exception error)
        {
            bool unreachable = error.GetBaseException() is SocketException;
            string advice = unreachable ? " Check the address, and that the broker listens on the network." : "";
            return Finding.Problem("broker", $"{broker.Authority}: {BrokerAdvice.For(error)}{advice}");
        }
    }

    /// <summary>Under another client id, without a will and retaining nothing, so that a running service is not disturbed.</summary>
    private static async Task<bool> EchoesAsync(Settings settings, Uri broker, CancellationToken cancellation)
    {
        var scratch = new Message(settings.Topic("doctor"), $"{Guid.NewGuid():N}", Retain: false);
        MqttClientOptions options = BrokerOptions.For(settings, broker).WithClientId($"edgehar-{settings.DeviceId}-doctor").Build();
        bool isBack = false;
        using var connection = new BrokerConnection(options, TimeProvider.System, Logger.None, cancellation)
        {
            Receive = message => isBack |= message.Payload == scratch.Payload,
        };
        await connection.ConnectAsync(cancellation);
        await connection.SubscribeAsync(Message.Filter(scratch.Topic, confirm: true));
        if (await connection.PublishAsync(scratch))
            await connection.ListenUntilAsync(() => isBack, LongestEcho);
        await connection.DisconnectAsync();
        return isBack;
    }
}
