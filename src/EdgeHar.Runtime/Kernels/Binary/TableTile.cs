using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EdgeHar.Runtime.Kernels.Binary;

/// <summary>
/// x64 needs neither XOR nor popcount: a word is the offset of one of the <see cref="PairTables"/>, and the weights
/// index it. One vpshufb counts four signs for two rows, which is 512 multiply-accumulates on AVX-512.
/// </summary>
internal readonly unsafe struct TableTile<TBytes> : IBinaryTile
    where TBytes : struct, IBytes<TBytes>
{
    /// <summary>As many as a byte can count, in whole turns.</summary>
    private const int CodesPerRun = 63;

    public static int CodeBits => 4;

    /// <summary>As many as a nibble can count.</summary>
    public static int CodesPerTurn => 3;

    public static int Rows => 8;

    public static int Lanes => TBytes.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Pack(in BinaryJob job)
    {
        // Padding is +1, which is a code of zero.
        var words = new Span<int>(job.Words, job.WordCount);
        int left = job.PadLeft * job.WordsPerRow;
        int right = left + (job.InputRows * job.WordsPerRow);
        words[..left].Clear();
        words[right..].Clear();
        for (int channel = 0; channel < job.Channels; channel += BinaryJob.Group)
            PackGroup(job, channel, job.Words + left + (channel / CodeBits));

        // Each word takes the code of the next output row as its second.
        nint hop = job.Hop;
        int* end = job.Words + right;
        for (int* word = job.Words; word < end; word += Vector256<int>.Count)
            (Vector256.Load(word) | (Vector256.Load(word + hop) << 4)).Store(word);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Count(in BinaryJob job, int* words, int rows, byte* weights)
    {
        nint hop = job.Hop;
        nint length = job.CodesPerFilter;
        for (ushort* totals = job.Totals; rows > 0; rows -= Rows)
        {
            CountTile(words, hop, length, weights, totals);
            words += Rows * hop;
            totals += Rows * Lanes;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CountTile(int* words, nint hop, nint length, byte* weights, ushort* totals)
    {
        byte* tables = PairTables.Start;
        uint* offsets = (uint*)words;
        nint hop2 = 2 * hop;
        nint hop4 = 4 * hop;
        nint hop6 = 6 * hop;
        for (nint left = length; left > 0; left -= CodesPerRun)
        {
            RowPair ab = default;
            RowPair cd = default;
            RowPair ef = default;
            RowPair gh = default;
            uint* end = offsets + Math.Min(left, CodesPerRun);
            while (offsets < end)
            {
                TBytes w0 = TBytes.Load(weights);
                TBytes w1 = TBytes.Load(weights + Lanes);
                TBytes w2 = TBytes.Load(weights + (2 * Lanes));
                ab.Add(Turn(tables, offsets, w0, w1, w2));
                cd.Add(Turn(tables, offsets + hop2, w0, w1, w2));
                ef.Add(Turn(tables, offsets + hop4, w0, w1, w2));
                gh.Add(Turn(tables, offsets + hop6, w0, w1, w2));
                weights += CodesPerTurn * Lanes;
                offsets += CodesPerTurn;
            }

            bool isFirst = left == length;
            ab.Total(totals, isFirst);
            cd.Total(totals + (2 * Lanes), isFirst);
            ef.Total(totals + (4 * Lanes), isFirst);
            gh.Total(totals + (6 * Lanes), isFirst);
        }
    }

    /// <summary>Writes each row's own codes, as the first of a pair.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void PackGroup(in BinaryJob job, int firstChannel, int* words)
    {
        Vector256<float> t0 = Vector256.Load(job.Thresholds + firstChannel);
        Vector256<float> t1 = Vector256.Load(job.Thresholds + firstChannel + 8);
        Vector256<float> t2 = Vector256.Load(job.Thresholds + firstChannel + 16);
        Vector256<float> t3 = Vector256.Load(job.Thresholds + firstChannel + 24);
        float* input = job.Input + firstChannel;
        nint channels = job.Channels;
        nint wordsPerRow = job.WordsPerRow;
        for (int rows = job.InputRows; rows > 0; rows--)
        {
            Vector256<int> low = Bit(input, t0, 1) | Bit(input + 8, t1, 2);
            Vector256<int> high = Bit(input + 16, t2, 4) | Bit(input + 24, t3, 8);
            (low | high).Store(words);
            input += channels;
            words += wordsPerRow;
        }
    }

    /// <summary>For eight channels: the bit's share of an offset where the sign is −1, and otherwise 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<int> Bit(float* input, Vector256<float> thresholds, int value)
    {
        Vector256<float> negative = Avx.CompareGreaterThan(thresholds, Vector256.Load(input));
        return negative.AsInt32() & Vector256.Create(value * PairTables.Entries);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TBytes Turn(byte* tables, uint* offsets, TBytes w0, TBytes w1, TBytes w2) =>
        w0.LookUp(tables + offsets[0]) + w1.LookUp(tables + offsets[1]) + w2.LookUp(tables + offsets[2]);

    /// <summary>
    /// Counts for two rows. Each turn's nibbles are summed unmasked, once as they are and once shifted down, and the
    /// rows are told apart only at the end. All sums wrap at 256, which loses nothing while each count fits a byte.
    /// </summary>
    private struct RowPair
    {
        /// <summary>first + 16 · second.</summary>
        private TBytes _unshifted;

        /// <summary>second, and in even bytes also 16 · the next byte's first.</summary>
        private TBytes _shifted;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(TBytes nibbles)
        {
            _unshifted += nibbles;
            _shifted += nibbles.NibbleDown();
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Total(ushort* totals, bool isFirst)
        {
            TBytes first = _unshifted - (_shifted.NibbleUp() & 0xF0F0);
            TBytes second = _shifted - (first.NibbleDown() & 0x00F0);
            first.Total(totals, isFirst);
            second.Total(totals + Lanes, isFirst);
        }
    }
}
