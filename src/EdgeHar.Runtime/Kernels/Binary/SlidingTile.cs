using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using EdgeHar.Runtime.Kernels.Common;

namespace EdgeHar.Runtime.Kernels.Binary;

/// <summary>
/// NEON, at a stride of 1: one tbl and one add make 128 multiply-accumulates. Each of the <see cref="PairTables.Halved"/> answers for
/// a row in a block's first half and its twin in the second. The table under one pair's second tap is then the one under the next
/// pair's first, so <see cref="SlidingSums{TTaps}"/> loads each once for all the taps.
/// </summary>
/// <remarks>
/// mismatches = 2 · the look-ups + the odd codes that the row sees − the filter's odd codes. The expanded block is
/// [pair][row, twin] those odd codes, stretched, in every lane, then room for 16 codes' offsets of tables, then [code][time] the tables.
/// </remarks>
internal readonly unsafe struct SlidingTile<TTaps> : IBinaryTile
    where TTaps : struct, ITaps
{
    private const int Width = 16;

    /// <summary>A tile is eight pairs of rows, or half that at the end of a block. Tables are copied in fours too.</summary>
    private const int FewestPairs = 4;

    private const int RowTermBytes = BinaryJob.BlockRows * Width;

    /// <summary>Half a block, and what the longest filter sees beyond it.</summary>
    private const int MostTimes = (BinaryJob.BlockRows / 2) + 16;

    private const int TablesAt = RowTermBytes + (MostTimes * Width * sizeof(ushort));

    public static int CodeBits => 4;

    public static bool Stretches => true;

    public static int Lanes => SlidingSums<TTaps>.RowLength;

    public static int SignBytes(int groups) => ConvLayer.RoundUp(groups * Shorts128.SignBytes, Width);

    public static long ExpandedBytes(in BinaryJob job) => TablesAt + ((long)MostTimes * job.SignBytesPerRow * Width);

    /// <summary>[vector of filters][code][tap][lane].</summary>
    public static (int Byte, int Bit) PlaceOf(in BinaryJob job, int lane, int tap, int channel)
    {
        (int code, int bit) = Shorts128.PlaceOf(channel);
        int firstOfVector = lane / Width * job.CodesPerFilter;
        return (((firstOfVector + (code * job.Taps) + tap) * Width) + (lane % Width), bit);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Expand(in BinaryJob job, byte* signs, int rows)
    {
        byte* all = PairTables.Halved;
        nint pairs = PairsFor(rows);
        nint times = TimesFor(pairs);
        nint rowBytes = job.SignBytesPerRow;
        var offsets = (ushort*)(job.Expanded + RowTermBytes);
        for (nint code = 0; code < rowBytes; code += Width)
        {
            CountOddCodes(signs + code, rowBytes, pairs, job.Stretch, (ushort*)job.Expanded, isFirst: code == 0);
            FindTables(signs + code, pairs * rowBytes, rowBytes, times, offsets);
            CopyTables(all, offsets, times, job.Expanded + TablesAt + (code * times * Width));
            if (code + 8 < job.CodesPerRow)
                CopyTables(all, offsets + 8, times, job.Expanded + TablesAt + ((code + 8) * times * Width));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Count(in BinaryJob job, int rows, int firstFilter)
    {
        nint pairs = PairsFor(rows);
        var block = new SlidingJob
        {
            Tables = job.Expanded + TablesAt,
            CodeStride = TimesFor(pairs) * Width,
            Codes = job.CodesPerRow,
            Weights = job.Weights + ((nint)firstFilter * job.CodesPerFilter),
            FilterTerms = job.FilterTerms + firstFilter,
            TwiceStretch = (byte)(2 * job.Stretch),
            Filters = Math.Min(Lanes, job.Filters - firstFilter),
            RowTerms = (ushort*)job.Expanded,
            Totals = job.Totals,
            Pairs = pairs,
        };

        nint wholePairs = pairs & -(2 * FewestPairs);
        if (wholePairs > 0)
            SlidingSums<TTaps>.Count<EightPairs>(block, 0, wholePairs);
        if (wholePairs < pairs)
            SlidingSums<TTaps>.Count<FourPairs>(block, wholePairs, pairs);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nint PairsFor(nint rows) => (((rows + 1) >> 1) + FewestPairs - 1) & -FewestPairs;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nint TimesFor(nint pairs) => (pairs + TTaps.Count - 1 + FewestPairs - 1) & -FewestPairs;

    /// <summary>A running sum over the taps, of 16 codes of each row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CountOddCodes(byte* signs, nint rowBytes, nint pairs, short stretch, ushort* firstTerms, bool isFirst)
    {
        var parities = Vector128.Create((byte)0, 1, 1, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 1, 1, 0);
        var stretches = Vector128.Create((ushort)stretch);
        Vector128<byte> seen = default;
        byte* newest = signs;
        for (byte* last = signs + ((TTaps.Count - 1) * rowBytes); newest < last; newest += rowBytes)
            seen += AdvSimd.Arm64.VectorTableLookup(parities, Vector128.Load(newest));

        for (nint twin = 0; twin <= 8; twin += 8)
        {
            ushort* terms = firstTerms + twin;
            for (ushort* end = terms + (pairs * 16); terms < end; terms += 16, newest += rowBytes, signs += rowBytes)
            {
                (Vector128<byte> entering, Vector128<byte> leaving) = (Vector128.Load(newest), Vector128.Load(signs));
                entering = AdvSimd.Arm64.VectorTableLookup(parities, entering);
                leaving = AdvSimd.Arm64.VectorTableLookup(parities, leaving);
                seen += entering;
                Vector128<ushort> sum = AdvSimd.MultiplyBySelectedScalar(stretches, AdvSimd.Arm64.AddAcrossWidening(seen), 0);
                seen -= leaving;
                if (!isFirst)
                    sum += Vector128.Load(terms);
                sum.Store(terms);
            }
        }
    }

    /// <summary>For 16 codes at each time: the offset of the table for that code and its twin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FindTables(byte* signs, nint toTwin, nint rowBytes, nint times, ushort* offsets)
    {
        for (ushort* end = offsets + (times * Width); offsets < end; offsets += Width, signs += rowBytes)
        {
            Vector128<byte> both = AdvSimd.ShiftLeftAndInsert(Vector128.Load(signs), Vector128.Load(signs + toTwin), 4);
            Vector128<ushort> high = AdvSimd.ShiftLeftLogicalWideningUpper(both, 4);
            AdvSimd.Arm64.StorePair(offsets, AdvSimd.ShiftLeftLogicalWideningLower(both.GetLower(), 4), high);
        }
    }

    /// <summary>Eight codes' tables, four times at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyTables(byte* all, ushort* offsets, nint times, byte* tables)
    {
        nint stride = times * Width;
        for (byte* end = tables + stride; tables < end; tables += 4 * Width, offsets += 4 * Width)
        {
            byte* target = tables;
            CopyFour(all, offsets, 0, target);
            CopyFour(all, offsets, 1, target += stride);
            CopyFour(all, offsets, 2, target += stride);
            CopyFour(all, offsets, 3, target += stride);
            CopyFour(all, offsets, 4, target += stride);
            CopyFour(all, offsets, 5, target += stride);
            CopyFour(all, offsets, 6, target += stride);
            CopyFour(all, offsets, 7, target + stride);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyFour(byte* all, ushort* offsets, nint code, byte* target)
    {
        (nuint a, nuint b) = (offsets[code], offsets[code + Width]);
        (nuint c, nuint d) = (offsets[code + (2 * Width)], offsets[code + (3 * Width)]);
        var (first, second) = (Vector128.Load(all + a), Vector128.Load(all + b));
        var (third, fourth) = (Vector128.Load(all + c), Vector128.Load(all + d));
        first.Store(target);
        second.Store(target + Width);
        third.Store(target + (2 * Width));
        fourth.Store(target + (3 * Width));
    }
}
