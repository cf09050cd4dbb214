using System.Numerics;

namespace EdgeHar.Runtime.Signal;

/// <summary>People lean forward as they walk. This finds forward from the steps, and takes the lean out.</summary>
internal static class WalkingLean
{
    /// <summary>The median at the waist, over the people whom the shipped model was trained on.</summary>
    public const float WaistDegrees = 2.5f;

    /// <summary>What the accelerometer would read if the walker stood.</summary>
    public static Vector3 Straightened(ReadOnlySpan<Vector3> steps, float degrees)
    {
        Vector3 up = Vector3.Normalize(Vectors.Mean(steps));
        Vector3 forward = Vectors.Direction(ForwardIn(steps, up, reach: 1), default);
        return up + (forward * MathF.Tan(float.DegreesToRadians(degrees)));
    }

    /// <summary>
    /// Points along the walker's path: the body vaults over each leg, so its horizontal push follows the rise of the
    /// vertical load. That rise is taken over <paramref name="reach"/> samples each way: about a twentieth of a second.
    /// </summary>
    public static Vector3 ForwardIn(ReadOnlySpan<Vector3> steps, Vector3 up, int reach)
    {
        Vector3 push = default;
        for (int at = reach; at < steps.Length - reach; at++)
            push += (steps[at] - up) * Vector3.Dot(steps[at + reach] - steps[at - reach], up);
        return push - (up * Vector3.Dot(push, up));
    }
}
