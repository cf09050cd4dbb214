using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using EdgeHar.Daemon.Configuration;
using MQTTnet.Protocol;
using MQTTnet.Server;

namespace EdgeHar.Daemon.Mqtt;

/// <summary>MQTTnet's broker, for the demo and a single room. It keeps nothing across a restart.</summary>
internal static class EmbeddedBroker
{
    public static async Task<MqttServer> StartAsync(IPEndPoint at, Settings settings)
    {
        bool v6 = at.AddressFamily == AddressFamily.InterNetworkV6;
        var factory = new MqttServerFactory();
        MqttServer server = factory.CreateMqttServer(factory.CreateServerOptionsBuilder().WithDefaultEndpoint().WithDefaultEndpointPort(at.Port)
            .WithDefaultEndpointBoundIPAddress(v6 ? IPAddress.None : at.Address).WithDefaultEndpointBoundIPV6Address(v6 ? at.Address : IPAddress.None).Build());
        if (BrokerOptions.Password(settings) is { } password)
        {
            server.ValidatingConnectionAsync += login =>
            {
                if (login.UserName != settings.BrokerUsername || !CryptographicOperations.FixedTimeEquals(login.RawPassword, Encoding.UTF8.GetBytes(password)))
                    login.ReasonCode = MqttConnectReasonCode.BadUserNameOrPassword;
                return Task.CompletedTask;
            };
        }

        try
        {
            await server.StartAsync();
            return server;
        }
        catch (SocketException error)
        {
            server.Dispose();
            throw new SettingsException($"embedded_broker: cannot listen on {at}: {error.Message}. Choose another port, or use the broker that is there.");
        }
    }

    /// <summary>Where this machine reaches a broker that listens on <paramref name="at"/>.</summary>
    public static Uri AddressOf(IPEndPoint at) =>
        new($"mqtt://{new IPEndPoint(at.Address.Equals(IPAddress.Any) ? IPAddress.Loopback : at.Address.Equals(IPAddress.IPv6Any) ? IPAddress.IPv6Loopback : at.Address, at.Port)}");
}
