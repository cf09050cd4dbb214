using System.Numerics;
using EdgeHar.Runtime.Alerts;
using EdgeHar.Runtime.Falls;
using EdgeHar.Runtime.Monitoring;
using EdgeHar.Runtime.Signal;
using EdgeHar.Runtime.Windows;
using EdgeHar.Sensors;
using EdgeHar.Sensors.Emulation;

namespace EdgeHar.Tests.Runtime;

/// <summary>The rules around the fall model, on synthetic motion.</summary>
public class FallRuleTests
{
    [Theory]
    [InlineData(1.05f, 90, false)]
    [InlineData(1.2f, 90, true)]
    [InlineData(1.2f, 25, false)]
    [InlineData(1.5f, 25, true)]
    [InlineData(1.8f, 5, false)]
    [InlineData(2.2f, 0, true)]
    public void The_softer_the_jolt_the_more_the_posture_must_change(float jolt, float degrees, bool admitted)
    {
        var window = new ImuWindow(192);
        for (int at = 0; at < window.Length; at++)
            window.Set(at, at <= 96 ? Vector3.UnitX : Tilted(Vector3.UnitX, degrees), default);
        window.Acceleration[96] *= jolt;
        Assert.Equal(admitted, FallGate.Admits(window));
    }

    [Theory]
    [InlineData(2.4f, 2f, 2f, 0, false)]
    [InlineData(2.4f, 2f, 2f, 25, true)]
    [InlineData(2.4f, 2f, 1f, 0, true)]
    [InlineData(2.4f, 1f, 2f, 0, true)]
    [InlineData(2.9f, 2f, 2f, 0, true)]
    [InlineData(3.1f, 3f, 3f, 0, true)]
    public void A_hard_jolt_is_passed_over_only_among_like_steps_that_go_on_upright(
        float jolt, float stepBefore, float stepAfter, float degrees, bool admitted)
    {
        var window = new ImuWindow(192);
        for (int at = 0; at < window.Length; at++)
            window.Set(at, at <= 96 ? Vector3.UnitX : Tilted(Vector3.UnitX, degrees), default);
        window.Acceleration[20] *= stepBefore;
        window.Acceleration[96] *= jolt;
        window.Acceleration[170] *= stepAfter;
        Assert.Equal(admitted, FallGate.Admits(window));
    }

    [Theory]
    [InlineData("Standing", 80, true)]
    [InlineData("Standing", 30, true)]
    [InlineData("Standing", 5, false)]
    [InlineData("Walking", 80, false)]
    public void A_doubt_is_a_fall_if_the_wearer_stays_down(string act, float degrees, bool fell)
    {
        var doubt = new Doubt(rateHz: 100);
        doubt.Raise(Vector3.UnitX, confidence: 0.4f);
        Assert.Equal(199, Enumerable.Range(0, 1000).TakeWhile(_ => !doubt.IsDue()).Count());

        ImuSample[] after = Synthetic.Samples((Enum.Parse<Act>(act), 2));
        Assert.Equal(fell, doubt.Settle([.. after.Select(sample => Tilted(sample.Acceleration, degrees))]));
        Assert.False(doubt.IsOpen);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(4, true)]
    public void One_change_of_posture_is_not_handling_but_several_are(int turns, bool handled)
    {
        var restlessness = new Restlessness(rateHz: 50);
        for (int at = 0; at < 12 * 50; at++)
            restlessness.Push(Tilted(Vector3.UnitX, 90 * Math.Min(turns, at / 75)));
        Assert.Equal(handled, restlessness.WasHandled);
    }

    [Theory]
    [InlineData(WornAt.Waist)]
    [InlineData(WornAt.Chest)]
    [InlineData(WornAt.Pocket)]
    public void A_higher_sensitivity_lowers_both_thresholds(WornAt place)
    {
        FallThresholds low = FallThresholds.For(FallSensitivity.Low, place);
        FallThresholds normal = FallThresholds.For(FallSensitivity.Normal, place);
        FallThresholds high = FallThresholds.For(FallSensitivity.High, place);
        Assert.True(high.Sure < normal.Sure && normal.Sure < low.Sure);
        Assert.True(high.Doubtful > 0 && high.Doubtful < normal.Doubtful && normal.Doubtful < low.Doubtful);
    }

    [Theory]
    [InlineData(60)]
    [InlineData(90)]
    [InlineData(180)]
    public void A_belt_that_is_turned_in_a_walk_is_no_fall_and_upright_follows(float degrees)
    {
        using var monitor = new WearerMonitor(new MonitorOptions { Upright = Vector3.UnitX });
        List<FallEventType> events = [];
        monitor.AlertChanged += step => events.Add(step.Type);
        monitor.Push(Turned(Synthetic.Samples((Act.Walking, 60)), at: 15, degrees));

        Assert.Empty(events);
        Assert.InRange(Vectors.Degrees(monitor.Upright.Value, Tilted(Vector3.UnitX, degrees)), 0, 5);
    }

    [Theory]
    [InlineData(2, FallEventType.Recovered)]
    [InlineData(15, FallEventType.Raised)]
    public void Steps_in_the_posture_of_the_floor_end_an_alarm_only_if_they_follow_at_once(
        double pause, FallEventType ending)
    {
        using var monitor = new WearerMonitor(new MonitorOptions { Upright = Vector3.UnitX });
        List<FallEventType> events = [];
        monitor.AlertChanged += step => events.Add(step.Type);

        ImuSample[] fall = Synthetic.Samples((Act.Walking, 10), (Act.Falling, 1 + pause));
        monitor.Push(fall);
        foreach (ImuSample step in Turned(Synthetic.Samples((Act.Walking, 40)), at: -1, degrees: 88))
            monitor.Push(step with { Time = step.Time + fall[^1].Time + 0.01 });

        Assert.Equal([FallEventType.Detected, ending], events);
    }

    [Fact]
    public void A_second_fall_soon_after_a_cancelled_one_is_its_own_incident()
    {
        using var monitor = new WearerMonitor(new MonitorOptions());
        List<FallEventType> events = [];
        monitor.AlertChanged += step => events.Add(step.Type);
        ImuSample[] samples = Synthetic.Samples((Act.Walking, 6), (Act.Falling, 3.5), (Act.Standing, 4), (Act.Falling, 6));

        monitor.Push(samples.AsSpan(0, 950));
        monitor.Cancel();
        monitor.Push(samples.AsSpan(950));
        Assert.Equal([FallEventType.Detected, FallEventType.Cancelled, FallEventType.Detected], events);
    }

    [Theory]
    [InlineData(WornAt.Waist, "lying")]
    [InlineData(WornAt.Pocket, "sitting")]
    public void A_level_pocket_is_sitting(WornAt place, string activity)
    {
        using var monitor = new WearerMonitor(new MonitorOptions { Upright = Vector3.UnitX, WornAt = place });
        monitor.Push(Synthetic.Samples((Act.Lying, 12)));
        Assert.Equal(activity, monitor.Activity.Label);
    }

    private static Vector3 Tilted(Vector3 reading, float degrees) =>
        Vector3.Transform(reading, Quaternion.CreateFromAxisAngle(Vector3.UnitY, float.DegreesToRadians(degrees)));

    /// <summary>The sensor turns over half a second.</summary>
    private static ImuSample[] Turned(ImuSample[] samples, double at, float degrees) => Array.ConvertAll(samples, sample =>
    {
        float turn = degrees * (float)Math.Clamp((sample.Time - at) / 0.5, 0, 1);
        return new ImuSample(sample.Time, Tilted(sample.Acceleration, turn), Tilted(sample.Rotation, turn));
    });
}
