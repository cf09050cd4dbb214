using System.Numerics;
using CsCheck;
using EdgeHar.Runtime.Alerts;
using EdgeHar.Runtime.Monitoring;
using EdgeHar.Runtime.Signal;
using EdgeHar.Runtime.Stillness;
using EdgeHar.Sensors;
using EdgeHar.Sensors.Emulation;
using Microsoft.Extensions.Time.Testing;

namespace EdgeHar.Tests.Runtime;

/// <summary>Long lies, on synthetic motion.</summary>
public class StillnessTests
{
    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);
    private static readonly StillnessRules AMinuteStill = new() { Limit = Minute, AskAgainAfter = TimeSpan.Zero };
    private static readonly StillnessRules AMinuteDown = new() { AskAgainAfter = Minute };

    [Fact]
    public void Without_a_limit_stillness_starts_nothing()
    {
        using var wearer = new WatchedWearer(new StillnessRules());
        wearer.Does(Act.Lying, 400);
        Assert.Empty(wearer.Events);
    }

    [Fact]
    public void The_limit_starts_a_countdown_that_moving_ends_and_that_is_otherwise_raised()
    {
        using var wearer = new WatchedWearer(AMinuteStill);
        wearer.Does(Act.Lying, 60);
        Assert.Empty(wearer.Events);
        wearer.Does(Act.Lying, 5);
        wearer.Does(Act.Sitting, 60);
        Assert.Equal(["inactivity detected", "inactivity recovered"], wearer.Events);

        wearer.Does(Act.Sitting, 35);
        wearer.Does(Act.Walking, 20);
        Assert.Equal(["inactivity detected", "inactivity raised"], wearer.Events[2..]);
    }

    [Fact]
    public void A_sensor_that_seems_not_to_be_worn_alarms_all_the_same()
    {
        using var wearer = new WatchedWearer(AMinuteStill);
        wearer.Does(Act.Lying, 95, sample => new ImuSample(sample.Time, Vector3.UnitZ, default));
        Assert.False(wearer.Seconds[^1].IsWorn);
        Assert.Equal(["inactivity detected", "inactivity raised"], wearer.Events);
    }

    [Fact]
    public void A_sensor_is_worn_on_a_walk_whose_every_second_has_the_same_mean()
    {
        var sense = new WornSense();
        for (int second = 0; second < 60; second++)
            sense.Push(new Second(new AxisStatistics(Vector3.UnitX, Deviation: 0.3f * Vector3.UnitX), Rotation: default));
        Assert.True(sense.IsWorn);
    }

    [Fact]
    public void Time_counts_anew_after_quiet_hours_and_after_a_cancel()
    {
        bool isNight = true;
        using var wearer = new WatchedWearer(AMinuteStill with { IsQuiet = () => isNight });
        wearer.Does(Act.Lying, 100);
        isNight = false;
        wearer.Does(Act.Lying, 55);
        Assert.Empty(wearer.Events);

        wearer.Does(Act.Lying, 20);
        wearer.Alerts.Cancel();
        wearer.Does(Act.Lying, 55);
        Assert.Equal(["inactivity detected", "inactivity cancelled"], wearer.Events);
        wearer.Does(Act.Lying, 10);
        Assert.Equal(AlertState.Pending, wearer.Alerts.Current.State);
    }

    [Fact]
    public void A_fall_takes_over_a_countdown_for_inactivity_and_movement_does_not_end_it()
    {
        var alerts = new AlertMachine(Minute, new FakeTimeProvider());
        string asked = alerts.AskWearer();
        alerts.FallDetected();
        alerts.Recover(asked);
        Assert.Equal((AlertState.Pending, Cause.Fall), (alerts.Current.State, alerts.Current.Cause));
        Assert.Null(alerts.AskWearer());
    }

    [Fact]
    public void Whoever_cancels_a_fall_and_stays_down_is_asked_once_more_even_at_night_and_however_they_struggle()
    {
        using WatchedWearer wearer = Fallen(AMinuteDown with { IsQuiet = () => true });
        wearer.Does(Act.Lying, 55, Struggling);
        Assert.Equal(["fall detected", "fall cancelled"], wearer.Events);

        wearer.Does(Act.Lying, 15, Struggling);
        wearer.Does(Act.Sitting, 10);
        Assert.Equal(["inactivity detected"], wearer.Events[2..]);
        wearer.Alerts.Cancel();
        wearer.Does(Act.Lying, 100);
        Assert.Equal(["inactivity detected", "inactivity cancelled"], wearer.Events[2..]);
    }

    [Theory]
    [InlineData(30, "")]
    [InlineData(65, "inactivity detected, inactivity recovered")]
    public void Getting_up_settles_it(int downSeconds, string events)
    {
        using WatchedWearer wearer = Fallen(AMinuteDown);
        wearer.Does(Act.Lying, downSeconds);
        wearer.Does(Act.Standing, 15);
        wearer.Does(Act.Lying, 100);
        Assert.Equal(events, string.Join(", ", wearer.Events[2..]));
    }

    [Theory]
    [InlineData(0.1f, "")]
    [InlineData(0.3f, "inactivity detected")]
    public void A_fall_that_the_model_half_sees_is_asked_about_later(float probability, string events)
    {
        using var wearer = new WatchedWearer(AMinuteDown with { Limit = 60 * Minute }, probability);
        wearer.Does(Act.Walking, 10);
        wearer.Does(Act.Falling, 70);
        Assert.Equal(events, string.Join(", ", wearer.Events));
    }

    [Theory]
    [InlineData("Down", 60, false, true)]
    [InlineData("Down", 60, true, false)]
    [InlineData("Down", 0, false, false)]
    [InlineData("Neither", 60, false, false)]
    public void A_near_miss_is_followed_up_only_where_and_when_stillness_is_and_if_it_ended_down(
        string ending, int limitMinutes, bool isNight, bool isAsked)
    {
        var alerts = new AlertMachine(Minute, new FakeTimeProvider());
        var floor = new FloorWatch(AMinuteDown with { Limit = limitMinutes * Minute, IsQuiet = () => isNight }, alerts);
        floor.NoteJolt();
        for (int second = 0; second < 100; second++)
            floor.Push(new WearerSecond { Stance = second < 20 ? Enum.Parse<Stance>(ending) : Stance.Down }, false);
        Assert.Equal(isAsked, alerts.Current.State == AlertState.Pending);
    }

    [Fact]
    public void A_knock_is_no_movement_wherever_it_falls() => Gen.Double[3, 4].Check(cases: 20, at =>
    {
        using var monitor = new WearerMonitor(new MonitorOptions());
        monitor.Push([.. Synthetic.Samples((Act.Standing, 8)).Select(Knocked)]);
        Assert.Null(monitor.LastMovement);

        ImuSample Knocked(ImuSample sample) => Math.Abs(sample.Time - at) < 0.3 ? Struggling(sample) : sample;
    });

    [Fact]
    public void A_library_user_gets_the_last_movement_and_the_countdown()
    {
        using var monitor = new WearerMonitor(new MonitorOptions { InactivityLimit = Minute });
        monitor.Push(Synthetic.Samples((Act.Walking, 10), (Act.Standing, 65)));
        Assert.Equal(10, monitor.LastMovement.Value, tolerance: 1.1);
        Assert.True(monitor.IsWorn);
        Assert.Equal(AlertState.Pending, monitor.Alert);
    }

    [Fact]
    public void Seconds_are_counted_at_any_rate_and_never_across_a_gap() =>
        Gen.Select(Gen.Double[8, 400], Gen.Double[-1000, 1000].Where(gap => Math.Abs(gap) > 3)).Check(cases: 100, drawn =>
        {
            (double rateHz, double gap) = drawn;
            var meter = new SecondMeter();
            double[] run = [.. Enumerable.Range(0, (int)(20.5 * rateHz)).Select(index => index / rateHz)];
            double[] times = [.. run, .. run.Select(time => time + run[^1] + gap)];
            Assert.Equal(40, times.Count(time => meter.Push(new ImuSample(time, Vector3.UnitX, default)) is not null));
        });

    [Theory]
    [InlineData("ssssss tttt SSSSSS", 1)]
    [InlineData("llllll uuuu wwwwww ssssss SSSwww", 2)]
    [InlineData("ssssss SSSS ssssss", 0)]
    [InlineData("SSSSSS ssss SSSSSS", 0)]
    [InlineData("llllll ssssss", 0)]
    public void Standing_up_counts_when_both_postures_last(string seconds, int times)
    {
        Dictionary<char, string> labels = new()
        {
            ['s'] = "sitting",
            ['l'] = "lying",
            ['S'] = "standing",
            ['w'] = "walking",
            ['t'] = "transition",
            ['u'] = "unknown",
        };
        var counter = new RiseCounter();
        Assert.Equal(times, seconds.Replace(" ", "").Count(letter => counter.Push(labels[letter])));
    }

    private static ImuSample Struggling(ImuSample sample) =>
        sample with { Acceleration = sample.Acceleration + (0.12f * (float)Math.Sin(40 * sample.Time) * Vector3.UnitY) };

    private static WatchedWearer Fallen(StillnessRules rules)
    {
        var wearer = new WatchedWearer(rules);
        wearer.Does(Act.Walking, 10);
        wearer.Does(Act.Falling, 8);
        wearer.Alerts.Cancel();
        return wearer;
    }
}
