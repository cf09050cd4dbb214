using System.Text.Json.Nodes;
using EdgeHar.Daemon.Common.Configuration;
using EdgeHar.Daemon.Device.Outlets.Page;
using EdgeHar.Runtime.Alerts;
using EdgeHar.Runtime.Monitoring;
using EdgeHar.Sensors.Emulation;

namespace EdgeHar.Tests.Upkeep;

/// <summary><c>edgehar status</c> and <c>edgehar test</c>, against a running service.</summary>
public sealed class StatusAndTestTests : IDisposable
{
    private readonly TempFolder _folder = new();

    private string Config => _folder["edgehar.conf"];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Status_says_who_is_told_and_what_runs_and_shows_no_secret()
    {
        using var phone = new NoticeServer();
        string model = _folder.Write("mine.ehar", File.ReadAllBytes(ModelSet.Shipped("activity.ehar")));
        await using TestDevice device = await Started($"notify_url = {phone.Url}\nnotify_name = The family\nmodel = {model}");

        string lines = (await Run("status")).Succeeded().Output;
        Assert.Matches("Watching: +Yes", lines);
        Assert.Contains($"The family, through {phone.Url.Authority}", lines);
        Assert.Matches("If it dies: +Nobody is told", lines);
        Assert.Contains($"EdgeHar {ServiceStatus.Release} as hall, with {model} and the shipped fall.ehar", lines);

        Outcome json = (await Run("status", "--json")).Succeeded();
        Assert.True((bool)json.Json.Single()["health"]["watching"]);
        Assert.DoesNotContain(NoticeServer.Secret, lines + json.Output);
    }

    [Fact]
    public async Task Both_fail_for_a_service_that_is_down_or_tells_nobody()
    {
        await using (TestDevice device = await Started(""))
        {
            Fails(await Run("status"), "Tells:      Nobody");
            Fails(await Run("test"), "No phone can ring");
            Assert.Empty(device.Events);
        }

        Fails(await Run("status"), "not running");
        Fails(await Run("test"), "not running");
    }

    [Fact]
    public async Task A_test_rings_both_phones_at_once_and_says_which_answered()
    {
        using Ntfy ntfy = await Ntfy.Started();
        string addresses = $"notify_url = http://{ntfy.Host}/one\nnotify_second_url = http://{ntfy.Host}/two\nnotify_format = ntfy";
        await using TestDevice device = await Started($"{addresses}\nnotify_second_name = The neighbour");

        Task<Outcome> testing = Run("test");
        await ntfy.Titled("one", "Test alert");
        JsonNode ring = await ntfy.Titled("two", "Test alert");
        await ntfy.Press(ring, "On my way");

        string report = (await testing).Succeeded().Output;
        Assert.Contains($"The first contact: {ntfy.Host} has taken the notice", report);
        Assert.Contains("The neighbour has answered on their phone", report);
        Assert.False(device.Service.Alerts.Current.IsOpen);
    }

    [Fact]
    public async Task A_test_names_an_address_that_fails_and_ends_itself()
    {
        using var phone = new NoticeServer { Reply = new Reply(404) };
        await using TestDevice device = await Started($"notify_url = {phone.Url}");

        Fails(await Run("test", "--wait", "5"), "FAILED", "HTTP 404", "No phone has answered");
        Assert.Equal(["test detected", "test raised", "test acknowledged"], device.Story);
    }

    [Fact]
    public async Task A_test_that_is_answered_before_it_has_rung_proves_nothing()
    {
        using var phone = new NoticeServer();
        await using TestDevice device = await Started($"notify_url = {phone.Url}", countdown: 600);
        Task<Outcome> testing = Run("test");
        await Eventually.True(() => device.Service.Alerts.Current.IsOpen);
        (await device.Command(new { command = "acknowledge" })).EnsureSuccessStatusCode();
        Fails(await testing, "before any had rung");
    }

    [Fact]
    public async Task A_test_never_ends_a_real_alert_nor_begins_in_one()
    {
        using var phone = new NoticeServer();
        await using TestDevice device = await Started($"notify_url = {phone.Url}");
        Task<Outcome> testing = Run("test");
        await Eventually.True(() => phone.Taken is [_, ..]);
        device.Service.Alerts.Apply(new Input.CallForHelp());

        Fails(await testing, "A REAL ALERT");
        Fails(await Run("test"), "A real alert is open");
        Assert.Equal("button raised", device.Story[^1]);
    }

    [Fact]
    public async Task A_reload_and_status_name_the_settings_that_wait_for_a_restart()
    {
        Needs.Linux();
        Write("led_pin = none");
        string recording = _folder.Write("synthetic.csv", Synthetic.Csv((Act.Standing, 600)));
        using var service = Child.Daemon(["run", "--config", Config, "--replay", recording]);
        await Eventually.True(() => service.Log.Contains("The live page is at"));

        Write($"worn_at = chest\nnotify_url = http://127.0.0.1:1/{NoticeServer.Secret}");
        await service.Signal("HUP");
        await Eventually.True(() => service.Log.Contains("wait for a restart: notify_url, worn_at, http_port."));
        Assert.DoesNotContain(NoticeServer.Secret, service.Log);

        // The service still listens on the port that it started with.
        Assert.Contains("A restart will apply notify_url, worn_at, http_port", (await Run("status")).Output);
    }

    private static void Fails(Outcome outcome, params string[] mentions)
    {
        Assert.All(mentions, mention => Assert.Contains(mention, outcome.Output + outcome.Log));
        Assert.Equal(1, outcome.Code);
    }

    private Task<Outcome> Run(params string[] arguments) => Cli.Daemon([.. arguments, "--config", Config]);

    private void Write(string lines, int countdown = 0) => _folder.Write("edgehar.conf", $"""
        device_id = hall
        state_dir = {_folder["state"]}
        http_port = {Ports.Next()}
        countdown_s = {countdown}
        {lines}
        """);

    private async Task<TestDevice> Started(string lines, int countdown = 0)
    {
        Write(lines, countdown);
        Settings settings = TestSettings.Read(Config);
        var device = new TestDevice(settings);
        await device.Serving();
        return device;
    }
}
