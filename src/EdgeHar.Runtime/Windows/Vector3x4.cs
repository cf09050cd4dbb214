using System.Numerics;
using System.Runtime.CompilerServices;

namespace EdgeHar.Runtime.Windows;

/// <summary>Four readings, one in each lane. A dot product is then three instructions for all four, and needs no horizontal sum.</summary>
internal readonly record struct Vector3x4(Vector4 X, Vector4 Y, Vector4 Z)
{
    public const int Lanes = 4;

    public static Vector3x4[] ArrayFor(int readings) => new Vector3x4[(readings + Lanes - 1) / Lanes];

    /// <summary>Packs the readings less <paramref name="origin"/>. Lanes past the last one are zero.</summary>
    public static void Pack(ReadOnlySpan<Vector3> readings, Vector3 origin, Span<Vector3x4> packed)
    {
        Vector3x4 origins = Repeat(origin);
        int whole = readings.Length / Lanes;
        for (int at = 0; at < whole; at++)
            packed[at] = Of(readings.Slice(at * Lanes, Lanes)) - origins;
        if (whole == packed.Length)
            return;

        Span<Vector3> rest = [origin, origin, origin, origin];
        readings[(whole * Lanes)..].CopyTo(rest);
        packed[whole] = Of(rest) - origins;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3x4 Repeat(Vector3 value) => new(new Vector4(value.X), new Vector4(value.Y), new Vector4(value.Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3x4 operator -(Vector3x4 left, Vector3x4 right) => new(left.X - right.X, left.Y - right.Y, left.Z - right.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector4 Dot(Vector3x4 a, Vector3x4 b) => (a.X * b.X) + (a.Y * b.Y) + (a.Z * b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3x4 Cross(Vector3x4 a, Vector3x4 b) =>
        new((a.Y * b.Z) - (a.Z * b.Y), (a.Z * b.X) - (a.X * b.Z), (a.X * b.Y) - (a.Y * b.X));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector4 Length() => Vector4.SquareRoot(Dot(this, this));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector3x4 Of(ReadOnlySpan<Vector3> four) => new(
        new Vector4(four[0].X, four[1].X, four[2].X, four[3].X),
        new Vector4(four[0].Y, four[1].Y, four[2].Y, four[3].Y),
        new Vector4(four[0].Z, four[1].Z, four[2].Z, four[3].Z));
}
