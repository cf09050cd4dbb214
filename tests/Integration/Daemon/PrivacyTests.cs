using System.Net;
using System.Net.Http.Json;
using System.Runtime.Versioning;
using System.Text;
using System.Text.Json.Nodes;
using EdgeHar.Daemon.Common.Storage;
using EdgeHar.Sensors.Emulation;
using EdgeHar.Tests.Alerts;

namespace EdgeHar.Tests.Daemon;

/// <summary>What another account on the machine can do and learn under the default settings, and what erasing leaves.</summary>
public sealed class PrivacyTests : IAsyncDisposable
{
    private readonly DirectedService _service = new();

    private string State => _service.Folder["state"];

    public ValueTask DisposeAsync() => _service.DisposeAsync();

    [Fact]
    public async Task Commands_and_the_wearers_data_need_the_token_which_outlasts_a_restart()
    {
        await _service.Start();
        string token = File.ReadAllText(Path.Combine(State, "http-token"));
        await _service.Restart();
        Assert.Equal(token, File.ReadAllText(Path.Combine(State, "http-token")));
        Assert.Contains(Path.Combine(State, "http-token"), _service.Device.Log);
        Assert.DoesNotContain(token.Trim(), _service.Device.Log);

        using HttpClient stranger = Stranger();
        string[] routes = ["/", "/api/state", "/api/history.csv", "/api/history.html", "/api/recordings.zip", "/api/alerts.zip"];
        foreach (string route in routes)
            Assert.Equal(HttpStatusCode.Unauthorized, (await stranger.GetAsync(route)).StatusCode);
        Assert.Equal(HttpStatusCode.Unauthorized, (await stranger.PostAsJsonAsync("/api/command", new { command = "pause" })).StatusCode);
        Assert.False(_service.Device.Health.Paused);
    }

    [Fact]
    public async Task A_monitor_on_this_machine_needs_no_token_and_learns_nothing_of_the_wearer()
    {
        await _service.Start();
        await _service.Fall();
        await Eventually.True(() => _service.Device.Health is { DownSince: not null, Today: not null, Worn: true });

        using HttpClient stranger = Stranger();
        JsonNode health = await stranger.GetFromJsonAsync<JsonNode>("/healthz");
        Assert.True((bool)health["watching"]);
        string[] withheld = ["worn", "last_movement", "today", "down_since", "paused", "fall_inference_p50_us", "fall_inference_p99_us"];
        Assert.All(withheld, field => Assert.Null(health[field]));
        Assert.DoesNotMatch("edgehar_(activity|alert|not_worn|paused|fall_inference)", await stranger.GetStringAsync("/metrics"));
        Assert.Contains("edgehar_activity", await _service.Device.Http.GetStringAsync("/metrics"));

        stranger.DefaultRequestHeaders.Host = "another-site.example";
        Assert.Equal(HttpStatusCode.Unauthorized, (await stranger.GetAsync("/healthz")).StatusCode);
    }

