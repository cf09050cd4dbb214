using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using EdgeHar.Daemon.Configuration;
using MQTTnet;
using MQTTnet.Formatter;

namespace EdgeHar.Daemon.Mqtt;

/// <summary>Turns settings into a connection's options, and a failed connection into advice.</summary>
internal static class BrokerOptions
{
    /// <exception cref="SettingsException">A password, certificate or key cannot be read.</exception>
    public static MqttClientOptionsBuilder For(Settings settings, Uri broker)
    {
        MqttClientOptionsBuilder options = new MqttClientOptionsBuilder()
            .WithTcpServer(broker.IdnHost, broker.Port)
            .WithClientId($"edgehar-{settings.DeviceId}")
            .WithProtocolVersion(settings.Mqtt311 ? MqttProtocolVersion.V311 : MqttProtocolVersion.V500)
            .WithTimeout(TimeSpan.FromSeconds(settings.BrokerTimeoutSeconds));
        if (settings.BrokerUsername is { } user)
            options.WithCredentials(user, Password(settings));
        return broker.Scheme == "mqtts" ? options.WithTlsOptions(tls => ConfigureTls(tls, settings, broker)) : options;
    }

    public static string? Password(Settings settings) => settings.BrokerPasswordFile is { } file ? SettingsReader.ReadSecret("broker_password_file", file) : null;

    /// <summary>MQTTnet returns a refusal rather than throwing it, and applies no timeout to a call that can be cancelled.</summary>
    public static async Task ConnectAsync(IMqttClient client, MqttClientOptions options, CancellationToken cancellation)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(options.Timeout);
        MqttClientConnectResultCode code = (await client.ConnectAsync(options, deadline.Token)).ResultCode;
        if (code != MqttClientConnectResultCode.Success)
        {
            throw new IOException(code switch
            {
                MqttClientConnectResultCode.NotAuthorized or MqttClientConnectResultCode.BadUserNameOrPassword => "It refused the login. Check broker_username and broker_password_file.",
                MqttClientConnectResultCode.UnsupportedProtocolVersion => "It does not speak MQTT 5. Set mqtt_version = 3.1.1.",
                _ => $"It refused the connection: {code}.",
            });
        }
    }

    public static string Explain(Exception error) => error.GetBaseException() switch
    {
        OperationCanceledException or MQTTnet.Exceptions.MqttCommunicationTimedOutException => "It did not answer in time.",
        System.Security.Authentication.AuthenticationException tls => $"TLS failed. Check broker_ca_file, and that the certificate names this host. ({tls.Message})",
        var other => $"{other.Message.TrimEnd('.')}.",
    };

    private static void ConfigureTls(MqttClientTlsOptionsBuilder tls, Settings settings, Uri broker)
    {
        tls.UseTls().WithTargetHost(broker.IdnHost);
        if (settings.BrokerCaFile is { } authorityFile)
        {
            X509Certificate2Collection authorities = [];
            Parse("broker_ca_file", () => authorities.ImportFromPem(SettingsReader.ReadText("broker_ca_file", authorityFile)));
            if (authorities.Count == 0)
                throw new SettingsException($"broker_ca_file: {authorityFile} holds no certificate. Give a PEM file.");

            // A private authority publishes no revocation list.
            tls.WithTrustChain(authorities).WithRevocationMode(X509RevocationMode.NoCheck);
        }

        if (settings is { BrokerCertificateFile: { } certificateFile, BrokerKeyFile: { } keyFile })
        {
            Parse("broker_certificate_file and broker_key_file", () => tls.WithClientCertificates(
                [X509Certificate2.CreateFromPem(SettingsReader.ReadText("broker_certificate_file", certificateFile), SettingsReader.ReadText("broker_key_file", keyFile))]));
        }

        static void Parse(string names, Action parse)
        {
            try
            {
                parse();
            }
            catch (Exception error) when (error is CryptographicException or ArgumentException)
            {
                throw new SettingsException($"{names}: {error.Message} Give unencrypted PEM.");
            }
        }
    }
}
