using EdgeHar.Runtime.Activities;
using EdgeHar.Runtime.Conditioning;
using EdgeHar.Runtime.Postures;
using EdgeHar.Runtime.Signal;
using EdgeHar.Sensors;

namespace EdgeHar.Runtime.Monitoring;

/// <summary>Looks ahead in a recording for the upright that a service would have stored from an earlier day.</summary>
public static class UprightSearch
{
    /// <summary>How long after the first walk it waits for the wearer to stand, which shows upright better.</summary>
    private const double PatienceSeconds = 180;

    /// <summary>Null if the samples show no steady walk.</summary>
    public static Mount? In(IEnumerable<ImuSample> samples, ModelSet models, WornAt wornAt)
    {
        var conditioner = new SignalConditioner(calibration: null);
        var levelWalk = new LazyLevelWalkCheck(models.Activity);
        var learner = UprightLearner.For(wornAt, levelWalk.IsLevel);
        var toLearner = new Resampler(UprightLearner.RateHz, even => learner.Push(even.Acceleration), learner.Restart);
        var toModel = new Resampler(
            models.Activity.Manifest.RateHz, even => levelWalk.Push(even, learner.Upright), levelWalk.Restart);

        double? foundAt = null;
        foreach (ImuSample sample in conditioner.Condition(samples))
        {
            toLearner.Push(sample);
            toModel.Push(sample);
            if (learner.Upright is null)
                continue;

            foundAt ??= sample.Time;
            if (!learner.IsProvisional || sample.Time - foundAt > PatienceSeconds)
                break;
        }

        return learner.Upright is { } upright ? new Mount(conditioner.Calibration.Current.ReadingOf(upright), learner.Forward) : null;
    }
}
