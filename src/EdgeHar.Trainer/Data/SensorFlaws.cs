using System.Numerics;
using EdgeHar.Sensors;

namespace EdgeHar.Trainer.Data;

/// <summary>How another sensor, mounted another way, would have read the same motion. It serves augmentation and stress scoring.</summary>
internal sealed record SensorFlaws
{
    public Quaternion Mount { get; init; } = Quaternion.Identity;

    /// <summary>Scales the motion about gravity: a livelier or gentler person.</summary>
    public float Vigour { get; init; } = 1;

    public Vector3 Gain { get; init; } = Vector3.One;

    public Vector3 OffsetG { get; init; }

    public float ClipG { get; init; } = float.PositiveInfinity;

    public float NoiseG { get; init; }

    public float NoiseDps { get; init; }

    /// <summary>0 for a sensor without a gyroscope.</summary>
    public float GyroscopeGain { get; init; } = 1;

    /// <summary>Keeps only this many readings a second, unfiltered, as a cheap logger does.</summary>
    public double RateHz { get; init; } = double.PositiveInfinity;

    /// <summary>What this sensor reads where the original read <paramref name="acceleration"/>.</summary>
    public Vector3 Read(Vector3 acceleration) => (Vector3.Transform(acceleration, Mount) * Gain) + OffsetG;

    public void Apply(ReadOnlySpan<ImuSample> source, Random random, Action<ImuSample> output)
    {
        double due = source[0].Time + (random.NextDouble() / RateHz);
        Vector3 gravity = source[0].Acceleration;
        var limit = new Vector3(ClipG);
        for (int i = 0; i < source.Length; i++)
        {
            ImuSample sample = source[i];
            gravity = Vector3.Lerp(gravity, sample.Acceleration, i == 0 ? 0 : (float)Math.Min(1, (sample.Time - source[i - 1].Time) / 0.3));
            if (sample.Time < due && i > 0)
                continue;
            due += i > 0 ? 1 / RateHz : 0;

            Vector3 acceleration = Read(Vector3.Lerp(gravity, sample.Acceleration, Vigour)) + random.NextNoise(NoiseG);
            Vector3 rotation = (Vector3.Transform(sample.Rotation, Mount) + random.NextNoise(NoiseDps)) * GyroscopeGain;
            output(new ImuSample(sample.Time, Vector3.Clamp(acceleration, -limit, limit), rotation));
        }
    }
}
