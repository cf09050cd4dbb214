using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using EdgeHar.Daemon.Common.Configuration;
using EdgeHar.Daemon.Common.Storage;

namespace EdgeHar.Tests.Upkeep;

/// <summary><c>edgehar setup</c> with a phone as the sensor. The virtual Pi has the chip, the pins and systemd.</summary>
public sealed class SetupTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly int _port = Ports.Next();

    public SetupTests() =>
        _folder.Write("edgehar.conf", $"# Mine.\nstate_dir = {_folder["state"]}\nhttp_port = {_port}\ncountdown_s = 0  # for now\n");

    private string Config => _folder["edgehar.conf"];

    private Settings Saved => TestSettings.Read(Config);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Typed_answers_lead_to_an_answered_test_and_a_second_run_changes_only_what_it_is_told()
    {
        using Ntfy ntfy = await Ntfy.Started();
        string[] typed = ["Flat #2", "Mars/Olympus", "", "late", "23:00-07:00", "", "", "ntfy", $"http://{ntfy.Host}", "", ""];
        Task<Outcome> setup = Cli.Typing(string.Join('\n', typed), "setup", "--config", Config, "--source", "stream");
        Outcome first = await WithPhones(ntfy, tests: 1, setup);

        Assert.Contains("The first contact has answered on their phone.", first.Succeeded().Output);
        Assert.Contains("Setup is complete", first.Output);
        Assert.All(["no time zone", "must be times of day", "Give https://HOST"], advice => Assert.Contains(advice, first.Output));
        Assert.Equal("Flat #2", Saved.DeviceName);
        Assert.Equal(new TimeOnly(23, 0), Saved.QuietHours.Spans.Single().From);
        Assert.Matches("/edgehar-[a-z2-9]{20}$", Saved.NotifyWearerUrl.AbsoluteUri);
        Assert.False(FileModes.IsReadableByAll(Config));
        string[] codes = await ScanQrCodes(first.Output);
        Assert.Equal([Saved.NotifyUrl.AbsoluteUri, Saved.NotifyWearerUrl.AbsoluteUri], codes[..2]);
        Assert.EndsWith($":{_port}/api/samples?token={File.ReadAllText(_folder["state/stream-token"]).Trim()}", codes[2]);

        string before = File.ReadAllText(Config);
        (await WithPhones(ntfy, tests: 2, Setup("--countdown-s", "1", "--tune-system", "no"))).Succeeded();
        Assert.StartsWith("# Mine.\n", before);
        Assert.Equal(before.Replace("= 0  # for now", "= 1  # for now"), File.ReadAllText(Config));
    }

    [Fact]
    public async Task It_says_plainly_that_no_phone_has_answered()
    {
        using var phone = new NoticeServer();
        Outcome outcome = await Setup("--notify-url", $"{phone.Url}", "--wait", "2");

        Assert.Equal(1, outcome.Code);
        Assert.Contains("No phone has answered", outcome.Output);
        Assert.Contains("Setup is NOT complete", outcome.Output);
        Assert.Equal(phone.Url, Saved.NotifyUrl);
    }

    [Fact]
    public async Task A_wearer_who_changes_to_a_phone_can_cancel_on_it_although_a_button_is_still_set()
    {
        using var server = new NoticeServer();
        File.AppendAllText(Config, "button_pin = 17\n");
        await Setup("--ntfy-server", $"http://{server.Url.Authority}", "--wait", "1");
        Assert.Equal(server.Url.Authority, Saved.NotifyWearerUrl.Authority);
    }

    [Fact]
    public async Task A_login_that_fails_is_asked_for_again_and_never_saved()
    {
        string users = _folder.Write("users", "hall:right\n");
        (await Child.Run(Needs.Program("mosquitto_passwd"), "-U", users)).Succeeded();
        using Mosquitto broker = await Mosquitto.Started($"password_file {users}");
        string before = File.ReadAllText(Config);
        string wrong = _folder.Write("wrong", "wrong");
        Outcome refused = await Setup("--broker", $"{broker.Address}", "--broker-username", "hall", "--broker-password-file", wrong);
        Assert.Equal(1, refused.Code);
        Assert.Contains("refused the login", refused.Output);
        Assert.Equal(before, File.ReadAllText(Config));

        string[] typed = ["", "", "", "", $"{broker.Address}", "hall", "wrong", "y", "", "", "right", "hall", "none"];
        Outcome retried = await Cli.Typing(string.Join('\n', typed), "setup", "--config", Config, "--source", "stream", "--wait", "1");
        Assert.Contains("lets it write and read edgehar/hall/#", retried.Output);
        Assert.Equal(_folder["broker-password"], Saved.BrokerPasswordFile);
        Assert.Equal("right\n", File.ReadAllText(Saved.BrokerPasswordFile));
        Assert.False(FileModes.IsReadableByAll(Saved.BrokerPasswordFile));
        Assert.Null(Saved.NotifyUrl);
    }

    [Theory]
    [InlineData("--quiet-hours", "night", "--quiet-hours: That must be times of day")]
    [InlineData("--time-zone", "../../etc/passwd", "no time zone")]
    [InlineData("--device-name", "one\nnotify_url = http://127.0.0.1/", "without control characters")]
    [InlineData("--ntfy-server", "ntfy.example", "https://HOST")]
    [InlineData("--panel", "perhaps", "yes")]
    [InlineData("--http-port", "0", "live page")]
    public async Task A_bad_flag_changes_nothing(string flag, string value, string advice)
    {
        string before = File.ReadAllText(Config);
        (await Setup(flag, value, "--notify-url", "none")).Refused(advice);
        Assert.Equal(before, File.ReadAllText(Config));
    }

    [Fact]
    public async Task A_file_whose_comments_would_be_spoilt_is_left_alone()
    {
        byte[] saved = Encoding.Latin1.GetBytes("# Chez Mémé\n");
        _folder.Write("edgehar.conf", saved);
        (await Setup("--notify-url", "none")).Refused("Save the file as UTF-8");
        Assert.Equal(saved, File.ReadAllBytes(Config));
    }

    /// <summary>Each test names or keeps an address, since the default is the public ntfy.sh.</summary>
    private Task<Outcome> Setup(params string[] flags) =>
        Cli.Daemon(["setup", "--config", Config, "--source", "stream", "--yes", .. flags]);

    /// <summary>The wearer's phone sends samples, and the carer's answers.</summary>
    private async Task<Outcome> WithPhones(Ntfy ntfy, int tests, Task<Outcome> setup)
    {
        await Eventually.True(() => setup.IsCompleted || File.Exists(_folder["state/stream-token"]));
        if (setup.IsCompleted)
            return await setup;

        Task sending = SendSamplesUntil(setup);
        JsonNode ring = await ntfy.Titled(Saved.NotifyUrl.Segments[^1], "Test alert: Flat #2", tests);
        await ntfy.Press(ring, "Wearer is OK");
        await sending;
        return await setup;
    }

    private async Task SendSamplesUntil(Task end)
    {
        using var http = new HttpClient();
        string address = $"http://127.0.0.1:{_port}/api/samples?token={File.ReadAllText(_folder["state/stream-token"]).Trim()}";
        string session = $"{Guid.NewGuid():N}";

        using var halfSeconds = new PeriodicTimer(TimeSpan.FromSeconds(0.5));
        for (int batch = 0; !end.IsCompleted && await halfSeconds.WaitForNextTickAsync(); batch++)
        {
            IEnumerable<string> rows = Enumerable.Range(50 * batch, 50).Select(at => $"[{at / 100.0},1,{0.01 * Math.Sin(at)},0]");
            string json = $$"""{"session":"{{session}}","batch":{{batch}},"samples":[{{string.Join(',', rows)}}]}""";
            using var body = new StringContent(json, Encoding.UTF8, "application/json");
            await ((Task)http.PostAsync(address, body)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Draws each code as a dark terminal would, and has a real scanner read it.</summary>
    private async Task<string[]> ScanQrCodes(string output)
    {
        const int Scale = 4;
        List<string> texts = [];
        foreach (Match code in Regex.Matches(output, "(?m)(^[█▀▄][█▀▄ ]+\n)+"))
        {
            IEnumerable<string> halves = code.Value.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .SelectMany(row => "▀▄".Select(half => string.Concat(row.Select(cell => Pixels(cell == '█' || cell == half)))));
            string[] rows = [.. halves.SelectMany(row => Enumerable.Repeat(row, Scale))];
            string picture = _folder.Write("code.pbm", $"P1\n{rows[0].Length} {rows.Length}\n{string.Join('\n', rows)}\n");
            texts.Add((await Child.Run(Needs.Program("zbarimg"), "--quiet", "--raw", "--nodbus", picture)).Succeeded().Output.Trim());
        }

        return [.. texts];

        static string Pixels(bool isLit) => new(isLit ? '0' : '1', Scale);
    }
}
