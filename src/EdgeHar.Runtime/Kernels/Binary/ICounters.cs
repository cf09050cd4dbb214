namespace EdgeHar.Runtime.Kernels.Binary;

/// <summary>
/// Sixty-four byte lanes in registers, one for each filter of a tile. A <em>code</em> is the signs of a few input
/// channels at one time step; a lane holds either one filter's weights for a code, or its count of mismatches.
/// With filters in the lanes, no horizontal sum is ever needed.
/// </summary>
internal unsafe interface ICounters<TSelf>
    where TSelf : unmanaged, ICounters<TSelf>
{
    /// <summary>Signs in a code: 8 where bytes have a popcount, 4 where a nibble table stands in for it.</summary>
    static abstract int CodeBits { get; }

    /// <summary>
    /// Packs 32 channels into n = 32 / CodeBits codes of 32 bits each. Bit b of code j is channel b · n + j:
    /// the order in which vector comparisons deliver them. The weights are shuffled to match at load.
    /// </summary>
    static abstract void Pack(float* input, float* thresholds, int* codes);

    static abstract TSelf Load(byte* weights);

    /// <summary>Adds popcount(code XOR weight) to every lane.</summary>
    static abstract TSelf Count(TSelf counts, TSelf weights, int* code, byte* tables);

    /// <summary>Widens the counts and stores them as 64 totals.</summary>
    static abstract void Store(TSelf counts, ushort* totals);

    /// <summary>Widens the counts and adds them to 64 totals.</summary>
    static abstract void AddTo(TSelf counts, ushort* totals);
}
