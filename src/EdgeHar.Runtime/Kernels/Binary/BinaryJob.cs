namespace EdgeHar.Runtime.Kernels.Binary;

/// <summary>An XNOR convolution as plain numbers and addresses, which another library can take as they are.</summary>
internal unsafe struct BinaryJob
{
    /// <summary>Channels that are packed at once.</summary>
    public const int Group = 32;

    /// <summary>Output rows that are counted before they are turned into floats. Their totals fill 8 KiB.</summary>
    public const int BlockRows = 64;

    public float* Input;
    public int InputRows;
    public int Channels;

    /// <summary>One for each channel, in whole groups.</summary>
    public float* Thresholds;

    /// <summary>Room for the packed input: [padded time][code].</summary>
    public int* Words;
    public int WordCount;
    public int WordsPerRow;

    /// <summary>Rows of padding before the input's first.</summary>
    public int PadLeft;

    /// <summary>Words from what one output row sees to what the next does.</summary>
    public int Hop;

    /// <summary>[tile][code][lane].</summary>
    public byte* Weights;
    public int CodesPerFilter;

    /// <summary>Room for a block's mismatches: [row][lane].</summary>
    public ushort* Totals;

    // output = max(slope · mismatches + offset + shortcut, floor). The shortcut may be null.
    public float* Slope;
    public float* Offset;
    public float* Shortcut;
    public float Floor;
    public float* Output;
    public int OutputRows;
    public int Filters;
}
