using System.Text.Json.Nodes;
using EdgeHar.Tests.Alerts;

namespace EdgeHar.Tests.Notifications;

/// <summary>How a silence is noticed without a broker, from a settings file.</summary>
public sealed class HeartbeatTests : IAsyncDisposable
{
    private static readonly Reply Replaceable = new(200, Body: """{"event":"message","topic":"t","sequence_id":"s"}""");

    private readonly DirectedService _service = new();
    private readonly NoticeServer _server = new();

    private TestDevice Device => _service.Device;

    private int Renewals => _server.Others.Count(request => request.Headers.ContainsKey("X-Delay"));

    public async ValueTask DisposeAsync()
    {
        await _service.DisposeAsync();
        _server.Dispose();
    }

    [Fact]
    public async Task The_address_is_called_while_watching_or_paused_and_not_with_a_dead_sensor()
    {
        await Start($"heartbeat_url = {_server.Url}?status=up");
        await Device.Time.SkipUntil(() => _server.Taken.Length == 1);
        Assert.Equal($"GET /{NoticeServer.Secret}?status=up HTTP/1.1", _server.Taken[0].StartLine);

        await _service.Send("pause");
        await SkipToCall(2);

        await _service.Send("resume");
        Device.Source.Chip.Unplugged = true;
        await Eventually.True(() => !Device.Health.Watching);
        int calls = _server.Taken.Length;
        await Skip(minutes: 10);
        Assert.Equal(calls, _server.Taken.Length);

        Device.Source.Chip.Unplugged = false;
        await SkipToCall(calls + 1);
    }

    [Fact]
    public async Task A_heartbeat_that_is_refused_is_a_problem_that_keeps_the_address_secret()
    {
        _server.Reply = new Reply(404, Body: $"no check {NoticeServer.Secret}");
        await Start($"heartbeat_url = {_server.Url}");
        await Device.Time.SkipUntil(() => Device.Health.Problem?.Contains("Heartbeats do not reach heartbeat_url") == true);
        Assert.DoesNotContain(NoticeServer.Secret, Device.Health.Problem + Device.Log);
    }

    [Fact]
    public async Task With_a_real_ntfy_alone_one_notice_of_silence_waits_there_and_is_put_off()
    {
        using Ntfy ntfy = await Ntfy.Started();
        await Start($"notify_url = http://{ntfy.Host}/flat2\nnotify_format = ntfy\ndevice_name = Flat 2");
        await Eventually.True(async () => await ntfy.Messages("flat2", withDelayed: true) is [_]);
        JsonNode waiting = (await ntfy.Messages("flat2", withDelayed: true))[0];
        Assert.Equal(("Device silent: Flat 2", 4), ((string)waiting["title"], (int)waiting["priority"]));
        Assert.InRange((long)waiting["time"] - DateTimeOffset.UtcNow.ToUnixTimeSeconds(), 29 * 60, 30 * 60);

        await Skip(minutes: 21);
        await Eventually.True(async () =>
            await ntfy.Messages("flat2", withDelayed: true) is [var only] && (string)only["id"] != (string)waiting["id"]);
        Assert.Empty(await ntfy.Messages("flat2"));

        // The internet was down for longer than the notice could wait.
        Device.Time.Skip(TimeSpan.FromHours(1));
        await ntfy.Titled("flat2", "Back to normal");
    }

    [Fact]
    public async Task A_day_of_renewals_and_restarts_leaves_most_of_the_quota()
    {
        _server.ChooseForOthers = request => request.Path.Contains("/json") ? Reply.Stream : Replaceable;
        await Start($"notify_url = {_server.Url}\nnotify_format = ntfy");
        await Device.Time.SkipUntil(() => Renewals == 1 && File.Exists(_service.Folder["state/heartbeat.json"]));
        await _service.Restart();
        await _service.Wearer.Rest(seconds: 5);
        await Skip(minutes: 5);
        Assert.Equal(1, Renewals);

        await Skip(minutes: 24 * 60, step: 5);
        Assert.InRange(Renewals, 24, 73);
    }

