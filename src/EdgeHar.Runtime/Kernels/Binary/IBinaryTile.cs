namespace EdgeHar.Runtime.Kernels.Binary;

/// <summary>
/// One instruction set's part of the XNOR convolution. A <em>code</em> is the signs of a few input channels at one time
/// step. A <em>word</em> is 32 bits that hold a code together with the same one of the next output rows. A tile is
/// <see cref="Rows"/> time steps × <see cref="Lanes"/> filters with a filter in each byte lane, so no horizontal sum is
/// ever needed.
/// </summary>
internal unsafe interface IBinaryTile
{
    /// <summary>Signs in a code: 8 where bytes have a popcount, 4 where a table stands in for it.</summary>
    static abstract int CodeBits { get; }

    /// <summary>Codes that one turn of the counting loop takes.</summary>
    static abstract int CodesPerTurn { get; }

    static abstract int Rows { get; }

    static abstract int Lanes { get; }

    /// <summary>
    /// Fills the job's words. Each 32 channels make n = 32 / CodeBits codes, and bit b of code j is channel b · n + j:
    /// the order in which vector comparisons deliver them. The weights are shuffled to match at load.
    /// </summary>
    static abstract void Pack(in BinaryJob job);

    /// <summary>Sums popcount(code XOR weight) over whole filters into the job's totals, tile by tile.</summary>
    /// <param name="job">The layer.</param>
    /// <param name="words">What the first output row sees.</param>
    /// <param name="rows">Output rows, at most a block's.</param>
    /// <param name="weights">[code][lane].</param>
    static abstract void Count(in BinaryJob job, int* words, int rows, byte* weights);
}
