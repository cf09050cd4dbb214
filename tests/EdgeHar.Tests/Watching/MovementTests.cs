using EdgeHar.Daemon.Watching.Wearers;
using static EdgeHar.Tests.Watching.Says;

namespace EdgeHar.Tests.Watching;

public sealed class MovementTests
{
    private readonly RosterRig _rig = new();

    private double? SecondsSinceMovement => (_rig.Time.GetUtcNow() - _rig.Shown.LastMovement)?.TotalSeconds;

    [Theory]
    [InlineData("walking", 1)]
    [InlineData("sitting", 100)]
    [InlineData("a label of an own model", 100)]
    public void A_change_is_movement_and_a_gait_goes_on_being_so(string activity, double seconds)
    {
        _rig.Pass(1, Health());
        _rig.Live("activity", Activity("standing"));
        _rig.Pass(50, Health());
        _rig.Live("activity", Activity(activity, since: "1970-01-01T00:00:00Z"));
        _rig.Pass(100, Health());
        Assert.Equal(seconds, SecondsSinceMovement);
    }

    [Fact]
    public void Neither_doubt_nor_a_restart_of_either_end_is_movement()
    {
        _rig.Pass(1, Health());
        _rig.Live("activity", Activity("lying"));
        _rig.Pass(50, Health());
        _rig.Live("activity", Activity("unknown"));
        _rig.Live("activity", Activity("lying", _rig.Ago(0)));
        _rig.Restart(downSeconds: 50);
        _rig.Retained("activity", Activity("lying", _rig.Ago(0)));
        Assert.Equal(100, SecondsSinceMovement);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e9)]
    public void What_a_device_publishes_beats_what_its_activity_suggests(double behind)
    {
        _rig.Pass(1, Health());
        _rig.Live("activity", Activity("walking"));
        _rig.Live("health", Resting(time: _rig.Ago(behind), lastMovement: _rig.Ago(behind + 600)));
        Assert.Equal(600, SecondsSinceMovement);
    }

    [Fact]
    public void A_first_activity_is_no_movement_when_the_device_has_seen_none()
    {
        _rig.Retained("activity", Activity("standing", _rig.Ago(5)));
        _rig.Live("health", Resting(_rig.Ago(0), lastMovement: null));
        _rig.Live("activity", Activity("lying", _rig.Ago(0)));
        Assert.Null(SecondsSinceMovement);
    }

    [Fact]
    public void A_published_movement_outlasts_a_restart_of_either_end()
    {
        _rig.Live("health", Resting(_rig.Ago(0), lastMovement: _rig.Ago(600)));
        _rig.Restart(downSeconds: 50);
        _rig.Live("health", Resting(_rig.Ago(0), lastMovement: null));
        _rig.Live("activity", Activity("lying", _rig.Ago(0)));
        Assert.Equal(650, SecondsSinceMovement);
    }

    [Fact]
    public void A_pause_is_shown_and_rings_no_phone_but_a_silence_in_it_does()
    {
        _rig.Pass(600, Resting(AnyTime, lastMovement: null, paused: true));
        Assert.Equal((Condition.Paused, false), (_rig.Shown.Condition, _rig.Shown.Worn));
        Assert.Empty(_rig.Phone);
        _rig.Pass(200);
        Assert.Equal(["silent"], _rig.Phone);
    }

    [Fact]
    public void A_device_that_died_while_walking_does_not_walk_on()
    {
        _rig.Pass(1, Health());
        _rig.Live("activity", Activity("walking"));
        _rig.Pass(100);
        _rig.Retained("activity", Activity("walking"));
        Assert.Equal(100, SecondsSinceMovement);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e9)]
    [InlineData(-1e9)]
    public void A_time_from_before_the_watcher_started_is_corrected_for_the_devices_clock(double behind)
    {
        _rig.Retained("activity", Activity("sitting", _rig.Ago(behind + 600)));
        _rig.Live("health", Health(time: _rig.Ago(behind)));
        Assert.Equal(600, SecondsSinceMovement);
    }
}
