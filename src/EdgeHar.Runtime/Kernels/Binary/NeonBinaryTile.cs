using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using EdgeHar.Runtime.Kernels.Common;

namespace EdgeHar.Runtime.Kernels.Binary;

/// <summary>
/// NEON: eor, cnt and add make 128 multiply-accumulates. A word's bytes are the codes of rows a to d, so one ld4r
/// spreads them over four registers.
/// </summary>
internal readonly unsafe struct NeonBinaryTile : IBinaryTile
{
    /// <summary>As many as a byte can count, in whole turns.</summary>
    private const int CodesPerRun = 28;

    public static int CodeBits => 8;

    public static int CodesPerTurn => 4;

    public static int Rows => 4;

    public static int Lanes => 64;

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Pack(in BinaryJob job)
    {
        // Padding is +1, which is a code of zero.
        int left = job.PadLeft * job.WordsPerRow;
        int right = left + (job.InputRows * job.WordsPerRow);
        new Span<int>(job.Words + right, job.WordCount - right).Clear();
        for (int channel = 0; channel < job.Channels; channel += BinaryJob.Group)
            PackGroup(job, channel, job.Words + left + (channel / CodeBits));

        // A word in the padding still holds the codes of later rows.
        for (int at = left - Vector128<int>.Count; at >= 0; at -= Vector128<int>.Count)
            (Vector128.Load(job.Words + at + job.Hop) << 8).Store(job.Words + at);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Count(in BinaryJob job, int* words, int rows, byte* weights)
    {
        nint hop = job.Hop;
        nint length = job.CodesPerFilter;
        for (ushort* totals = job.Totals; rows > 0; rows -= Rows)
        {
            CountTile(words, length, weights, totals);
            words += Rows * hop;
            totals += Rows * Lanes;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CountTile(int* words, nint length, byte* weights, ushort* totals)
    {
        int* last = words + length;
        for (int run = 0; words < last; run++)
        {
            int* end = (int*)Math.Min((nuint)last, (nuint)(words + CodesPerRun));

            // The loop is entered after its first code, which needs neither zeros nor an addition.
            var tile = new Tile(words, weights);
            while (true)
            {
                tile.Add(words, weights, code: 1);
                tile.Add(words, weights, code: 2);
                tile.Add(words, weights, code: 3);
                weights += CodesPerTurn * Lanes;
                words += CodesPerTurn;
                if (words >= end)
                    break;
                tile.Add(words, weights, code: 0);
            }

            // The first run waits as bytes, since one uaddl both widens it and adds the second.
            if (run == 0)
                tile.Keep(totals);
            else if (run == 1)
                tile.AddToKept(totals);
            else
                tile.AddTo(totals);
        }

        if (length <= CodesPerRun)
            default(Tile).AddToKept(totals);
    }

    /// <summary>Goes back in time, since a word is its own code under the word of the next output row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void PackGroup(in BinaryJob job, int firstChannel, int* firstWords)
    {
        var lowThresholds = Quad<Floats128>.Load(job.Thresholds + firstChannel);
        var highThresholds = Quad<Floats128>.Load(job.Thresholds + firstChannel + 16);
        nint channels = job.Channels;
        nint wordsPerRow = job.WordsPerRow;
        nint hopBytes = job.Hop * sizeof(int);
        float* input = job.Input + firstChannel + (job.InputRows * channels);
        int* words = firstWords + (job.InputRows * wordsPerRow);
        while (words > firstWords)
        {
            input -= channels;
            words -= wordsPerRow;
            Vector128<int> later = Vector128.Load((int*)((byte*)words + hopBytes));
            Quad<Floats128> low = Negative(input, 0, lowThresholds);
            Quad<Floats128> high = Negative(input, 16, highThresholds);

            // sli keeps the low bits of its first operand and fills the rest from the second, so a tree of seven
            // gathers eight masks.
            Vector128<int> bits01 = AdvSimd.ShiftLeftAndInsert(low.A.Value.AsInt32(), low.B.Value.AsInt32(), 1);
            Vector128<int> bits23 = AdvSimd.ShiftLeftAndInsert(low.C.Value.AsInt32(), low.D.Value.AsInt32(), 1);
            Vector128<int> bits45 = AdvSimd.ShiftLeftAndInsert(high.A.Value.AsInt32(), high.B.Value.AsInt32(), 1);
            Vector128<int> bits67 = AdvSimd.ShiftLeftAndInsert(high.C.Value.AsInt32(), high.D.Value.AsInt32(), 1);
            Vector128<int> lowNibble = AdvSimd.ShiftLeftAndInsert(bits01, bits23, 2);
            Vector128<int> highNibble = AdvSimd.ShiftLeftAndInsert(bits45, bits67, 2);
            Vector128<int> aboveLow = AdvSimd.ShiftLeftAndInsert(highNibble, later, 4);
            AdvSimd.ShiftLeftAndInsert(lowNibble, aboveLow, 4).Store(words);
        }
    }

    /// <summary>A mask for each of sixteen channels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Quad<Floats128> Negative(float* input, nint at, in Quad<Floats128> thresholds)
    {
        Vector128<float> a = Vector128.Load(input + at);
        Vector128<float> b = Vector128.Load(input + at + 4);
        Vector128<float> c = Vector128.Load(input + at + 8);
        Vector128<float> d = Vector128.Load(input + at + 12);
        return new(
            new(Vector128.LessThan(a, thresholds.A.Value)),
            new(Vector128.LessThan(b, thresholds.B.Value)),
            new(Vector128.LessThan(c, thresholds.C.Value)),
            new(Vector128.LessThan(d, thresholds.D.Value)));
    }

    /// <summary>Mismatches so far, in 16 of the 32 registers.</summary>
    private struct Tile
    {
        private Row _a;
        private Row _b;
        private Row _c;
        private Row _d;

        /// <summary>Starts from the first code's.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Tile(int* words, byte* weights)
        {
            var (a, b, c, d) = AdvSimd.Arm64.LoadAndReplicateToVector128x4((byte*)words);
            var filters = Row.Load(weights, code: 0);
            _a = filters.Mismatches(a);
            _b = filters.Mismatches(b);
            _c = filters.Mismatches(c);
            _d = filters.Mismatches(d);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(int* words, byte* weights, nint code)
        {
            var (a, b, c, d) = AdvSimd.Arm64.LoadAndReplicateToVector128x4((byte*)(words + code));
            var filters = Row.Load(weights, code);

            // A row is added only after the next is under way, so its popcounts are ready by then.
            Row first = filters.Mismatches(a);
            Row second = filters.Mismatches(b);
            _a.Add(first);
            first = filters.Mismatches(c);
            _b.Add(second);
            second = filters.Mismatches(d);
            _c.Add(first);
            _d.Add(second);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Keep(ushort* totals)
        {
            _a.Keep(totals, 0);
            _b.Keep(totals, 64);
            _c.Keep(totals, 128);
            _d.Keep(totals, 192);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void AddToKept(ushort* totals)
        {
            _a.AddToKept(totals, 0);
            _b.AddToKept(totals, 64);
            _c.AddToKept(totals, 128);
            _d.AddToKept(totals, 192);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void AddTo(ushort* totals)
        {
            _a.AddTo(totals, 0);
            _b.AddTo(totals, 64);
            _c.AddTo(totals, 128);
            _d.AddTo(totals, 192);
        }
    }

    /// <summary>
    /// A byte for each of 64 filters. Each instruction comes four in a row: the Cortex-A53 is in-order, and would stall
    /// on eor, cnt, add back to back.
    /// </summary>
    private struct Row
    {
        private Vector128<byte> _0;
        private Vector128<byte> _1;
        private Vector128<byte> _2;
        private Vector128<byte> _3;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Row Load(byte* weights, nint code) => new()
        {
            _0 = Vector128.Load(weights + (code * 64)),
            _1 = Vector128.Load(weights + (code * 64) + 16),
            _2 = Vector128.Load(weights + (code * 64) + 32),
            _3 = Vector128.Load(weights + (code * 64) + 48),
        };

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Row Mismatches(Vector128<byte> code)
        {
            Row row = new() { _0 = _0 ^ code, _1 = _1 ^ code, _2 = _2 ^ code, _3 = _3 ^ code };
            row._0 = AdvSimd.PopCount(row._0);
            row._1 = AdvSimd.PopCount(row._1);
            row._2 = AdvSimd.PopCount(row._2);
            row._3 = AdvSimd.PopCount(row._3);
            return row;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Row other)
        {
            _0 += other._0;
            _1 += other._1;
            _2 += other._2;
            _3 += other._3;
        }

        /// <summary>Stores the bytes where the row's totals will go.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Keep(ushort* totals, nint at)
        {
            _0.Store((byte*)(totals + at));
            _1.Store((byte*)(totals + at + 8));
            _2.Store((byte*)(totals + at + 16));
            _3.Store((byte*)(totals + at + 24));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void AddToKept(ushort* totals, nint at)
        {
            Row kept = Load((byte*)totals, code: at / 32);
            Sum(totals, at, _0, kept._0);
            Sum(totals, at + 16, _1, kept._1);
            Sum(totals, at + 32, _2, kept._2);
            Sum(totals, at + 48, _3, kept._3);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void AddTo(ushort* totals, nint at)
        {
            AddTo(totals, at, _0, _1);
            AddTo(totals, at + 32, _2, _3);
        }

        // Upper halves go first: the compiler copies a register to take its lower half, unless that is its last use.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Sum(ushort* totals, nint at, Vector128<byte> first, Vector128<byte> second)
        {
            AdvSimd.AddWideningUpper(first, second).Store(totals + at + 8);
            AdvSimd.AddWideningLower(first.GetLower(), second.GetLower()).Store(totals + at);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void AddTo(ushort* totals, nint at, Vector128<byte> first, Vector128<byte> second)
        {
            Vector128<ushort> t0 = Vector128.Load(totals + at);
            Vector128<ushort> t1 = Vector128.Load(totals + at + 8);
            Vector128<ushort> t2 = Vector128.Load(totals + at + 16);
            Vector128<ushort> t3 = Vector128.Load(totals + at + 24);
            t1 = AdvSimd.AddWideningUpper(t1, first);
            t3 = AdvSimd.AddWideningUpper(t3, second);
            t0 = AdvSimd.AddWideningLower(t0, first.GetLower());
            t2 = AdvSimd.AddWideningLower(t2, second.GetLower());
            t1.Store(totals + at + 8);
            t0.Store(totals + at);
            t3.Store(totals + at + 24);
            t2.Store(totals + at + 16);
        }
    }
}
