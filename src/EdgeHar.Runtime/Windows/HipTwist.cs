using System.Numerics;

namespace EdgeHar.Runtime.Windows;

/// <summary>
/// Someone who stands twists a little at the hips; on a seat they only rock. Unlike the tilt, that holds on a belt that
/// has slipped.
/// </summary>
internal static class HipTwist
{
    /// <summary>Slower turning than this about one axis, in °/s, is a gyroscope's noise.</summary>
    private const float TwistingNoiseDps = 0.2f;

    /// <summary>
    /// The noise of two axes together. Without a gyroscope, the result is the logarithm of these two floors' ratio, −0.35. That
    /// lies between sitting and standing, so the tilt decides. Equal floors would give 0, which means standing.
    /// </summary>
    private const float RockingNoiseDps = 1.414f * TwistingNoiseDps;

    /// <summary>The mean logarithm of the turning about the vertical over that about the other axes.</summary>
    public static float In(PackedWindow window, Vector3 vertical)
    {
        var axis = Vector3x4.Repeat(vertical);
        Vector4 sums = default;
        foreach (Vector3x4 turning in window.Turning)
        {
            Vector4 twisting = Vector4.Abs(Vector3x4.Dot(turning, axis)) + new Vector4(TwistingNoiseDps);
            Vector4 rocking = Vector3x4.Cross(turning, axis).Length() + new Vector4(RockingNoiseDps);
            sums += Vector4.Log(twisting / rocking);
        }

        int emptyLanes = (window.Turning.Length * Vector3x4.Lanes) - window.Length;
        float ofEmptyLanes = emptyLanes * MathF.Log(TwistingNoiseDps / RockingNoiseDps);
        return (Vector4.Sum(sums) - ofEmptyLanes) / window.Length;
    }
}
