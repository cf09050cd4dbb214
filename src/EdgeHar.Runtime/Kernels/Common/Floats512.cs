using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EdgeHar.Runtime.Kernels.Common;

/// <summary>An AVX-512 register.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal unsafe struct Floats512(Vector512<float> value) : IFloats<Floats512>
{
    public Vector512<float> Value = value;

    public static int Count => Vector512<float>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats512 operator +(Floats512 left, Floats512 right) => new(left.Value + right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats512 Broadcast(float scalar) => new(Vector512.Create(scalar));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats512 Load(float* source) => new(Vector512.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad<Floats512> Load(ushort* source) =>
        new(Convert(source), Convert(source + 16), Convert(source + 32), Convert(source + 48));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats512 Max(Floats512 left, Floats512 right) => new(Vector512.MaxNative(left.Value, right.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(Floats512 left, Floats512 right) =>
        Value = Vector512.MultiplyAddEstimate(left.Value, right.Value, Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Store(float* target) => Value.Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Floats512 Convert(ushort* source)
    {
        Vector256<ushort> counts = Vector256.Load(source);
        Vector512<int> widened = Avx512F.IsSupported
            ? Avx512F.ConvertToVector512Int32(counts)
            : Vector512.WidenLower(counts.ToVector512()).AsInt32();
        return new(Vector512.ConvertToSingle(widened));
    }
}
