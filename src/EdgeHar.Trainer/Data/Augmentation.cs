using System.Numerics;

namespace EdgeHar.Trainer.Data;

internal enum Augmentation
{
    None,

    /// <summary>Windows move in time.</summary>
    Shift,

    /// <summary>Also another pace, vigour and slight tilt: other people with the same sensor.</summary>
    People,

    /// <summary>Also any rotation, gain, offset, clipping, rate and noise: other sensors, mounted anyhow.</summary>
    Sensors,
}

/// <summary>One random variation of a window. <paramref name="Pace"/> above 1 plays it faster.</summary>
internal sealed record Variation(SensorFlaws Flaws, float Pace, Vector3? Upright)
{
    public static Variation Draw(Augmentation augmentation, Example example, Random random)
    {
        var flaws = new SensorFlaws { Mount = random.NextTilt(6), Vigour = random.Between(0.8f, 1.25f), GyroscopeGain = random.Between(0.8f, 1.25f) };
        if (augmentation == Augmentation.Sensors)
        {
            flaws = flaws with
            {
                Mount = random.NextRotation(),
                Gain = Vector3.One + random.NextNoise(0.015f),
                OffsetG = random.NextNoise(0.025f),
                ClipG = random.Next(8) switch { 0 => 2, 1 => 4, 2 => 8, _ => 16 },
                RateHz = random.Next(8) switch { 0 or 1 => 20, 2 => random.Between(20, 60), _ => double.PositiveInfinity },
                NoiseG = random.Chance(0.5) ? random.Between(0, 0.01f) : 0,
                NoiseDps = random.Between(0, 0.25f),
                GyroscopeGain = random.Chance(0.12) ? 0 : flaws.GyroscopeGain,
            };
        }

        return new Variation(flaws, MathF.Exp(random.Between(-0.17f, 0.17f)), DrawUpright(example, random) is { } upright ? flaws.Read(upright) : null);
    }

    /// <summary>Upright as the device may know it: from either source, a little wrong, now and then far wrong or not at all.</summary>
    private static Vector3? DrawUpright(Example example, Random random)
    {
        var recording = (ImuRecording)example.Recording;
        Vector3? upright = random.Chance(0.7) ? recording.StandingUpright ?? recording.WalkingUpright : recording.WalkingUpright ?? recording.StandingUpright;
        bool posture = example.Label is "sitting" or "standing" or "lying";
        return upright is null || (!posture && random.Chance(0.15))
            ? null
            : Vector3.Transform(upright.Value, random.NextTilt(random.Chance(posture ? 0.04 : 0.3) ? 10 : 1));
    }
}