    [Fact]
    public async Task A_stored_file_of_version_1_spares_the_renewal_at_a_start()
    {
        string path = _service.Folder["state/heartbeat.json"];
        _server.ChooseForOthers = request => request.Path.Contains("/json") ? Reply.Stream : Replaceable;
        await Start($"notify_url = {_server.Url}\nnotify_format = ntfy");
        await Device.Time.SkipUntil(() => File.Exists(path));
        await _service.Stop();

        // The id follows the server's port, and only a recent time counts.
        string id = _server.Others.Single(request => request.Headers.ContainsKey("X-Delay")).Headers["X-Sequence-ID"];
        string stored = File.ReadAllText(Needs.InRepository("tests/Formats/Version1/heartbeat.json"));
        File.WriteAllText(path, stored.Replace(new string('0', 64), id).Replace("2027-01-02T12:00:00", $"{DateTime.UtcNow:s}"));
        await _service.Restart();
        await _service.Wearer.Rest(seconds: 5);
        await Skip(minutes: 5);
        Assert.Equal(1, Renewals);

        await Device.Time.SkipUntil(() => Renewals == 2);
    }

    [Theory]
    [InlineData("heartbeat_url = off")]
    [InlineData("broker = mqtt://127.0.0.1:PORT")]
    public async Task Nothing_waits_on_ntfy_where_that_is_off_or_a_broker_is_set(string setting)
    {
        _server.ChooseForOthers = request => request.Path.Contains("/json") ? Reply.Stream : Replaceable;
        await Start($"notify_url = {_server.Url}\nnotify_format = ntfy\n{setting.Replace("PORT", $"{Ports.Next()}")}");
        await Skip(minutes: 25);
        Assert.Equal(0, Renewals);
    }

    [Fact]
    public async Task A_server_that_would_deliver_every_renewal_gets_none()
    {
        await Start($"notify_url = {_server.Url}\nnotify_format = ntfy");
        await Device.Time.SkipUntil(() => Device.Log.Contains("needs ntfy 2.16"));
        await Skip(minutes: 25);
        Assert.Equal(0, Renewals);
    }

    [Fact]
    public async Task An_address_out_of_reach_is_a_problem_before_any_fall_and_the_check_sends_nothing()
    {
        await Start($"notify_url = {_server.Url}");
        Assert.Null(Device.Health.Problem);

        _server.Refuse();
        await SkipUntil(() => Device.Health.Problem?.Contains("Check the internet connection") == true);
        _server.Listen();
        await SkipUntil(() => Device.Health.Problem is null);
        Assert.Empty(_server.Requests);
    }

    [Fact]
    public async Task One_notice_tells_of_a_kill_none_of_a_clean_stop_and_five_of_a_day_of_crashes()
    {
        await Start($"notify_url = {_server.Url}");
        await _service.Restart();
        for (int crash = 1; crash <= 6; crash++)
        {
            await Crash();
            await Eventually.True(() => _server.Taken.Length == Math.Min(crash, 5));
        }

        await _service.Stop();
        Assert.Equal(Enumerable.Repeat("was_off", 5), _server.Types);
        Assert.Matches(@"^Off from about \d\d:\d\d on .+, started again at \d\d:\d\d on .+ not shut down", _server.Taken[0]["message"]);
    }

    /// <summary>Puts back the file as it was while the service ran, which is all that a power cut leaves.</summary>
    private async Task Crash()
    {
        string path = _service.Folder["state/notices.json"];
        string running = "";
        await Eventually.True(() => JsonNode.Parse(running = File.ReadAllText(path)) is { } saved
            && saved["runs"]["running_since"] is not null
            && saved["runs"]["off_since"] is null
            && saved["cases"].AsArray() is []);
        await _service.Stop();
        File.WriteAllText(path, running);
        await _service.Restart();
    }

    private async Task Start(string settings)
    {
        await _service.Start(settings);
        await _service.Wearer.Rest(seconds: 5);
        await Eventually.True(() => Device.Health.Watching);
    }

    private Task SkipToCall(int number) => SkipUntil(() => _server.Taken.Length >= number);

    private Task SkipUntil(Func<bool> condition) => Eventually.True(() =>
    {
        Device.Time.Skip(TimeSpan.FromSeconds(5));
        return condition();
    });

    private async Task Skip(int minutes, int step = 1)
    {
        for (int passed = 0; passed < minutes; passed += step)
        {
            Device.Time.Skip(TimeSpan.FromMinutes(step));
            await Task.Delay(10);
        }
    }
}
