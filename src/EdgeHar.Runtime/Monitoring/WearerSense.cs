using System.Numerics;
using EdgeHar.Runtime.Signal;
using EdgeHar.Runtime.Stillness;
using EdgeHar.Sensors;

namespace EdgeHar.Runtime.Monitoring;

/// <summary>Joins what recognition says with what the raw samples show, once a second.</summary>
internal sealed class WearerSense(Recognition recognition)
{
    private const float LeastDownDegrees = 45;
    private const float MostUpDegrees = 35;

    private readonly SecondMeter _meter = new();
    private readonly MovementSense _movement = new();
    private readonly WornSense _worn = new();
    private readonly RiseCounter _rises = new();

    /// <summary>Takes a sample that recognition has had, and returns the second that it ends, if any.</summary>
    public WearerSecond? Push(in ImuSample sample)
    {
        if (_meter.Push(sample) is not { } second)
            return null;

        string activity = recognition.Activities.Smoothed.Label;
        bool isStepping = recognition.Learner.IsWalking && ActivityKinds.IsGait(activity);
        _worn.Push(second);
        return new WearerSecond(
            activity,
            StanceOf(activity, second.Posture, isStepping),
            isStepping,
            HasMoved: _movement.Push(second),
            HasStoodUp: _rises.Push(activity),
            _worn.IsWorn);
    }

    private Stance StanceOf(string activity, Vector3 posture, bool isStepping)
    {
        if (recognition.Learner.Upright is not { } upright)
            return isStepping ? Stance.OnFeet : Stance.Down;

        return Vectors.Degrees(posture, upright) switch
        {
            >= LeastDownDegrees => Stance.Down,
            <= MostUpDegrees when ActivityKinds.IsOnFeet(activity) => Stance.OnFeet,
            _ => Stance.Neither,
        };
    }
}
