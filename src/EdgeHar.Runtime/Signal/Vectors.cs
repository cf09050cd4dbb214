using System.Numerics;
using System.Runtime.InteropServices;

namespace EdgeHar.Runtime.Signal;

/// <summary>Measures of accelerometer readings.</summary>
internal static class Vectors
{
    public static Vector3 Mean(ReadOnlySpan<Vector3> values)
    {
        // Four readings fill three whole vectors: xyzx, yzxy and zxyz.
        ReadOnlySpan<Interleaved> fours = MemoryMarshal.Cast<Vector3, Interleaved>(values);
        (Vector4 a, Vector4 b, Vector4 c) = (default, default, default);
        foreach (Interleaved four in fours)
            (a, b, c) = (a + four.A, b + four.B, c + four.C);

        var sum = new Vector3(a.X + a.W + b.Z + c.Y, a.Y + b.X + b.W + c.Z, a.Z + b.Y + c.X + c.W);
        foreach (Vector3 value in values[(4 * fours.Length)..])
            sum += value;
        return sum / values.Length;
    }

    /// <summary>The root-mean-square distance from the mean.</summary>
    public static float Scatter(ReadOnlySpan<Vector3> values)
    {
        Vector3 mean = Mean(values);
        float sum = 0;
        foreach (Vector3 value in values)
            sum += Vector3.DistanceSquared(value, mean);
        return MathF.Sqrt(sum / values.Length);
    }

    /// <summary>The largest magnitude, or 0 of none.</summary>
    public static float Peak(ReadOnlySpan<Vector3> values)
    {
        float square = 0;
        foreach (Vector3 value in values)
            square = Math.Max(square, value.LengthSquared());
        return MathF.Sqrt(square);
    }

    public static float Radians(Vector3 a, Vector3 b) => MathF.Atan2(Vector3.Cross(a, b).Length(), Vector3.Dot(a, b));

    public static float Degrees(Vector3 a, Vector3 b) => float.RadiansToDegrees(Radians(a, b));

    public static Vector3 Direction(Vector3 vector, Vector3 otherwise) =>
        vector.LengthSquared() > 1e-8f ? Vector3.Normalize(vector) : otherwise;

    private readonly record struct Interleaved(Vector4 A, Vector4 B, Vector4 C);
}
