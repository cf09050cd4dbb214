using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EdgeHar.Runtime.Kernels.Binary;

/// <summary>An AVX-512 register.</summary>
internal readonly unsafe record struct Bytes512(Vector512<byte> Value) : IBytes<Bytes512>
{
    public static int Count => Vector512<byte>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes512 operator +(Bytes512 left, Bytes512 right) => new(left.Value + right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes512 operator -(Bytes512 left, Bytes512 right) => new(left.Value - right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes512 operator &(Bytes512 bytes, ushort mask) =>
        new(bytes.Value & Vector512.Create(mask).AsByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bytes512 Load(byte* source) => new(Vector512.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes512 LookUp(byte* table) => Avx512BW.IsSupported
        ? new(Avx512BW.Shuffle(Avx512F.BroadcastVector128ToVector512((int*)table).AsByte(), Value))
        : LookUpInHalves(table);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes512 NibbleDown() => new((Value.AsUInt16() >>> 4).AsByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bytes512 NibbleUp() => new((Value.AsUInt16() << 4).AsByte());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Total(ushort* totals, bool isFirst)
    {
        (Vector512<ushort> lower, Vector512<ushort> upper) = Vector512.Widen(Value);
        if (!isFirst)
        {
            lower += Vector512.Load(totals);
            upper += Vector512.Load(totals + Vector512<ushort>.Count);
        }

        lower.Store(totals);
        upper.Store(totals + Vector512<ushort>.Count);
    }

    /// <summary>vpshufb works within 128-bit blocks at any width, so this lets AVX2 test the wide kernels.</summary>
    private Bytes512 LookUpInHalves(byte* table)
    {
        Bytes256 lower = new Bytes256(Value.GetLower()).LookUp(table);
        Bytes256 upper = new Bytes256(Value.GetUpper()).LookUp(table);
        return new(Vector512.Create(lower.Value, upper.Value));
    }
}
