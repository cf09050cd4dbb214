using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EdgeHar.Runtime.Kernels.Binary;

/// <summary>An AVX2 register.</summary>
internal readonly unsafe record struct Bytes256(Vector256<byte> Value) : IBytes<Bytes256>
{
    public static int Count => Vector256<byte>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes256 operator +(Bytes256 left, Bytes256 right) => new(left.Value + right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes256 operator -(Bytes256 left, Bytes256 right) => new(left.Value - right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes256 operator &(Bytes256 bytes, ushort mask) =>
        new(bytes.Value & Vector256.Create(mask).AsByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes256 Load(byte* source) => new(Vector256.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes256 LookUp(byte* table) => new(Avx2.Shuffle(Avx2.BroadcastVector128ToVector256(table), Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes256 NibbleDown() => new((Value.AsUInt16() >>> 4).AsByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes256 NibbleUp() => new((Value.AsUInt16() << 4).AsByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Total(ushort* totals, bool isFirst)
    {
        (Vector256<ushort> lower, Vector256<ushort> upper) = Vector256.Widen(Value);
        if (!isFirst)
        {
            lower += Vector256.Load(totals);
            upper += Vector256.Load(totals + Vector256<ushort>.Count);
        }

        lower.Store(totals);
        upper.Store(totals + Vector256<ushort>.Count);
    }
}
