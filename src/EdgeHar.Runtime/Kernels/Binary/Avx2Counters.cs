using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EdgeHar.Runtime.Kernels.Binary;

/// <summary>
/// AVX2 has no vector popcount, but it needs no XOR either: a code is the offset of the table
/// w → popcount(code XOR w), and the weights index it. vpshufb and vpaddb make 128 multiply-accumulates.
/// </summary>
internal readonly unsafe struct Avx2Counters(Vector256<byte> a, Vector256<byte> b) : ICounters<Avx2Counters>
{
    private readonly Vector256<byte> _a = a, _b = b;

    public static int CodeBits => 4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Pack(float* input, float* thresholds, int* codes) =>
        (Bit(input, thresholds, 1) | Bit(input + 8, thresholds + 8, 2) | Bit(input + 16, thresholds + 16, 4) | Bit(input + 24, thresholds + 24, 8)).Store(codes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Avx2Counters Load(byte* weights) => new(Vector256.Load(weights), Vector256.Load(weights + 32));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Avx2Counters Count(Avx2Counters counts, Avx2Counters weights, int* code, byte* tables)
    {
        Vector256<byte> table = Vector256.Load(tables + *(uint*)code);
        return new(counts._a + Avx2.Shuffle(table, weights._a), counts._b + Avx2.Shuffle(table, weights._b));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Avx2Counters counts, ushort* totals)
    {
        Vector256.WidenLower(counts._a).Store(totals);
        Vector256.WidenUpper(counts._a).Store(totals + 16);
        Vector256.WidenLower(counts._b).Store(totals + 32);
        Vector256.WidenUpper(counts._b).Store(totals + 48);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddTo(Avx2Counters counts, ushort* totals)
    {
        (Vector256.WidenLower(counts._a) + Vector256.Load(totals)).Store(totals);
        (Vector256.WidenUpper(counts._a) + Vector256.Load(totals + 16)).Store(totals + 16);
        (Vector256.WidenLower(counts._b) + Vector256.Load(totals + 32)).Store(totals + 32);
        (Vector256.WidenUpper(counts._b) + Vector256.Load(totals + 48)).Store(totals + 48);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<int> Bit(float* input, float* thresholds, int value) =>
        Vector256.LessThan(Vector256.Load(input), Vector256.Load(thresholds)).AsInt32() & Vector256.Create(value * NibbleTables.Stride);
}
