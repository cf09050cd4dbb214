using EdgeHar.Tests.Alerts;

namespace EdgeHar.Tests.Daemon;

/// <summary>The device's page in Chromium, as a carer uses it.</summary>
public sealed class CarersPageTests : IAsyncDisposable
{
    private const int Wide = 1280;

    private readonly DirectedService _service = new();
    private readonly NoticeServer _phone = new();
    private Browser _browser;

    public async ValueTask DisposeAsync()
    {
        await (_browser?.DisposeAsync() ?? default);
        await _service.DisposeAsync();
        _phone.Dispose();
    }

    [Theory]
    [InlineData(Browser.Width, "#acknowledge")]
    [InlineData(390, "#false_alarm")]
    [InlineData(Wide, "#false_alarm")]
    public async Task More_taps_where_an_answer_was_neither_pause_nor_test(int width, string answer)
    {
        await Open(width);
        await _service.Button.Hold();
        (decimal x, decimal y) = await _browser.Tap(answer);
        await _browser.Shows("alert-title", "No alert");
        Assert.NotEqual("BUTTON", await _browser.Evaluate<string>($"document.elementFromPoint({x}, {y}).tagName"));

        await _browser.Page.Mouse.ClickAsync(x, y, new() { Count = 2 });
        Assert.False((bool)(await _service.State())["health"]["paused"]);
        Assert.Equal(["button raised", "button acknowledged"], _service.Story);
    }

    [Theory]
    [InlineData(Browser.Width)]
    [InlineData(Wide)]
    public async Task A_real_fall_is_answered_and_marked_with_a_keyboard_and_a_screen_readers_names(int width)
    {
        await Open(width);
        await _service.Fall();
        await _service.Wearer.Rest(seconds: 40);
        await _browser.Shows("alert-detail", "Lying, no movement since the fall.");
        await _browser.Shows("movement", "Lying, no movement since the fall.");
        Assert.All(await _browser.Controls(), control => Assert.NotEmpty(control.Name));
        Assert.Equal(width, await _browser.Evaluate<int>("document.documentElement.scrollWidth"));

        await _browser.PressByKeyboard("On my way");
        await _browser.Shows("reach-text", "that they are on the way");
        await _browser.PressByKeyboard("Wearer is OK");
        await _browser.Shows("history", "fall, raised, then acknowledged");
        await Eventually.True(() => _browser.Evaluate<bool>("document.activeElement.id === 'alert'"));

        await _browser.PressByKeyboard((await _browser.Controls()).Single(control => control.Name.Contains("False alarm: ")).Name);
        await _browser.Shows("history", "(a false alarm)");
        await _browser.Press(".incidents button");
        await Eventually.True(async () => !(await _browser.TextOf("history")).Contains("(a false alarm)"));
        Assert.Empty(_browser.Complaints);
    }

    [Fact]
    public async Task A_test_says_whether_each_phone_took_it_and_a_failure_is_never_green()
    {
        using var neighbour = new NoticeServer { Reply = new Reply(403) };
        await Open(Browser.Width, $"countdown_s = 0\nnotify_second_url = {neighbour.Url}\nnotify_name = Home");
        await _browser.Press("#test");
        await _browser.Shows("reach-text", "Home took the notice.\nThe second contact is rung later");

        await _browser.Press("#ring-second");
        await _browser.Shows("reach-text", "The second contact did not take the notice. Notices do not reach notify_second_url");
        await _browser.Press("#acknowledge");
        await _browser.Shows("alert-title", "No alert, but a problem");
        Assert.Equal("doubtful", await _browser.Evaluate<string>("document.getElementById('alert').dataset.state"));
    }

