namespace EdgeHar.Runtime.Kernels.Floats;

/// <summary>
/// A column of tiles, output = max(bias + weights · input + shortcut, floor), as plain numbers and addresses, which
/// another library can take as they are.
/// </summary>
internal unsafe struct FloatJob
{
    /// <summary>What the first time step's filter sees.</summary>
    public float* Input;

    /// <summary>Floats from there to what the next step's sees.</summary>
    public nint Hop;

    /// <summary>Weights in a filter, an even number.</summary>
    public nint Depth;

    /// <summary>[bias, then each of depth][lane].</summary>
    public float* Weights;

    /// <summary>Laid out like the output, or null.</summary>
    public float* Shortcut;

    /// <summary>0 for a ReLU, and −∞ without.</summary>
    public float Floor;

    public float* Output;

    /// <summary>Output rows, in whole tiles.</summary>
    public nint Rows;

    /// <summary>Floats from one output row to the next.</summary>
    public nint Stride;
}