    [Fact]
    public async Task A_browser_is_asked_for_the_token_once()
    {
        await _service.Start();
        using HttpClient browser = Stranger();
        string token = _service.Device.Http.DefaultRequestHeaders.Authorization.Parameter;
        using var opening = new HttpRequestMessage(HttpMethod.Get, "/");
        opening.Headers.Add("Authorization", $"Basic {Convert.ToBase64String(Encoding.ASCII.GetBytes($"carer:{token}"))}");
        opening.Headers.Add("Accept", "text/html");
        Assert.Contains("max-age", (await browser.SendAsync(opening)).Headers.GetValues("Set-Cookie").Single());
        Assert.Equal(HttpStatusCode.OK, (await browser.GetAsync("/api/state")).StatusCode);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    [SupportedOSPlatform("linux")]
    public async Task All_state_is_closed_to_others_but_what_else_shares_its_folder_is_left_alone(bool isShared)
    {
        Needs.Linux();
        const UnixFileMode Open = (UnixFileMode)0b111_101_101;
        string[] earlier = [_service.Folder.Write("state/recordings/walk.csv", ""), Path.Combine(State, "recordings"), State];
        string[] foreign = isShared ? [_service.Folder.Write("state/notes.txt", ""), State] : [];
        foreach (string path in earlier.Concat(foreign))
            new FileInfo(path).UnixFileMode = Open;

        await _service.Start();
        await _service.Button.Hold();
        await _service.Restart();
        string[] all = [State, .. Directory.GetFileSystemEntries(State, "*", SearchOption.AllDirectories)];
        Assert.Equal(foreign.Order(), all.Where(IsOpenToOthers).Order());

        // SQLite's journal may be deleted just after it was listed. .NET then gives its mode as -1, with every bit set.
        static bool IsOpenToOthers(string path)
        {
            UnixFileMode mode = new FileInfo(path).UnixFileMode;
            return (int)mode != -1 && (mode & ~FileModes.Owner) != 0;
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Erasing_leaves_nothing_of_a_past_fall_on_the_disk_or_the_broker(bool isRunning)
    {
        using Mosquitto broker = await Mosquitto.Started();
        using var phone = new NoticeServer { Reply = new Reply(503) };
        await _service.Start($"device_id = test\nbroker = {broker.Address}\nnotify_url = {phone.Url}\nkeep_alerts_mb = 5");
        await _service.Fall();
        await _service.Wearer.Rest(seconds: 31);
        (string? id, _) = await _service.Alert();
        await _service.Send($"acknowledge {id}");
        await _service.Wearer.Play(SisFallTrials.Walk(15));
        await _service.Restart();
        await _service.Wearer.Rest(seconds: 5);
        await Eventually.True(() => _service.Device.Health is { OutboxDepth: 0, IsBrokerConnected: true, Today.ActiveMin: > 0 });
        Assert.Contains("\"cause\":\"fall\"", StoredText());

        if (!isRunning)
            await _service.Stop();
        (await Cli.Daemon("erase-history", "--config", _service.Folder["edgehar.conf"])).Succeeded();

        await Eventually.True(() => !StoredText().Contains("fall\"") && !StoredText().Contains("walking"));
        Assert.False(Directory.Exists(Path.Combine(State, "alerts")));
        Assert.Contains(id, StoredText());
        await Eventually.True(async () =>
        {
            using Subscriber late = await Subscriber.To(broker.Port);
            await Eventually.True(() => late.On("alert").Length > 0 && late.On("config").Length > 0);
            return late.Field("alert", "id") is [null] && late.On("health").All(health => health.Contains("\"active_min\":0,"));
        });
    }

    [Fact]
    public async Task Erasing_keeps_an_open_alert_and_since_when_the_wearer_is_down()
    {
        await _service.Start();
        await _service.Fall();
        await _service.Wearer.Rest(seconds: 31);
        await _service.Reaches("fall raised");
        var before = (await _service.Alert(), _service.Device.Health.DownSince);

        (await Cli.Daemon("erase-history", "--state-dir", State)).Succeeded();
        await _service.Stop();
        (await Cli.Daemon("erase-history", "--state-dir", State)).Succeeded();
        await _service.Restart();
        Assert.Equal(before, (await _service.Alert(), _service.Device.Health.DownSince));
    }

    [Fact]
    public async Task Stalled_downloads_are_turned_away_after_two()
    {
        byte[] noise = new byte[30 << 20];
        new Random(1).NextBytes(noise);
        _service.Folder.Write("state/recordings/long.csv", noise);
        await _service.Start();

        List<HttpResponseMessage> downloads = [];
        for (int count = 0; count < 20; count++)
            downloads.Add(await _service.Device.Http.GetAsync("/api/recordings.zip", HttpCompletionOption.ResponseHeadersRead));
        Assert.Equal(2, downloads.Count(download => download.IsSuccessStatusCode));
        downloads.ForEach(download => download.Dispose());
    }

    [Fact]
    public async Task A_second_copy_with_the_same_settings_file_ends()
    {
        await _service.Start();
        string recording = _service.Folder.Write("synthetic.csv", Synthetic.Csv((Act.Standing, 5)));
        (await Cli.Daemon("run", "--config", _service.Folder["edgehar.conf"], "--replay", recording)).Refused("another edgehar");
    }

    private HttpClient Stranger() => new() { BaseAddress = _service.Device.Http.BaseAddress };

    /// <summary>Every byte of the files in the state folder that hold data.</summary>
    private string StoredText()
    {
        IEnumerable<string> files = Directory.GetFiles(State).Where(file => Path.GetExtension(file) is ".db" or ".json");
        return string.Concat(files.Select(file => File.ReadAllText(file, Encoding.Latin1)));
    }
}