    [Fact]
    public async Task On_a_phone_the_day_comes_before_the_plots_and_alerts_and_errors_show_however_far_down()
    {
        await Open(Browser.Width);
        await _browser.Shows("history", "Today");
        int[] tops = await _browser.Evaluate<int[]>("""
            ['activity', 'history', 'probabilities', 'acceleration'].map(id => document.getElementById(id).offsetTop)
            """);
        Assert.Equal(tops.Order(), tops);

        await _browser.Page.ClickAsync("a[href$='recordings.zip']");
        await _browser.Shows("error", "Nothing has been recorded yet.");
        Assert.True(await _browser.IsInView("#error"));

        await _service.Button.Hold();
        await _browser.Shows("alert-title", "Call for help");
        Assert.True(await _browser.Evaluate<bool>("scrollY > 500"));
        Assert.True(await _browser.IsInView("#acknowledge"));
    }

    [Fact]
    public async Task Times_are_the_devices_and_name_their_zone_and_another_day()
    {
        await Open(Browser.Width);
        await _browser.Page.EmulateTimezoneAsync("Pacific/Auckland");
        string[] shown = await _browser.Evaluate<string[]>("""
            import('./elements.js').then(({ clock }) => ['2030-03-03T10:33:00Z', '2030-03-01T10:33:00Z']
              .map(time => clock(time, { now: '2030-03-03T12:00:00Z', zone: { name: 'CET', offset_min: 60 } })))
            """);
        Assert.Equal(["11:33 (CET)", "11:33 on 1 Mar (CET)"], shown);
    }

    [Fact]
    public async Task A_calibration_says_whether_it_timed_out_or_turned_upright_over()
    {
        await Open(Browser.Width);
        await _service.FallAndCancel();
        await Calibrate(() => _service.Wearer.Shake(seconds: 40));
        await _browser.Shows("upright", "Calibration failed");

        await Calibrate(() => _service.Wearer.Rest(seconds: 6));
        await _browser.Shows("upright", "Calibrated, but upright has turned by");

        async Task Calibrate(Func<Task> meanwhile)
        {
            await _browser.Press("#calibrate");
            await _browser.Shows("upright", "stand still…");
            await meanwhile();
        }
    }

    [Fact]
    public async Task A_switched_recording_counts_the_new_label_alone_and_a_reload_keeps_the_person()
    {
        await Open(Browser.Width);
        await _service.Device.Command(new { command = "record", label = "first", subject = "guest" });
        await _service.Wearer.Rest(seconds: 100);
        await _browser.Page.ReloadAsync();
        await _browser.Shows("recording", "first for guest: 10");

        await _browser.Page.TypeAsync("#label", "second\n");
        await _browser.Shows("recording", "second for guest");
        await _service.Wearer.Rest(seconds: 20);
        await _browser.Shows("recording", "second for guest: 2");
    }

    [Fact]
    public async Task A_dead_sensor_leaves_no_old_bars_and_unknown_has_a_reason()
    {
        await Open(Browser.Width);
        await _browser.Shows("probabilities", "walking");
        _service.Device.Source.Chip.Unplugged = true;
        await _browser.Shows("movement", "The sensor gives no usable samples.");
        Assert.Equal("", await _browser.TextOf("probabilities"));
    }

    [Fact]
    public async Task A_login_in_the_address_works_and_a_changed_token_is_named()
    {
        await _service.Start($"notify_url = {_phone.Url}");
        await _service.Wearer.Rest(seconds: 5);
        HttpClient http = _service.Device.Http;
        _browser = await Browser.For("http://");
        await _browser.Page.GoToAsync($"http://me:{http.DefaultRequestHeaders.Authorization.Parameter}@{http.BaseAddress.Authority}/");
        await _browser.Shows("alert-title", "No alert");

        File.Delete(_service.Device.Service.State.PageToken);
        await _browser.Page.AuthenticateAsync(new() { Username = "me", Password = "the old one" });
        await _service.Restart();
        await _browser.Shows("alert-title", "The token is no longer valid");
    }

    private async Task Open(int width, string settings = "")
    {
        await _service.Start($"notify_url = {_phone.Url}\n{settings}");
        await _service.Wearer.Rest(seconds: 5);
        _browser = await Browser.For($"{_service.Device.Http.BaseAddress}");
        await _browser.Open(_service.Device.Http, width);
        await _browser.Shows("alert-title", "No alert");
    }
}
