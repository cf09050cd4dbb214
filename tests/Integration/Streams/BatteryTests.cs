using EdgeHar.Daemon.Device;
using EdgeHar.Sensors.Emulation;
using EdgeHar.Tests.Watching;

namespace EdgeHar.Tests.Streams;

public sealed class BatteryTests : IDisposable
{
    private const string Supplies = "sys/class/power_supply";

    private readonly TempFolder _root = new();
    private readonly NoticeServer _carer = new();
    private readonly NoticeServer _wearer = new();

    private string[] WearersTitles => [.. _wearer.AllTaken.Select(notice => notice.Title.Split(':')[0])];

    private string[] CarersTitles => [.. _carer.Taken.Select(notice => notice["title"].Split(':')[0])];

    public void Dispose()
    {
        _root.Dispose();
        _carer.Dispose();
        _wearer.Dispose();
    }

    [Fact]
    public async Task The_wearer_is_warned_first_then_the_carer_and_both_once_more_at_the_end()
    {
        _root.Write($"{Supplies}/AC0/type", "Mains\n");
        _root.Write($"{Supplies}/A-mouse/type", "Battery\n");
        _root.Write($"{Supplies}/A-mouse/scope", "Device\n");
        _root.Write($"{Supplies}/A-mouse/capacity", "1\n");
        _root.Write($"{Supplies}/BAT0/type", "Battery\n");
        var pins = new FakePins();
        var environment = new DeviceEnvironment { Root = _root.Path, OpenGpio = pins.Open };
        var wired = TestDevice.Defaults with { BuzzerPin = 27, QuietHours = null };
        var settings = wired with { NotifyUrl = _carer.Url, NotifyWearerUrl = _wearer.Url };
        await using var device = new TestDevice(settings, speed: 1, environment: environment);

        await Discharge(to: 60);
        Assert.Equal((false, null, 0), (device.Health.Charging, device.Health.Problem, pins.Rises.Count));

        await Discharge(to: 25);
        await device.Time.SkipUntil(() => WearersTitles is ["Battery low"] && pins.Rises.Count > 0);
        Assert.Contains("battery is low", device.Health.Problem);
        Assert.Empty(CarersTitles);

        await Discharge(to: 15);
        await device.Time.SkipUntil(() => CarersTitles is ["Battery low"]);
        await Discharge(to: 17);
        await Discharge(to: 5);
        string[] both = ["Battery low", "Battery almost empty"];
        await device.Time.SkipUntil(() => CarersTitles.SequenceEqual(both) && WearersTitles.SequenceEqual(both));

        _root.Write($"{Supplies}/BAT0/status", "Charging\n");
        await device.Time.SkipUntil(() => CarersTitles is [_, _, "Back to normal"]);
        Assert.Contains("no longer low", _carer.Taken[^1]["message"]);

        Task Discharge(int to)
        {
            // As in /sys, a reader never sees half a value.
            File.Move(_root.Write("capacity", $"{to}\n"), _root[$"{Supplies}/BAT0/capacity"], overwrite: true);
            _root.Write($"{Supplies}/BAT0/status", "Discharging\n");
            return device.Time.SkipUntil(() => device.Health is { Charging: false, Watching: true } now && now.BatteryPercent == to);
        }
    }

    [Theory]
    [InlineData(Sender.IPhone)]
    [InlineData(Sender.Board)]
    public async Task A_senders_battery_is_that_of_its_latest_batch_until_it_falls_silent(string kind)
    {
        await using var service = await StreamedDevice.Started();
        var sender = new Sender(kind) { Battery = (90, true) };
        var standing = Synthetic.Samples((Act.Standing, 2));
        List<Sent> earlier = sender.Batches(standing[..100]);
        sender.Battery = (43, false);
        await service.Push([.. sender.Batches(standing[100..]), .. earlier]);

        await Eventually.True(() => service.Device.Health is { BatteryPercent: 43, Charging: false });
        service.Skip(30);
        await Eventually.True(() => service.Device.Health is { BatteryPercent: null, Charging: null });
    }

    [Fact]
    public void The_watcher_shows_a_battery_and_warns_of_it()
    {
        var rig = new RosterRig();
        rig.Pass(5, Health(20));
        Assert.Equal(20, rig.Shown.BatteryPercent);
        Assert.Empty(rig.Phone);

        foreach (int percent in new[] { 15, 16, 14, 5, 6, 4 })
            rig.Pass(5, Health(percent));
        Assert.Equal(["low", "almost_empty"], rig.Notices.Select(notice => notice.Incident.Cause));

        rig.Pass(5, Health(4, charging: "true"));
        Assert.Equal(["battery", "battery", "back_to_normal"], rig.Phone);

        static string Health(int percent, string charging = "false") =>
            $$"""{"watching": true, "battery_percent": {{percent}}, "charging": {{charging}}}""";
    }
}
