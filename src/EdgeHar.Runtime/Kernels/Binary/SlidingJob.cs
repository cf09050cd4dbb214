namespace EdgeHar.Runtime.Kernels.Binary;

/// <summary>A block of a <see cref="SlidingTile{TTaps}"/>, for up to 64 filters.</summary>
internal unsafe struct SlidingJob
{
    public byte* Tables;

    /// <summary>Bytes from one code's tables to the next one's.</summary>
    public nint CodeStride;
    public nint Codes;
    public byte* Weights;
    public ushort* FilterTerms;
    public byte TwiceStretch;
    public nint Filters;
    public ushort* RowTerms;
    public ushort* Totals;

    /// <summary>In the block, which is how many rows later a row's twin comes.</summary>
    public nint Pairs;
}
