using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;

namespace EdgeHar.Runtime.Kernels.Binary;

/// <summary>NEON: eor, cnt and add make 128 multiply-accumulates.</summary>
internal readonly unsafe struct NeonCounters(Vector128<byte> a, Vector128<byte> b, Vector128<byte> c, Vector128<byte> d) : ICounters<NeonCounters>
{
    private readonly Vector128<byte> _a = a, _b = b, _c = c, _d = d;

    public static int CodeBits => 8;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Pack(float* input, float* thresholds, int* codes)
    {
        // sli keeps the low bits of its first operand and fills the rest from the second, so a tree of seven
        // gathers eight masks. What is left above the low byte is never read.
        Vector128<int> low = AdvSimd.ShiftLeftAndInsert(Pair(input, thresholds), Pair(input + 8, thresholds + 8), 2);
        Vector128<int> high = AdvSimd.ShiftLeftAndInsert(Pair(input + 16, thresholds + 16), Pair(input + 24, thresholds + 24), 2);
        AdvSimd.ShiftLeftAndInsert(low, high, 4).Store(codes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NeonCounters Load(byte* weights) =>
        new(Vector128.Load(weights), Vector128.Load(weights + 16), Vector128.Load(weights + 32), Vector128.Load(weights + 48));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NeonCounters Count(NeonCounters counts, NeonCounters weights, int* code, byte* tables)
    {
        // Four of each instruction in a row: the Cortex-A53 is in-order, and would stall on eor, cnt, add back to back.
        Vector128<byte> signs = AdvSimd.LoadAndReplicateToVector128((byte*)code);
        var differing = new NeonCounters(weights._a ^ signs, weights._b ^ signs, weights._c ^ signs, weights._d ^ signs);
        var found = new NeonCounters(AdvSimd.PopCount(differing._a), AdvSimd.PopCount(differing._b), AdvSimd.PopCount(differing._c), AdvSimd.PopCount(differing._d));
        return new(counts._a + found._a, counts._b + found._b, counts._c + found._c, counts._d + found._d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(NeonCounters counts, ushort* totals)
    {
        Store(counts._a, totals);
        Store(counts._b, totals + 16);
        Store(counts._c, totals + 32);
        Store(counts._d, totals + 48);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddTo(NeonCounters counts, ushort* totals)
    {
        AddTo(counts._a, totals);
        AddTo(counts._b, totals + 16);
        AddTo(counts._c, totals + 32);
        AddTo(counts._d, totals + 48);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<int> Pair(float* input, float* thresholds)
    {
        (Vector128<float> x0, Vector128<float> x1) = AdvSimd.Arm64.LoadPairVector128(input);
        (Vector128<float> t0, Vector128<float> t1) = AdvSimd.Arm64.LoadPairVector128(thresholds);
        return AdvSimd.ShiftLeftAndInsert(AdvSimd.CompareLessThan(x0, t0).AsInt32(), AdvSimd.CompareLessThan(x1, t1).AsInt32(), 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector128<byte> counts, ushort* totals) =>
        AdvSimd.Arm64.StorePair(totals, AdvSimd.ZeroExtendWideningLower(counts.GetLower()), AdvSimd.ZeroExtendWideningUpper(counts));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTo(Vector128<byte> counts, ushort* totals)
    {
        (Vector128<ushort> low, Vector128<ushort> high) = AdvSimd.Arm64.LoadPairVector128(totals);
        AdvSimd.Arm64.StorePair(totals, AdvSimd.AddWideningLower(low, counts.GetLower()), AdvSimd.AddWideningUpper(high, counts));
    }
}
