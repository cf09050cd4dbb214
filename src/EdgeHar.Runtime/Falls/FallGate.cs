using System.Numerics;
using System.Runtime.CompilerServices;
using EdgeHar.Runtime.Signal;
using EdgeHar.Runtime.Windows;

namespace EdgeHar.Runtime.Falls;

/// <summary>
/// Picks the jolts that a fall model is asked about, and places them in its window. The softer the jolt, the more the
/// posture must change, so plain walking costs no inference.
/// </summary>
internal sealed class FallGate(int window, double rateHz)
{
    /// <summary>The softest jolt that is examined, in g after the anti-alias filter.</summary>
    public const float SoftJoltG = 1.15f;

    private const float JoltG = 1.3f;
    private const float HardJoltG = 2;

    /// <summary>A gap may hide an impact. It counts as just under a hard jolt, so it is examined only if the posture turned.</summary>
    private const float GapG = 1.99f;

    // How far the posture must turn across a soft jolt, and across an ordinary one.
    private const float GoingDownDegrees = 35;
    private const float LeaningDegrees = 15;

    /// <summary>The scatter, in g, that parts someone who moves from someone who sits or lies and breathes.</summary>
    private const float MovingScatterG = 0.025f;

    private const double SecondsAfterJolt = 2;
    private const double ReachSeconds = 0.6;

    /// <summary>A gap's jolt is placed at its middle, but at most this far in, since the gap may never end.</summary>
    private const double LatestGapMiddleSeconds = 0.75;

    private readonly int _latestGapMiddle = (int)(LatestGapMiddleSeconds * rateHz);

    /// <summary>Where the jolt lies in the window: 2 s before its end, or in the middle of a short one.</summary>
    public int JoltIndex { get; } = Math.Max(window / 2, window - (int)(SecondsAfterJolt * rateHz));

    /// <summary>A jolt is the hardest reading within this many samples on either side.</summary>
    public int Reach { get; } = Math.Max(1, (int)(ReachSeconds * rateHz));

    public static bool Admits(float joltG, float turnDegrees) =>
        joltG >= HardJoltG
        || (joltG >= JoltG && turnDegrees >= LeaningDegrees)
        || (joltG >= SoftJoltG && turnDegrees >= GoingDownDegrees);

    /// <summary>The strength of the jolt at <paramref name="at"/>, in g, or null if there is none.</summary>
    public float? JoltAt(ImuWindow readings, int at)
    {
        float strength = Strength(readings, at);
        return strength >= SoftJoltG && IsPeak(readings, at) ? strength : null;
    }

    /// <summary>How hard the reading at <paramref name="at"/> is, in g.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Strength(ImuWindow readings, int at)
    {
        if (!readings.Missing[at])
            return readings.Acceleration[at].Length();
        return IsMiddleOfGapAfterMovement(readings, at) ? GapG : 0;
    }

    /// <summary>Whether no reading within <see cref="Reach"/> is harder. Of equal ones, the first counts.</summary>
    public bool IsPeak(ImuWindow readings, int at)
    {
        float strength = Strength(readings, at);
        for (int distance = 1; distance <= Reach; distance++)
        {
            if (at - distance >= 0 && Strength(readings, at - distance) >= strength)
                return false;
            if (at + distance < readings.Length && Strength(readings, at + distance) > strength)
                return false;
        }

        return true;
    }

    /// <summary>A gap that comes out of stillness is only a sensor fault.</summary>
    private bool IsMiddleOfGapAfterMovement(ImuWindow readings, int at)
    {
        (int start, int end) = readings.GapAround(at);
        int middle = start + Math.Min((end - start) / 2, _latestGapMiddle);
        if (at != middle)
            return false;

        ReadOnlySpan<Vector3> before = readings.Before(start, most: _latestGapMiddle);
        return !before.IsEmpty && Vectors.Scatter(before) >= MovingScatterG;
    }
}
