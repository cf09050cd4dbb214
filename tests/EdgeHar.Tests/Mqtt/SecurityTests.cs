using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using EdgeHar.Daemon.Configuration;
using EdgeHar.Daemon.Diagnosis;
using EdgeHar.Daemon.Mqtt;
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
        Settings settings = SettingsReader.Read(
            Hall(broker) with { Mqtt311 = mqtt311, LogLevel = LogEventLevel.Debug }, null, new Dictionary<string, string> { ["CREDENTIALS_DIRECTORY"] = _folder["credentials"] }, []);
        await using var device = new TestDevice(settings);
        await Eventually.True(() => home.On("availability") is ["online"] && home.On("config").Length == 1);
        await home.Publish("edgehar/hall/command", "test");
        await Eventually.True(() => home.On("fall").Length > 0);
        Assert.DoesNotContain(Password, device.Log + settings);

        Assert.Equal("ok", (await SoftwareChecks.BrokerAsync(settings, default)).Status);
        Assert.Contains("refused the login", (await SoftwareChecks.BrokerAsync(settings with { BrokerPasswordFile = _folder.Write("wrong", "wrong") }, default)).Message);
        Assert.Equal(["online"], home.On("availability"));
    }

    [Fact]
    public async Task The_example_acl_confines_a_device_which_keeps_what_is_refused()
    {
        using Mosquitto broker = await WithExampleAcl();
        using Subscriber home = await Subscriber.To(broker.Port, "homeassistant", Password);
        await using var device = new TestDevice(Hall(broker) with { DeviceId = "kitchen" });
        device.Device.Alerts.CallForHelp();
        await Eventually.True(() => device.Log.Contains("refuses edgehar/kitchen/alert") && device.Log.Contains("refuses edgehar/kitchen/health"));
        Assert.Equal((1, 0), (device.Device.Outbox.Depth, home.Messages.Count));
    }

    [Theory]
    [InlineData("trusted", "ok")]
    [InlineData("another authority", "problem")]
    [InlineData("no authority", "problem")]
    [InlineData("another host", "problem")]
    [InlineData("no client certificate", "problem")]
    public async Task Tls_connects_only_with_the_private_authority_the_right_name_and_a_client_certificate(string variant, string status)
    {
        using X509Certificate2 authority = Issue("ca", null), other = Issue("other", null);
        Issue("server", authority, variant == "another host" ? "127.0.0.2" : "127.0.0.1").Dispose();
        Issue("client", authority).Dispose();
        using Mosquitto broker = await Mosquitto.Started(
            $"cafile {_folder["ca.pem"]}\ncertfile {_folder["server.pem"]}\nkeyfile {_folder["server.key"]}\nrequire_certificate true\nuse_identity_as_username true");
        Settings settings = TestDevice.Defaults with
        {
            Broker = new Uri($"mqtts://127.0.0.1:{broker.Port}"),
            BrokerCaFile = variant switch { "another authority" => _folder["other.pem"], "no authority" => null, _ => _folder["ca.pem"] },
            BrokerCertificateFile = variant == "no client certificate" ? null : _folder["client.pem"],
            BrokerKeyFile = _folder["client.key"],
        };

        var finding = await SoftwareChecks.BrokerAsync(settings, default);
        Assert.True(finding.Status == status, finding.Message);
        if (status != "ok")
            return;
        await using var device = new TestDevice(settings);
        device.Device.Alerts.CallForHelp();
        await Eventually.True(() => device.Device.Outbox.Depth == 0);
    }

    [Fact]
    public async Task The_embedded_broker_asks_for_its_password()
    {
        var at = new IPEndPoint(IPAddress.Loopback, Ports.Next());
        Settings settings = TestDevice.Defaults with { Broker = EmbeddedBroker.AddressOf(at), BrokerUsername = "me", BrokerPasswordFile = _folder.Write("password", Password) };
        using var broker = await EmbeddedBroker.StartAsync(at, settings);
        Assert.Equal("ok", (await SoftwareChecks.BrokerAsync(settings, default)).Status);
        Assert.Equal("problem", (await SoftwareChecks.BrokerAsync(settings with { BrokerPasswordFile = null }, default)).Status);
    }

    private Settings Hall(Mosquitto broker) =>
        TestDevice.Defaults with { DeviceId = "hall", Broker = broker.Address, BrokerUsername = "hall", BrokerPasswordFile = _folder.Write("password", Password) };

    private async Task<Mosquitto> WithExampleAcl()
    {
        (await Child.Run(Needs.Program("mosquitto_passwd"), "-U", _folder.Write("users", $"hall:{Password}\nhomeassistant:{Password}\n"))).Succeeded();
        return await Mosquitto.Started($"password_file {_folder["users"]}\nacl_file {Needs.InRepository("deploy/examples/mosquitto.acl")}");
    }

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
        X509Certificate2 certificate = issuer is null ? request.CreateSelfSigned(from, from.AddDays(9)) : request.Create(issuer, from, from.AddDays(3), [1, (byte)name[0]]);
        _folder.Write($"{name}.pem", certificate.ExportCertificatePem());
        _folder.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem());
        return certificate;
    }
}
