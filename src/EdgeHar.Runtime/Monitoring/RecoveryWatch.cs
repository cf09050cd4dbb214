using System.Numerics;
using EdgeHar.Runtime.Signal;

namespace EdgeHar.Runtime.Monitoring;

/// <summary>
/// Decides that someone who seemed to fall is up and walking. Calling that wrongly would silence an alert, so the
/// rhythm of steps, the activity model and the posture must all agree.
/// </summary>
internal sealed class RecoveryWatch
{
    private const double AgreeingSeconds = 2;
    private const float MostLeanDegrees = 35;

    /// <summary>
    /// A belt that was turned spoils the posture. Then the steps must show this soon after the detection, which is
    /// before anyone could get up or a seizure's jerks would begin.
    /// </summary>
    private const double WalkedOnWithinSeconds = 7;

    /// <summary>And the model must itself call them a gait for this long.</summary>
    private const double WalkingOnSeconds = 8;

    private Vector3 _onTheFloor;
    private double _detectedAt;
    private bool _walkedOn;
    private double _upSince = double.PositiveInfinity;
    private double _gaitSince = double.PositiveInfinity;

    /// <summary>Takes the accelerometer's reading at the detection, by when the wearer is down.</summary>
    public void Fell(Vector3 posture, double time)
    {
        _onTheFloor = posture;
        _detectedAt = time;
        _walkedOn = false;
        _upSince = double.PositiveInfinity;
        _gaitSince = double.PositiveInfinity;
    }

    public bool HasRecovered(UprightLearner learner, string activity, double time)
    {
        bool gait = activity is "walking" or "upstairs" or "downstairs";
        bool contradicted = activity is "lying" or "sitting" or "standing" or "transition" or "other";
        _walkedOn |= learner.IsWalking && time - _detectedAt <= WalkedOnWithinSeconds;
        _upSince = Since(_upSince, learner.IsWalking && IsUp(learner) && !contradicted, time);
        _gaitSince = Since(_gaitSince, _walkedOn && gait, time);

        bool walksOn = learner.IsWalking && time - _gaitSince >= WalkingOnSeconds;
        return walksOn || time - _upSince >= AgreeingSeconds;
    }

    private static double Since(double since, bool holds, double time) =>
        holds ? Math.Min(since, time) : double.PositiveInfinity;

    private bool IsUp(UprightLearner learner) => learner.Upright is { } upright
        ? Vectors.Degrees(learner.Gravity, upright) < MostLeanDegrees
        : Vectors.Degrees(learner.Gravity, _onTheFloor) > MostLeanDegrees;
}
