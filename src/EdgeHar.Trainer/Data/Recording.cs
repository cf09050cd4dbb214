using System.Numerics;
using EdgeHar.Sensors;
using EdgeHar.Sensors.Signal;

namespace EdgeHar.Trainer.Data;

/// <summary>An unbroken run of evenly spaced samples from one person, who is named <c>kind/subject</c>.</summary>
internal abstract class Recording(string subject, string name)
{
    public string Subject => subject;

    public string Name => name;

    public abstract int Length { get; }
}

/// <summary>Any channels, time-major, at the dataset's own rate.</summary>
internal sealed class TableRecording(string subject, string name, float[] values, int channels) : Recording(subject, name)
{
    public override int Length => values.Length / channels;

    public ReadOnlySpan<float> Row(int time) => values.AsSpan(time * channels, channels);
}

/// <summary>One IMU's readings, brought to the model's rate by the resampler that the device uses.</summary>
internal sealed class ImuRecording : Recording
{
    public ImuRecording(string subject, string name, ImuSample[] source, double rateHz)
        : base(subject, name)
    {
        (Source, RateHz) = (source, rateHz);
        List<ImuSample> even = [];
        var resampler = new Resampler(rateHz, even.Add);
        foreach (ImuSample sample in source)
            resampler.Push(sample);
        resampler.Flush();
        Acceleration = [.. even.Select(sample => sample.Acceleration)];
        Rotation = [.. even.Select(sample => sample.Rotation)];
    }

    /// <summary>As recorded. Augmentation starts from here, because real sensors clip and alias before any filter.</summary>
    public ImuSample[] Source { get; }

    public double RateHz { get; }

    public Vector3[] Acceleration { get; }

    public Vector3[] Rotation { get; }

    public override int Length => Acceleration.Length;

    /// <summary>Whether the trial holds a fall; null where the dataset does not say.</summary>
    public bool? HasFall { get; init; }

    /// <summary>What <c>calibrate</c> would find while the wearer stands.</summary>
    public Vector3? StandingUpright { get; set; }

    /// <summary>What the device would learn from the wearer's first walk.</summary>
    public Vector3? WalkingUpright { get; set; }

    public Vector3 MeanAcceleration(int start, int end) => Acceleration[start..end].Aggregate(Vector3.Add) / (end - start);

    public Vector3? LearnUpright() => UprightLearner.FromFirstWalk(Source);

    /// <summary>Splits readings where time jumps, so that no window bridges a gap.</summary>
    public static IEnumerable<ImuSample[]> SplitAtGaps(IEnumerable<ImuSample> samples)
    {
        List<ImuSample> run = [];
        foreach (ImuSample sample in samples)
        {
            if (run.Count > 0 && sample.Time - run[^1].Time is < 0 or > Resampler.MaxGap)
            {
                yield return [.. run];
                run.Clear();
            }

            run.Add(sample);
        }

        if (run.Count > 0)
            yield return [.. run];
    }
}
