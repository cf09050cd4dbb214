namespace EdgeHar.Runtime.Kernels.Floats;

/// <summary>
/// One instruction set's part of the float convolution. A tile is 4 time steps × <see cref="Lanes"/> filters, summed in
/// registers.
/// </summary>
internal interface IFloatTile
{
    static abstract int Lanes { get; }

    static abstract void Compute(in FloatJob job);
}
