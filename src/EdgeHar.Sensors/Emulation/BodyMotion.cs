using System.Numerics;

namespace EdgeHar.Sensors.Emulation;

/// <summary>How each act shakes the waist: a few sine waves and some tremor.</summary>
internal sealed class BodyMotion
{
    /// <summary>From losing balance to the impact.</summary>
    public const double FallSeconds = 0.65;

    private const float WalkingStepsHz = 1.8f;
    private const float JoggingStepsHz = 2.7f;

    private readonly Random _random = new(3);

    /// <summary>What the sensor feels <paramref name="seconds"/> into an act.</summary>
    public Reading During(Act act, Vector3 gravity, float seconds) => act switch
    {
        Act.Walking => Gait(gravity, seconds, WalkingStepsHz, WalkingBounce(seconds), swing: 1),
        Act.Jogging => Gait(gravity, seconds, JoggingStepsHz, JoggingBounce(seconds), swing: 2),
        Act.Falling => Fall(gravity, seconds),
        Act.Standing => Rest(gravity, seconds, restlessness: 1),
        _ => Rest(gravity, seconds, restlessness: 0.25f),
    };

    private static float Wave(float seconds, float hertz, float turns = 0) =>
        float.SinPi(2 * ((hertz * seconds) + turns));

    private static float WalkingBounce(float seconds)
    {
        float step = Wave(seconds, WalkingStepsHz);
        float second = 0.5f * Wave(seconds, 2 * WalkingStepsHz, 0.1f);
        float third = 0.4f * Wave(seconds, 3 * WalkingStepsHz, 0.8f);
        return 0.22f * (step + second + third);
    }

    /// <summary>A jogger is weightless between steps, and lands with all the more force.</summary>
    private static float JoggingBounce(float seconds)
    {
        float contact = Math.Max(0, Wave(seconds, JoggingStepsHz) + 0.25f) / 1.25f;
        float landing = 2.7f * MathF.Pow(contact, 1.3f);
        float ripple = 0.25f * Wave(seconds, 3 * JoggingStepsHz, 0.1f);
        return landing - 0.92f + ripple;
    }

    /// <summary>In g: ever lighter on the way down, then an impact of about 6 g that rings briefly.</summary>
    private static float FallLoad(float seconds, float sinceImpact)
    {
        if (sinceImpact < 0)
            return 1 - (0.75f * seconds / (float)FallSeconds);

        float decay = MathF.Exp(-sinceImpact / 0.09f);
        return 1 + (6 * decay * MathF.Sin(sinceImpact * 28) * 1.4f);
    }

    private static Vector3 Breathing(float seconds, float restlessness) =>
        new Vector3(0, Wave(seconds, 0.31f), Wave(seconds, 0.23f, 0.3f)) * 0.006f * restlessness;

    private Reading Gait(Vector3 gravity, float seconds, float stepsHz, float bounce, float swing)
    {
        // Sideways motion repeats with each stride, which is two steps: hence the half harmonics.
        float sideways = (0.06f * Harmonic(0.5f)) + (0.09f * Harmonic(1.5f, 0.8f)) + (0.05f * Harmonic(2.5f, 0.6f));
        float forward = (0.17f * Harmonic(1, 0.3f)) + (0.08f * Harmonic(2, 0.5f));
        var shake = new Vector3(bounce, swing * sideways, swing * forward);

        float yaw = (28 * Harmonic(0.5f, 0.4f)) + (10 * Harmonic(1.5f));
        float pitch = (16 * Harmonic(1, 0.7f)) + (12 * Harmonic(3, 0.8f));
        float roll = (12 * Harmonic(0.5f)) + (9 * Harmonic(1.5f, 0.5f));
        Vector3 sway = new Vector3(yaw, pitch, roll) * swing;
        return new Reading(gravity + shake + Tremor(0.06f), sway + Tremor(8));

        float Harmonic(float multiple, float turns = 0) => Wave(seconds, multiple * stepsHz, turns);
    }

    private Reading Fall(Vector3 gravity, float seconds)
    {
        float sinceImpact = seconds - (float)FallSeconds;
        bool rattling = sinceImpact is > 0 and < 0.4f;
        Vector3 load = gravity * FallLoad(seconds, sinceImpact);
        Vector3 shake = Tremor(rattling ? 1.2f : 0.006f);
        Vector3 spin = Tremor(rattling ? 250 : 0.5f);
        return new Reading(load + shake + Breathing(seconds, restlessness: 0.5f), spin);
    }

    private Reading Rest(Vector3 gravity, float seconds, float restlessness)
    {
        var sway = new Vector3(Wave(seconds, 0.4f), Wave(seconds, 0.55f), Wave(seconds, 0.3f));
        Vector3 acceleration = gravity + Breathing(seconds, restlessness) + Tremor(0.008f);
        Vector3 rotation = (sway * 1.5f * restlessness) + Tremor(0.6f);
        return new Reading(acceleration, rotation);
    }

    private Vector3 Tremor(float size) => _random.NextCentredVector() * size;
}
