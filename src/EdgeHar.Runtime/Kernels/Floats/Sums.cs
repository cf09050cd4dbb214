using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;

namespace EdgeHar.Runtime.Kernels.Floats;

/// <summary>One float for each filter of a tile, held in registers. The tile is as wide as the struct.</summary>
internal unsafe interface ISums<TSelf>
    where TSelf : unmanaged, ISums<TSelf>
{
    static abstract TSelf Load(float* source);

    /// <summary>sums + weights · *input.</summary>
    static abstract TSelf MultiplyAdd(TSelf sums, TSelf weights, float* input);

    static abstract TSelf Add(TSelf x, TSelf y);

    /// <summary>Stores max(sums, floor).</summary>
    static abstract void Store(TSelf sums, float floor, float* target);
}

internal readonly unsafe struct NeonSums(Vector128<float> a, Vector128<float> b, Vector128<float> c, Vector128<float> d) : ISums<NeonSums>
{
    private readonly Vector128<float> _a = a, _b = b, _c = c, _d = d;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NeonSums Load(float* source) => new(Vector128.Load(source), Vector128.Load(source + 4), Vector128.Load(source + 8), Vector128.Load(source + 12));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NeonSums MultiplyAdd(NeonSums sums, NeonSums weights, float* input)
    {
        // fmla by element needs no broadcast, and a 32-bit load issues beside it on the Cortex-A53.
        Vector64<float> x = Vector64.CreateScalarUnsafe(*input);
        return new(
            AdvSimd.Arm64.FusedMultiplyAddByScalar(sums._a, weights._a, x),
            AdvSimd.Arm64.FusedMultiplyAddByScalar(sums._b, weights._b, x),
            AdvSimd.Arm64.FusedMultiplyAddByScalar(sums._c, weights._c, x),
            AdvSimd.Arm64.FusedMultiplyAddByScalar(sums._d, weights._d, x));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NeonSums Add(NeonSums x, NeonSums y) => new(x._a + y._a, x._b + y._b, x._c + y._c, x._d + y._d);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(NeonSums sums, float floor, float* target)
    {
        var floors = Vector128.Create(floor);
        AdvSimd.Arm64.StorePair(target, AdvSimd.Max(sums._a, floors), AdvSimd.Max(sums._b, floors));
        AdvSimd.Arm64.StorePair(target + 8, AdvSimd.Max(sums._c, floors), AdvSimd.Max(sums._d, floors));
    }
}

internal readonly unsafe struct Avx2Sums(Vector256<float> a, Vector256<float> b) : ISums<Avx2Sums>
{
    private readonly Vector256<float> _a = a, _b = b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Avx2Sums Load(float* source) => new(Vector256.Load(source), Vector256.Load(source + 8));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Avx2Sums MultiplyAdd(Avx2Sums sums, Avx2Sums weights, float* input)
    {
        var x = Vector256.Create(*input);
        return new(Vector256.MultiplyAddEstimate(weights._a, x, sums._a), Vector256.MultiplyAddEstimate(weights._b, x, sums._b));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Avx2Sums Add(Avx2Sums x, Avx2Sums y) => new(x._a + y._a, x._b + y._b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Avx2Sums sums, float floor, float* target)
    {
        var floors = Vector256.Create(floor);
        Vector256.MaxNative(sums._a, floors).Store(target);
        Vector256.MaxNative(sums._b, floors).Store(target + 8);
    }
}

internal readonly unsafe struct Avx512Sums(Vector512<float> a, Vector512<float> b) : ISums<Avx512Sums>
{
    private readonly Vector512<float> _a = a, _b = b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Avx512Sums Load(float* source) => new(Vector512.Load(source), Vector512.Load(source + 16));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Avx512Sums MultiplyAdd(Avx512Sums sums, Avx512Sums weights, float* input)
    {
        var x = Vector512.Create(*input);
        return new(Vector512.MultiplyAddEstimate(weights._a, x, sums._a), Vector512.MultiplyAddEstimate(weights._b, x, sums._b));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Avx512Sums Add(Avx512Sums x, Avx512Sums y) => new(x._a + y._a, x._b + y._b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Avx512Sums sums, float floor, float* target)
    {
        var floors = Vector512.Create(floor);
        Vector512.MaxNative(sums._a, floors).Store(target);
        Vector512.MaxNative(sums._b, floors).Store(target + 16);
    }
}
