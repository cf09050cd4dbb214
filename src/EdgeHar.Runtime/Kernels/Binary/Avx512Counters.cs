using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EdgeHar.Runtime.Kernels.Binary;

/// <summary>The table look-up of <see cref="Avx2Counters"/>, with the whole tile in one register.</summary>
internal readonly unsafe struct Avx512Counters(Vector512<byte> lanes) : ICounters<Avx512Counters>
{
    private readonly Vector512<byte> _lanes = lanes;

    public static int CodeBits => 4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Pack(float* input, float* thresholds, int* codes) => Avx2Counters.Pack(input, thresholds, codes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Avx512Counters Load(byte* weights) => new(Vector512.Load(weights));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Avx512Counters Count(Avx512Counters counts, Avx512Counters weights, int* code, byte* tables)
    {
        Vector512<byte> table = Vector512.Load(tables + *(uint*)code);

        // vpshufb works within 128-bit blocks at any width, so two halves let this kernel be tested without AVX-512.
        return new(counts._lanes + (Avx512BW.IsSupported
            ? Avx512BW.Shuffle(table, weights._lanes)
            : Vector512.Create(Avx2.Shuffle(table.GetLower(), weights._lanes.GetLower()), Avx2.Shuffle(table.GetUpper(), weights._lanes.GetUpper()))));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Avx512Counters counts, ushort* totals)
    {
        Vector512.WidenLower(counts._lanes).Store(totals);
        Vector512.WidenUpper(counts._lanes).Store(totals + 32);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddTo(Avx512Counters counts, ushort* totals)
    {
        (Vector512.WidenLower(counts._lanes) + Vector512.Load(totals)).Store(totals);
        (Vector512.WidenUpper(counts._lanes) + Vector512.Load(totals + 32)).Store(totals + 32);
    }
}
