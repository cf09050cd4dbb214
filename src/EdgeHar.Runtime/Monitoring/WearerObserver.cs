using System.Numerics;
using EdgeHar.Runtime.Falls;
using EdgeHar.Runtime.Postures;
using EdgeHar.Runtime.Signal;
using EdgeHar.Runtime.Stillness;
using EdgeHar.Sensors;

namespace EdgeHar.Runtime.Monitoring;

/// <summary>Makes a <see cref="WearerSecond"/> each second, from the samples and the recognised activity.</summary>
internal sealed class WearerObserver(Recognition recognition)
{
    private const float LeastDownDegrees = 45;
    private const float MostUpDegrees = 35;

    /// <summary>This is longer than the smoothed activity takes to change after a fall.</summary>
    private const int OnFeetSeconds = 5;
    private const int WalkingSeconds = 3;

    private readonly SecondMeter _meter = new();
    private readonly MovementDetector _movement = new();
    private readonly WearDetector _worn = new();
    private Vector3 _posture;
    private Vector3? _afterJolt;
    private int _secondsOnFeet;
    private int _secondsWalking;
    private long _secondsSinceSteps = HandlingDetector.Seconds;
    private long _steps;
    private long _rises;

    /// <summary>A fall or a near miss was just judged. Whatever shows the wearer up must come after it.</summary>
    public void NoteJolt() => (_afterJolt, _secondsOnFeet, _secondsWalking) = (_posture, 0, 0);

    /// <summary>Takes a sample that recognition has had. Returns false for one that must <see cref="Begin"/> a second.</summary>
    public bool TryAdd(in ImuSample sample) => _meter.TryAdd(sample);

    /// <summary>Returns the second that the sample ends, if any.</summary>
    public WearerSecond? Begin(in ImuSample sample, bool isPaused = false, bool isHurt = false)
    {
        if (_meter.Begin(sample) is not { } second)
            return null;

        _posture = second.Posture;
        _worn.Push(second);
        string activity = recognition.Activities.Smoothed.Label;
        bool hasRhythm = recognition.Learner.IsWalking;
        bool seemsToWalk = hasRhythm && !ActivityKinds.IsNoGait(activity);
        float lean = LeanDegrees(seemsToWalk);

        // A wrong "up" or "walking" would end an alert, so the posture and the model must both agree.
        bool isUpright = lean <= MostUpDegrees;
        _secondsOnFeet = isUpright && ActivityKinds.IsOnFeet(activity) ? _secondsOnFeet + 1 : 0;
        _secondsWalking = isUpright && seemsToWalk ? _secondsWalking + 1 : 0;
        bool isWalking = _secondsWalking >= WalkingSeconds;
        bool isStepping = hasRhythm || (ActivityKinds.IsGait(activity) && second.ScatterG > MovementDetector.LivelyScatterG);

        // Stairs can jolt the belt as a hand does. And someone who has tumbled and lies still must not pass for a belt on a table.
        PostureTracker postures = recognition.Postures;
        _secondsSinceSteps = isStepping ? 0 : _secondsSinceSteps + 1;
        bool isHandled = recognition.Falls.IsInHand && _secondsSinceSteps > HandlingDetector.Seconds && !isHurt;
        postures.Removal.Push(isHandled, isHurt ? null : _worn.IsWorn, isPaused, postures.Current);

        (long stepsBefore, long risesBefore) = (_steps, _rises);
        (_steps, _rises) = (recognition.Steps, postures.Rises);
        return new WearerSecond(
            activity,
            IsDown: lean >= LeastDownDegrees,
            IsUp: isWalking || _secondsOnFeet >= OnFeetSeconds,
            isWalking,
            isStepping,
            HasMoved: _movement.Push(second),
            HasStoodUp: _rises > risesBefore,
            recognition.Falls.IsInHand,
            _worn.IsWorn)
        {
            LeanDegrees = recognition.Learner.Upright is null ? null : lean,
            Posture = postures.Current,
            Steps = (int)(_steps - stepsBefore),
        };
    }

    /// <summary>
    /// The angle from upright. While upright is not known, the wearer counts as down unless they walk, in a posture that differs
    /// from the one after the last jolt.
    /// </summary>
    private float LeanDegrees(bool isWalking)
    {
        if (recognition.Learner.Upright is { } upright)
            return Vectors.Degrees(_posture, upright);

        bool hasLeftTheFloor = _afterJolt is not { } floor || Vectors.Degrees(_posture, floor) > MostUpDegrees;
        return isWalking && hasLeftTheFloor ? 0 : LeastDownDegrees;
    }
}
