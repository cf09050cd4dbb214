using EdgeHar.Daemon.Configuration;
using MQTTnet;
using MQTTnet.Formatter;

namespace EdgeHar.Daemon.Broker;

/// <summary>Turns settings into a connection's options.</summary>
internal static class BrokerOptions
{
    /// <exception cref="SettingsException">A password, certificate or key cannot be read.</exception>
    public static MqttClientOptionsBuilder For(Settings settings, Uri broker)
    {
        MqttClientOptionsBuilder options = new MqttClientOptionsBuilder()
            .WithTcpServer(broker.IdnHost, broker.Port)
            .WithClientId($"edgehar-{settings.DeviceId}")
            .WithProtocolVersion(settings.Mqtt311 ? MqttProtocolVersion.V311 : MqttProtocolVersion.V500)
            .WithNoKeepAlive() // The connection sees to that itself.
            .WithTimeout(TimeSpan.FromSeconds(settings.BrokerTimeoutSeconds));
        if (settings.BrokerUsername is { } user)
            options.WithCredentials(user, Password(settings));
        if (broker.Scheme == "mqtts")
            options.WithTlsOptions(tls => BrokerTls.Configure(tls, settings, broker));
        return options;
    }

    public static string? Password(Settings settings) =>
        settings.BrokerPasswordFile is { } file ? SettingsReader.ReadSecret("broker_password_file", file) : null;
}
