namespace EdgeHar.Runtime.Graphs;

/// <summary>How a filter or pool slides along time.</summary>
internal readonly record struct Taps(int Size, int Stride, int PadLeft, int PadRight)
{
    /// <summary>Padding that gives ⌈time / stride⌉ outputs.</summary>
    public static Taps Same(int size, int stride = 1) => new(size, stride, (size - 1) / 2, size / 2);

    public int OutputTime(int time)
    {
        Graph.Require(Size is >= 1 and <= 4096 && Stride is >= 1 and <= 4096, $"a filter has size {Size} and stride {Stride}");
        Graph.Require(PadLeft >= 0 && PadRight >= 0 && PadLeft < Size && PadRight < Size, "padding is not shorter than its filter");
        Graph.Require(PadLeft + time + PadRight >= Size, $"a filter of {Size} does not fit {time} time steps");
        return ((PadLeft + time + PadRight - Size) / Stride) + 1;
    }
}
