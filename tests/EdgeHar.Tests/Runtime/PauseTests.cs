using EdgeHar.Runtime.Alerts;
using EdgeHar.Runtime.Stillness;
using EdgeHar.Sensors.Emulation;
using Microsoft.Extensions.Time.Testing;

namespace EdgeHar.Tests.Runtime;

public sealed class PauseTests : IDisposable
{
    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    private readonly WatchedWearer _wearer = new(new StillnessRules { Limit = TimeSpan.FromMinutes(1) });

    public void Dispose() => _wearer.Dispose();

    [Fact]
    public void It_spares_a_fall_and_stillness_until_its_limit()
    {
        _wearer.Does(Act.Standing, 5);
        Assert.True(_wearer.Pause.Begin(TimeSpan.FromSeconds(100)));
        _wearer.Does(Act.Falling, 99);
        Assert.True(_wearer.Pause.IsOn);

        _wearer.Does(Act.Lying, 55);
        Assert.False(_wearer.Pause.IsOn);
        Assert.Empty(_wearer.Events);
        _wearer.Does(Act.Lying, 10);
        Assert.Equal(["inactivity detected"], _wearer.Events);
    }

    [Fact]
    public void A_walk_ends_it_but_a_few_steps_do_not()
    {
        _wearer.Does(Act.Walking, 20);
        _wearer.Pause.Begin(Hour);
        _wearer.Does(Act.Walking, 5);
        _wearer.Does(Act.Standing, 10);
        Assert.True(_wearer.Pause.IsOn);

        _wearer.Does(Act.Walking, 18);
        _wearer.Does(Act.Falling, 5);
        Assert.Equal(["fall detected"], _wearer.Events);
    }

    [Fact]
    public void It_is_refused_in_any_alert_and_a_call_for_help_ends_it_but_a_test_does_not()
    {
        _wearer.Pause.Begin(Hour);
        _wearer.Alerts.Test();
        Assert.True(_wearer.Pause.IsOn);
        Assert.False(_wearer.Pause.Begin(Hour));

        _wearer.Alerts.CallForHelp();
        Assert.Equal("button raised", _wearer.Events[^1]);
        Assert.False(_wearer.Pause.Begin(Hour));
        Assert.False(_wearer.Pause.IsOn);
    }

    [Fact]
    public void It_spares_whoever_cancelled_an_alarm_from_taking_the_belt_off()
    {
        using var wearer = new WatchedWearer(new StillnessRules { AskAgainAfter = TimeSpan.FromSeconds(30) });
        wearer.Does(Act.Walking, 10);
        wearer.Does(Act.Falling, 8);
        wearer.Alerts.Cancel();
        wearer.Pause.Begin(TimeSpan.FromSeconds(10));
        wearer.Does(Act.Lying, 60);
        Assert.Equal(["fall detected", "fall cancelled"], wearer.Events);
    }

    [Theory]
    [InlineData(-1, null)]
    [InlineData(20, 20.0)]
    [InlineData(10_000, 60.0)]
    public void One_from_an_earlier_run_lasts_what_is_left_and_never_longer_than_a_new_one(int ahead, double? left)
    {
        var time = new FakeTimeProvider();
        var pause = new Pause(new AlertMachine(Hour, time), time);
        pause.Restore(time.GetUtcNow().AddMinutes(ahead), longest: Hour);
        Assert.Equal(left, pause.TimeLeft?.TotalMinutes);
    }

    [Theory]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void A_jump_of_the_clock_ends_only_one_from_an_earlier_run(bool isInherited, bool survives)
    {
        var time = new JumpingClock(DateTimeOffset.UnixEpoch, TimeZoneInfo.Utc);
        var pause = new Pause(new AlertMachine(Hour, time), time);
        Assert.True(isInherited ? pause.Restore(time.GetUtcNow().AddDays(1), Hour) : pause.Begin(Hour));

        time.Jump(TimeSpan.FromDays(2));
        pause.Tick();
        Assert.Equal(survives, pause.IsOn);
    }
}
