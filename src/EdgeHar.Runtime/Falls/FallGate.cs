using System.Numerics;
using EdgeHar.Runtime.Signal;
using EdgeHar.Runtime.Windows;

namespace EdgeHar.Runtime.Falls;

/// <summary>
/// Picks the windows that are worth a fall model's time: those that may have an impact in their middle. The softer the
/// jolt, the more the posture must change, so plain walking costs no inference.
/// </summary>
internal static class FallGate
{
    /// <summary>The softest jolt that is examined, in g after the anti-alias filter.</summary>
    public const float SoftJoltG = 1.12f;

    private const float JoltG = 1.3f;
    private const float HardJoltG = 2;

    /// <summary>A brisk walker's heel can strike over <see cref="HardJoltG"/>, but stays under this.</summary>
    private const float HardestStepG = 3;

    /// <summary>Left and right steps differ, so another step need be only this hard against the jolt.</summary>
    private const float LikeStepShare = 0.7f;

    // The turns that a soft and an ordinary jolt need.
    private const float GoingDownDegrees = 40;
    private const float LeaningDegrees = 15;

    /// <summary>The scatter, in g, that parts someone who moves from someone who sits or lies and breathes.</summary>
    private const float MovingScatterG = 0.025f;

    /// <summary>Postures are the means of this many equal parts of a window.</summary>
    private const int Parts = 6;

    /// <summary>Where in a window an impact must lie: from three eighths to eleven sixteenths of the way.</summary>
    public static Range ImpactZone(int window) => (window * 3 / 8)..((window * 11 / 16) + 1);

    public static bool Admits(ImuWindow window)
    {
        float jolt = Jolt(window.Acceleration);
        if (HasGapAfterMovement(window))
            return true;
        if (jolt < SoftJoltG)
            return false;
        if (jolt >= HardJoltG && !IsOneOfManySteps(jolt, window.Acceleration))
            return true;

        window.FillGaps();
        return Turn(window.Acceleration) >= (jolt >= JoltG ? LeaningDegrees : GoingDownDegrees);
    }

    /// <summary>The hardest reading in the impact zone, in g.</summary>
    public static float Jolt(ReadOnlySpan<Vector3> window) => Vectors.Peak(window[ImpactZone(window.Length)]);

    /// <summary>The most degrees by which the posture comes to differ from the window's first.</summary>
    public static float Turn(ReadOnlySpan<Vector3> window)
    {
        int part = Math.Max(1, window.Length / Parts);
        Vector3 first = Vectors.Mean(window[..part]);
        float most = 0;
        for (int start = part; start + part <= window.Length; start += part)
            most = Math.Max(most, Vectors.Degrees(first, Vectors.Mean(window.Slice(start, part))));
        return most;
    }

    /// <summary>Whether the window's first and last quarters, each about a stride, have jolts like this one.</summary>
    private static bool IsOneOfManySteps(float jolt, ReadOnlySpan<Vector3> window)
    {
        int stride = window.Length / 4;
        float softer = Math.Min(Vectors.Peak(window[..stride]), Vectors.Peak(window[^stride..]));
        return jolt < HardestStepG && softer >= LikeStepShare * jolt;
    }

    /// <summary>A gap may hide the impact. One that comes out of stillness is only a sensor fault.</summary>
    private static bool HasGapAfterMovement(ImuWindow window)
    {
        Range zone = ImpactZone(window.Length);
        for ((int start, int end) = window.NextGap(0); start < end; (start, end) = window.NextGap(end))
        {
            bool inZone = start < zone.End.Value && end > zone.Start.Value;
            ReadOnlySpan<Vector3> before = window.Before(start, most: window.Length / 5);
            if (inZone && !before.IsEmpty && Vectors.Scatter(before) >= MovingScatterG)
                return true;
        }

        return false;
    }
}
