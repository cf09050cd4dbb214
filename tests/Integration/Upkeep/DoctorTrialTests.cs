using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace EdgeHar.Tests.Upkeep;

/// <summary>What <c>edgehar doctor</c> sends to real servers, and what it must not.</summary>
public sealed class DoctorTrialTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Settings_that_tell_nobody_fail()
    {
        Outcome doctor = await Doctor("");
        Assert.Equal(1, doctor.Code);
        Assert.Matches("problem +broker +Nobody would be told", doctor.Output);
    }

    [Fact]
    public async Task Each_address_gets_a_quiet_notice_and_the_heartbeats_gets_no_request()
    {
        using var first = new NoticeServer();
        using var second = new NoticeServer { Reply = new Reply(404) };
        using var monitor = new NoticeServer();
        Outcome doctor = await Doctor($"notify_url = {first.Url}\nnotify_second_url = {second.Url}\nheartbeat_url = {monitor.Url}");

        Assert.Matches("ok +notify +notify_url .* took a quiet notice", doctor.Output);
        Assert.Matches("problem +notify .*notify_second_url .*HTTP 404", doctor.Output);
        Assert.Matches("ok +notify +heartbeat_url .* takes a connection", doctor.Output);
        Assert.Equal(("check", "1"), (first.Requests.Single()["type"], first.Requests.Single()["priority"]));
        Assert.Empty(monitor.Requests.Concat(monitor.Others));
        Assert.DoesNotContain(NoticeServer.Secret, doctor.Output);
    }

    [Fact]
    public async Task An_ntfy_that_refuses_notices_or_buttons_is_named_and_no_silence_is_put_off()
    {
        using Ntfy ntfy = await Ntfy.Started("auth-default-access: deny-all");
        await ntfy.Allow("open", "read-only");
        string login = $"carer:{Uri.EscapeDataString(Ntfy.Password)}@";
        Assert.Matches("problem +notify .*HTTP 403", (await Doctor($"notify_url = http://{ntfy.Host}/open")).Output);

        string loggedIn = $"notify_url = http://{login}{ntfy.Host}/open\nnotify_format = ntfy";
        Assert.Matches("problem +notify +The buttons .* ntfy access everyone", (await Doctor(loggedIn)).Output);
        JsonNode only = Assert.Single(await ntfy.Messages("open", withDelayed: true));
        Assert.Equal(1, (int)only["priority"]);

        await ntfy.Allow("edgehar-reply-*", "read-write");
        (await Doctor(loggedIn)).Succeeded();
    }

    [Theory]
    [InlineData("5")]
    [InlineData("3.1.1")]
    public async Task The_example_settings_pass_the_example_acl_another_id_fails_it_and_the_retained_alert_stays(string version)
    {
        string user = Example("edgehar.conf", "broker_username");
        string watcher = Example("watch.conf", "broker_username");
        string users = _folder.Write("users", $"{user}:pw\n{watcher}:pw\n");
        (await Child.Run(Needs.Program("mosquitto_passwd"), "-U", users)).Succeeded();
        using Mosquitto broker = await Mosquitto.Started($"""
            password_file {users}
            acl_file {Needs.InRepository("deploy/examples/mosquitto.acl")}
            """);
        using Subscriber heard = await Subscriber.To(broker.Port, watcher, "pw");
        string login = $"""
            broker = {broker.Address}
            mqtt_version = {version}
            broker_username = {user}
            broker_password_file = {_folder.Write("password", "pw")}
            """;

        Assert.Matches("problem +broker .*ACL", (await Doctor($"{login}\ndevice_id = other")).Output);
        (await Doctor($"{login}\ndevice_id = {Example("edgehar.conf", "device_id")}")).Succeeded();

        await Eventually.True(() => heard.Messages.Count > 0);
        Assert.Equal("doctor", Assert.Single(heard.Messages).Name);
    }

    private static string Example(string file, string setting) =>
        Regex.Match(File.ReadAllText(Needs.InRepository($"deploy/{file}")), $"(?m)^#{setting} = (.*)$").Groups[1].Value;

    private Task<Outcome> Doctor(string lines)
    {
        string stream = $"source = stream\npage_url = http://shelf.example/\nstate_dir = {_folder["state"]}";
        return Cli.Daemon("doctor", "--config", _folder.Write("edgehar.conf", $"{stream}\n{lines}\n"));
    }
}
