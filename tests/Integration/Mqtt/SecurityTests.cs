using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using EdgeHar.Daemon.Commands.Doctor;
using EdgeHar.Daemon.Common.Configuration;
using EdgeHar.Daemon.Common.Mqtt;
using MQTTnet.Server;
using Serilog.Events;

namespace EdgeHar.Tests.Mqtt;

public sealed class SecurityTests : IDisposable
{
    private const string Password = "correct horse #1";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_password_from_a_systemd_credential_logs_in_and_never_reaches_the_log(bool mqtt311)
    {
        using Mosquitto broker = await WithExampleAcl();
        using Subscriber home = await Subscriber.To(broker.Port, "homeassistant", Password);
        _folder.Write("credentials/broker_password", Password + "\n");
        var environment = new Dictionary<string, string> { ["CREDENTIALS_DIRECTORY"] = _folder["credentials"] };
        Settings defaults = Hall(broker.Address) with { Mqtt311 = mqtt311, LogLevel = LogEventLevel.Debug };
        Settings settings = new SettingsSources(defaults, null, environment, []).Read();

        await using var device = new TestDevice(settings);
        await Eventually.True(() => home.On("availability") is ["online"] && home.On("config").Length == 1);
        await home.Publish("edgehar/hall/command", "test");
        await Eventually.True(() => home.On("fall").Length > 0);
        Assert.DoesNotContain(Password, device.Log + settings);

        Finding right = await Doctor(settings);
        Finding wrong = await Doctor(settings with { BrokerPasswordFile = _folder.Write("wrong", "wrong") });
        Assert.Equal("ok", right.Status);
        Assert.Contains("refused the login", wrong.Message);
        Assert.Equal(["online"], home.On("availability"));
    }

    [Fact]
    public async Task The_example_acl_confines_a_device_which_keeps_what_is_refused()
    {
        using Mosquitto broker = await WithExampleAcl();
        using Subscriber home = await Subscriber.To(broker.Port, "homeassistant", Password);
        await using var device = new TestDevice(Hall(broker.Address) with { DeviceId = "kitchen" });
        device.Service.Alerts.CallForHelp();

        await Eventually.True(() => device.Log.Contains("refuses edgehar/kitchen/alert"));
        await Eventually.True(() => device.Log.Contains("refuses edgehar/kitchen/health"));
        Assert.Equal(1, device.Service.Outbox.Depth);
        Assert.Empty(home.Messages);
    }

    [Theory]
    [InlineData("trusted", "ok")]
    [InlineData("another authority", "problem")]
    [InlineData("no authority", "problem")]
    [InlineData("another host", "problem")]
    [InlineData("no client certificate", "problem")]
    public async Task Tls_connects_only_with_the_private_authority_the_right_name_and_a_client_certificate(
        string variant, string status)
    {
        using Mosquitto broker = await WithTls(certifiedAddress: variant == "another host" ? "127.0.0.2" : "127.0.0.1");
        Settings trusted = TestDevice.Defaults with
        {
            Broker = new Uri($"mqtts://127.0.0.1:{broker.Port}"),
            BrokerCaFile = _folder["ca.pem"],
            BrokerCertificateFile = _folder["client.pem"],
            BrokerKeyFile = _folder["client.key"],
        };
        Settings settings = variant switch
        {
            "another authority" => trusted with { BrokerCaFile = _folder["other.pem"] },
            "no authority" => trusted with { BrokerCaFile = null },
            "no client certificate" => trusted with { BrokerCertificateFile = null },
            _ => trusted,
        };

        Finding finding = await Doctor(settings);
        Assert.True(finding.Status == status, finding.Message);
        if (status != "ok")
            return;

        await using var device = new TestDevice(settings);
        device.Service.Alerts.CallForHelp();
        await Eventually.True(() => device.Service.Outbox.Depth == 0);
    }

    /// <summary>The certificate names no revocation list, which is the same to a client as one that is out of reach.</summary>
    [Fact]
    public async Task An_authority_that_the_system_trusts_needs_no_revocation_list()
    {
        Needs.Linux();
        using Mosquitto broker = await WithTls(certifiedAddress: "127.0.0.1");
        string settings = _folder.Write("edgehar.conf", $"""
            broker = mqtts://127.0.0.1:{broker.Port}
            broker_certificate_file = {_folder["client.pem"]}
            broker_key_file = {_folder["client.key"]}
            """);
        using var doctor = Child.Daemon(["doctor", "--json", "--config", settings], ("SSL_CERT_FILE", _folder["ca.pem"]));
        Assert.Contains("\"check\":\"broker\",\"status\":\"ok\"", (await doctor.Ended()).Output);
    }

    [Fact]
    public async Task The_embedded_broker_asks_for_its_password()
    {
        var at = new IPEndPoint(IPAddress.Loopback, Ports.Next());
        Settings settings = Hall(EmbeddedBroker.AddressOf(at));
        using MqttServer broker = await EmbeddedBroker.StartAsync(at, settings);

        Finding withPassword = await Doctor(settings);
        Finding without = await Doctor(settings with { BrokerPasswordFile = null });
        Assert.Equal("ok", withPassword.Status);
        Assert.Equal("problem", without.Status);
    }

    private static Task<Finding> Doctor(Settings settings) => BrokerCheck.RunAsync(settings, default);

    private Settings Hall(Uri broker) => TestDevice.Defaults with
    {
        DeviceId = "hall",
        Broker = broker,
        BrokerUsername = "hall",
        BrokerPasswordFile = _folder.Write("password", Password),
    };

    private async Task<Mosquitto> WithExampleAcl()
    {
        string users = _folder.Write("users", $"hall:{Password}\nhomeassistant:{Password}\n");
        Outcome hashing = await Child.Run(Needs.Program("mosquitto_passwd"), "-U", users);
        hashing.Succeeded();
        return await Mosquitto.Started($"""
            password_file {users}
            acl_file {Needs.InRepository("deploy/examples/mosquitto.acl")}
            """);
    }

    private Task<Mosquitto> WithTls(string certifiedAddress)
    {
        using X509Certificate2 authority = Issue("ca", issuer: null);
        Issue("other", issuer: null).Dispose();
        Issue("server", authority, certifiedAddress).Dispose();
        Issue("client", authority).Dispose();
        return Mosquitto.Started($"""
            cafile {_folder["ca.pem"]}
            certfile {_folder["server.pem"]}
            keyfile {_folder["server.key"]}
            require_certificate true
            use_identity_as_username true
            """);
    }

    /// <summary>Writes NAME.pem and NAME.key. Without an issuer, it makes an authority.</summary>
    private X509Certificate2 Issue(string name, X509Certificate2? issuer, string? address = null)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(issuer is null, false, 0, true));
        if (address is not null)
        {
            var names = new SubjectAlternativeNameBuilder();
            names.AddIpAddress(IPAddress.Parse(address));
            request.CertificateExtensions.Add(names.Build());
        }

        DateTimeOffset from = DateTimeOffset.UtcNow.AddDays(-1);
        X509Certificate2 certificate = issuer is null
            ? request.CreateSelfSigned(from, from.AddDays(9))
            : request.Create(issuer, from, from.AddDays(3), serialNumber: [1, (byte)name[0]]);
        _folder.Write($"{name}.pem", certificate.ExportCertificatePem());
        _folder.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem());
        return certificate;
    }
}
