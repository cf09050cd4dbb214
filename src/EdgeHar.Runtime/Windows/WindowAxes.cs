using System.Numerics;
using EdgeHar.Runtime.Signal;
using static EdgeHar.Runtime.Signal.Vectors;

namespace EdgeHar.Runtime.Windows;

/// <summary>
/// Directions found from a window's own motion, as unit vectors in the sensor's frame. They turn with the sensor,
/// so whatever is measured along them is the same however the board is mounted.
/// </summary>
internal readonly struct WindowAxes
{
    public WindowAxes(ReadOnlySpan<Vector3> acceleration, PackedWindow packed, Vector3? upright)
    {
        int edge = Math.Max(1, acceleration.Length / 6);
        Vector3 first = Mean(acceleration[..edge]);
        Vector3 last = Mean(acceleration[^edge..]);
        Vertical = Direction(Mean(acceleration), Vector3.UnitX);
        Start = Direction(first, Vertical);
        End = Direction(last, Vertical);
        RestingG = (first.Length() + last.Length()) / 2;
        Upright = Direction(upright ?? Vertical, Vertical);
        Along = PrincipalHorizontal(packed.Acceleration, Vertical);
        Across = Vector3.Cross(Vertical, Along);
        Forward = Direction(WalkingLean.ForwardIn(acceleration, Vertical, reach: 3), Along);
        Side = Vector3.Cross(Vertical, Forward);
    }

    /// <summary>Gravity over the whole window.</summary>
    public Vector3 Vertical { get; }

    /// <summary>Gravity in the window's first sixth.</summary>
    public Vector3 Start { get; }

    /// <summary>Gravity in the window's last sixth.</summary>
    public Vector3 End { get; }

    /// <summary>The size of gravity at those two ends: 1, but for the sensor's own error.</summary>
    public float RestingG { get; }

    /// <summary>Gravity when the wearer stands; <see cref="Vertical"/> until that is known.</summary>
    public Vector3 Upright { get; }

    /// <summary>The horizontal direction with the most motion. It stands in for the unknown heading.</summary>
    public Vector3 Along { get; }

    public Vector3 Across { get; }

    /// <summary>The direction of the steps, if there are any.</summary>
    public Vector3 Forward { get; }

    public Vector3 Side { get; }

    private static Vector3 PrincipalHorizontal(ReadOnlySpan<Vector3x4> acceleration, Vector3 vertical)
    {
        // Any horizontal pair will do; the mean along both is zero, because the mean is the vertical.
        Vector3 notVertical = MathF.Abs(vertical.X) < 0.7f ? Vector3.UnitX : Vector3.UnitY;
        Vector3 u = Vector3.Normalize(Vector3.Cross(vertical, notVertical));
        Vector3 v = Vector3.Cross(vertical, u);
        (float uu, float uv, float vv) = SecondMoments(acceleration, Vector3x4.Repeat(u), Vector3x4.Repeat(v));
        (float sin, float cos) = MathF.SinCos(MathF.Atan2(2 * uv, uu - vv) / 2);
        Vector3 axis = (cos * u) + (sin * v);

        // An axis has two ends: take the one that the sharper jolts point to.
        return ThirdMoment(acceleration, Vector3x4.Repeat(axis)) < 0 ? -axis : axis;
    }

    private static (float UU, float UV, float VV) SecondMoments(ReadOnlySpan<Vector3x4> readings, Vector3x4 u, Vector3x4 v)
    {
        (Vector4 uu, Vector4 uv, Vector4 vv) = (default, default, default);
        foreach (Vector3x4 four in readings)
        {
            Vector4 x = Vector3x4.Dot(four, u);
            Vector4 y = Vector3x4.Dot(four, v);
            uu += x * x;
            uv += x * y;
            vv += y * y;
        }

        return (Vector4.Sum(uu), Vector4.Sum(uv), Vector4.Sum(vv));
    }

    private static float ThirdMoment(ReadOnlySpan<Vector3x4> readings, Vector3x4 axis)
    {
        Vector4 sums = default;
        foreach (Vector3x4 four in readings)
        {
            Vector4 x = Vector3x4.Dot(four, axis);
            sums += x * x * x;
        }

        return Vector4.Sum(sums);
    }
}
