using System.Net;
using EdgeHar.Daemon.Common.Configuration;
using EdgeHar.Daemon.Common.Protocol;
using EdgeHar.Runtime.Alerts;
using EdgeHar.Sensors.Emulation;
using EdgeHar.Tests.Mqtt;

namespace EdgeHar.Tests.Alerts;

/// <summary>Pauses and stillness in the whole service.</summary>
public sealed class PauseServiceTests : IDisposable
{
    private readonly TempFolder _state = new();
    private readonly Settings _settings;

    public PauseServiceTests() =>
        _settings = TestDevice.Defaults with { StateDirectory = _state.Path, HttpPort = Ports.Next() };

    public void Dispose() => _state.Dispose();

    [Fact]
    public async Task A_pause_shows_in_health_as_no_fault_and_survives_a_restart_until_it_is_ended()
    {
        using var phone = new NoticeServer();
        await using (var device = new TestDevice(_settings with { NotifyUrl = phone.Url }))
        {
            await device.Serving();
            await device.Command(new { command = "pause" });
            Health health = device.Health;
            Assert.Equal((true, false, null), (health.Paused, health.Watching, health.Problem));
            Assert.InRange((health.PausedUntil - health.Time).Value.TotalMinutes, 690, 721);
        }

        await using (var device = new TestDevice(_settings))
        {
            Assert.True(device.Health.Paused);
            device.Service.Commands.Run(new("resume"));
        }

        await using var third = new TestDevice(_settings);
        Assert.False(third.Health.Paused);
    }

    [Fact]
    public async Task It_is_refused_in_an_alert_with_the_reason()
    {
        await using var device = new TestDevice(_settings);
        await device.Serving();
        device.Service.Alerts.CallForHelp();
        using HttpResponseMessage response = await device.Command(new { command = "pause" });
        Assert.Equal(HttpStatusCode.Conflict, response.StatusCode);
        Assert.Contains("Acknowledge that first", await response.Content.ReadAsStringAsync());
    }

    [Theory]
    [InlineData("")]
    [InlineData("null")]
    [InlineData("""{"version": 1}""")]
    [InlineData("""{"version": 2, "until": "2999-01-01T00:00:00Z"}""")]
    [InlineData("""{"version": 1, "until": "2001-01-01T00:00:00Z"}""")]
    public async Task A_file_that_is_damaged_newer_or_stale_means_watching_and_is_removed(string content)
    {
        string file = _state.Write("pause.json", content);
        await using var device = new TestDevice(_settings);
        Assert.False(device.Health.Paused);
        await Eventually.True(() => !File.Exists(file));
    }

    [Fact]
    public async Task Over_mqtt_a_pause_that_waited_is_ignored_and_a_resume_that_waited_acts()
    {
        using Household house = await Household.Started();
        await using (await house.Connected())
        {
            await house.Send("pause");
            await Eventually.True(() => house.Home.Field("health", "paused").Contains("true"));
        }

        await house.Send("resume");
        await house.Send("pause");
        await using TestDevice device = await house.Connected();
        await Eventually.True(() => device.Log.Contains("Ignored a pause"));
        Assert.False(device.Health.Paused);
    }

    [Fact]
    public async Task Stillness_is_raised_under_its_own_cause_and_health_has_the_last_movement()
    {
        var wearer = new SyntheticWearer([(Act.Walking, 8), (Act.Lying, TestDevice.ForEver)]);
        await using var device = new TestDevice(_settings with { InactivityMinutes = 1, QuietHours = null }, wearer, speed: 100);
        await Eventually.True(() => device.Events.Contains(FallEventType.Raised));

        Assert.Equal(Cause.Inactivity, device.Service.Alerts.Current.Cause);
        Assert.True(device.Health.Worn);

        // The emulated clock runs on between two looks at it, so a single look may be seconds off.
        await Eventually.True(() => SecondOfLastMovement() is > 7 and < 15);

        double SecondOfLastMovement()
        {
            Health health = device.Health;
            TimeSpan stillFor = (health.Time - health.LastMovement).Value;
            return device.Source.Clock.Seconds - stillFor.TotalSeconds;
        }
    }

    [Theory]
    [InlineData("22:00-07:00", "21:59", false)]
    [InlineData("22:00-07:00", "22:00", true)]
    [InlineData("22:00 – 7:00", "06:59", true)]
    [InlineData("22:00-07:00", "07:00", false)]
    [InlineData("22:00-24:00, 13:00-14:30", "23:59", true)]
    [InlineData("22:00-24:00, 13:00-14:30", "14:00", true)]
    public void Quiet_hours_go_by_the_local_clock(string setting, string time, bool isQuiet)
    {
        var local = new DateTimeOffset(new DateOnly(2030, 1, 1), TimeOnly.ParseExact(time, "HH:mm"), TimeSpan.FromHours(9));
        Assert.Equal(isQuiet, SettingValues.Hours(setting).Cover(local));
    }
}
