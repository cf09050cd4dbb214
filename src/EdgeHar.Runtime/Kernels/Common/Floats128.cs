using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;

namespace EdgeHar.Runtime.Kernels.Common;

/// <summary>A NEON register.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal unsafe struct Floats128(Vector128<float> value) : IFloats<Floats128>
{
    public Vector128<float> Value = value;

    public static int Count => Vector128<float>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats128 operator +(Floats128 left, Floats128 right) => new(left.Value + right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats128 Broadcast(float scalar) => new(Vector128.Create(scalar));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats128 Load(float* source) => new(Vector128.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad<Floats128> Load(ushort* source)
    {
        Vector128<ushort> low = Vector128.Load(source);
        Vector128<ushort> high = Vector128.Load(source + 8);
        Vector128<uint> b = Vector128.WidenUpper(low);
        Vector128<uint> d = Vector128.WidenUpper(high);
        Vector128<uint> a = Vector128.WidenLower(low);
        Vector128<uint> c = Vector128.WidenLower(high);
        return new(
            new(AdvSimd.ConvertToSingle(a)),
            new(AdvSimd.ConvertToSingle(b)),
            new(AdvSimd.ConvertToSingle(c)),
            new(AdvSimd.ConvertToSingle(d)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats128 Max(Floats128 left, Floats128 right) => new(Vector128.MaxNative(left.Value, right.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(Floats128 left, Floats128 right) =>
        Value = Vector128.MultiplyAddEstimate(left.Value, right.Value, Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Store(float* target) => Value.Store(target);
}
