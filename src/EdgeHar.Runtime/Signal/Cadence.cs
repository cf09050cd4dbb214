using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace EdgeHar.Runtime.Signal;

/// <summary>The pace of a few seconds of shaking, and how much it is like steps.</summary>
/// <param name="StepsHz">The strongest frequency of the acceleration's magnitude. Wherever the sensor is worn, that is the steps'.</param>
/// <param name="BounceG">Its amplitude.</param>
/// <param name="Regularity">How alike the motion is one step or one stride later. It is about 0.9 in a walk, and 0.2 in a car.</param>
internal readonly record struct Cadence(float StepsHz, float BounceG, float Regularity)
{
    public const int RateHz = 25;

    /// <summary>Five seconds hold two strides of the slowest walk.</summary>
    public const int MostReadings = 5 * RateHz;

    private const float LowestHz = 0.6f;
    private const float BinHz = 0.1f;
    private const int Bins = 30;

    /// <summary>A lag must leave this share of the readings to compare.</summary>
    private const float LeastOverlap = 0.38f;

    /// <summary>2 cos ω for each bin, in whole vectors.</summary>
    private static readonly float[] Resonances = [.. Enumerable.Range(0, 32).Select(bin => 2 * float.CosPi(2 * HertzOf(bin) / RateHz))];

    public static Cadence Of(ReadOnlySpan<Vector3> acceleration)
    {
        (float stepsHz, float bounce) = StrongestFrequency(acceleration);
        Span<Vector3> motion = stackalloc Vector3[acceleration.Length - 2];
        SmoothAndLevel(acceleration, motion);

        ReadOnlySpan<float> flat = MemoryMarshal.Cast<Vector3, float>(motion);
        float step = RateHz / stepsHz;
        return new Cadence(stepsHz, bounce, Math.Max(LikenessNear(flat, step), LikenessNear(flat, 2 * step)));
    }

    private static float HertzOf(float bin) => LowestHz + (bin * BinHz);

    private static (float Hz, float Amplitude) StrongestFrequency(ReadOnlySpan<Vector3> acceleration)
    {
        Span<float> bounce = stackalloc float[acceleration.Length];
        for (int at = 0; at < bounce.Length; at++)
            bounce[at] = acceleration[at].Length();
        TensorPrimitives.Subtract(bounce, TensorPrimitives.Average<float>(bounce), bounce);

        // A parabola as the window, whose mean is 2/3.
        float step = 2f / bounce.Length;
        float fromMiddle = (step / 2) - 1;
        foreach (ref float value in bounce)
        {
            value *= 1 - (fromMiddle * fromMiddle);
            fromMiddle += step;
        }

        // A harmonic can be as strong as the steps, so higher frequencies count for a little less.
        Span<float> power = stackalloc float[Resonances.Length];
        MeasurePower(bounce, power);
        Span<float> weighted = stackalloc float[Bins];
        for (int bin = 0; bin < Bins; bin++)
            weighted[bin] = MathF.Sqrt(Math.Max(0, power[bin]) / HertzOf(bin));

        int peak = 1 + TensorPrimitives.IndexOfMax<float>(weighted[1..^1]);
        float curvature = (2 * weighted[peak]) - weighted[peak - 1] - weighted[peak + 1];
        float between = curvature > 0 ? Math.Clamp((weighted[peak + 1] - weighted[peak - 1]) / (2 * curvature), -0.5f, 0.5f) : 0;
        float hertz = HertzOf(peak + between);
        return (hertz, 3 * weighted[peak] * MathF.Sqrt(hertz) / bounce.Length);
    }

    /// <summary>Goertzel's recurrence, with one bin in each lane. It gives the squared size of the Fourier sum.</summary>
    private static void MeasurePower(ReadOnlySpan<float> values, Span<float> power)
    {
        for (int bin = 0; bin < power.Length; bin += Vector512<float>.Count)
        {
            var resonance = Vector512.Create(Resonances, bin);
            int first = values.Length % 2;
            var last = Vector512.Create(first == 1 ? values[0] : 0);
            Vector512<float> beforeLast = default;

            // Two steps at a time, so that the two never have to change places.
            for (int at = first; at < values.Length; at += 2)
            {
                beforeLast = Vector512.FusedMultiplyAdd(resonance, last, Vector512.Create(values[at]) - beforeLast);
                last = Vector512.FusedMultiplyAdd(resonance, beforeLast, Vector512.Create(values[at + 1]) - last);
            }

            ((last * last) + (beforeLast * beforeLast) - (resonance * last * beforeLast)).CopyTo(power[bin..]);
        }
    }

    /// <summary>A heel's strike is too sharp to match at a whole lag, and a slow change of posture would match at any.</summary>
    private static void SmoothAndLevel(ReadOnlySpan<Vector3> acceleration, Span<Vector3> motion)
    {
        int half = acceleration.Length / 2;
        Vector3 early = Vectors.Mean(acceleration[..half]);
        Vector3 drift = (Vectors.Mean(acceleration[^half..]) - early) / (acceleration.Length - half);
        Vector3 trend = early + (drift * (1.5f - (half / 2f)));
        (Vector3 before, Vector3 now) = (acceleration[0], acceleration[1]);
        for (int at = 0; at < motion.Length; at++)
        {
            Vector3 next = acceleration[at + 2];
            motion[at] = ((before + now + now + next) * 0.25f) - trend;
            (before, now) = (now, next);
            trend += drift;
        }
    }

    /// <summary>The best correlation within a tenth of this many readings. The motion has three values for each.</summary>
    private static float LikenessNear(ReadOnlySpan<float> motion, float readings)
    {
        float best = 0;
        float longest = Math.Min((1.1f * readings) + 1, (1 - LeastOverlap) * motion.Length / 3);
        for (int lag = (int)(0.9f * readings); lag <= longest; lag++)
        {
            float likeness = TensorPrimitives.CosineSimilarity(motion[(3 * lag)..], motion[..^(3 * lag)]);
            best = likeness > best ? likeness : best;
        }

        return best;
    }
}
