using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using EdgeHar.Runtime.Graphs;
using EdgeHar.Runtime.Kernels.Binary;
using EdgeHar.Runtime.Kernels.Common;
using EdgeHar.Runtime.Kernels.Floats;

namespace EdgeHar.Runtime.Kernels;

/// <summary>Lays a layer's weights out for one kernel.</summary>
internal delegate IKernel FloatFactory(ConvLayer layer, Scratch scratch);

/// <summary>Likewise. In the 16-bit stream, <paramref name="next"/> is the kernel of the layer that follows.</summary>
internal delegate IKernel BinaryFactory(ConvLayer layer, Scratch scratch, IKernel? next);

/// <summary>The convolution kernels for one instruction set.</summary>
internal sealed class KernelSet(string name, BinaryFactory binary, FloatFactory floats)
{
    /// <summary>A shorter layer would leave most of a sliding tile empty.</summary>
    private const int FewestSlidingRows = 6;

    public static KernelSet Reference { get; } = new("reference", (layer, _, _) => new ReferenceConv(layer), PrepareReference);

    public static KernelSet Scalar { get; } = new("scalar", Counting<ScalarTile, Floats512, Shorts512>, PrepareReference);

    /// <summary>Every set that this processor can run, slowest first.</summary>
    public static IReadOnlyList<KernelSet> Runnable { get; } = FindRunnable();

    public static KernelSet Best => Runnable[^1];

    public string Name => name;

    public IKernel Prepare(ConvLayer layer, Scratch scratch) => layer.Operation switch
    {
        BinaryConv => binary(layer, scratch, next: null),
        LegoConv when this != Reference => new LegoKernel(layer, transform => floats(transform, scratch)),
        _ => floats(layer, scratch),
    };

    /// <summary>The last layer first, since each packs the signs of the next.</summary>
    public IKernel[] PrepareStream(IReadOnlyList<ConvLayer> layers, Scratch scratch)
    {
        var kernels = new IKernel[layers.Count];
        for (int layer = layers.Count - 1; layer >= 0; layer--)
            kernels[layer] = binary(layers[layer], scratch, kernels.ElementAtOrDefault(layer + 1));
        return kernels;
    }

    /// <summary>With AVX2 alone this still runs, slowly, as pairs of halves.</summary>
    public static KernelSet Avx512() =>
        new("avx512", Counting<TableTile<Bytes512>, Floats512, Shorts512>, Summing<BroadcastTile<Floats512>>);

    private static KernelSet[] FindRunnable()
    {
        if (AdvSimd.Arm64.IsSupported)
            return [Scalar, new("neon", CountingOnNeon, SummingOnNeon)];
        if (!Avx2.IsSupported || !Fma.IsSupported)
            return [Scalar];

        var avx2 = new KernelSet("avx2", Counting<TableTile<Bytes256>, Floats256, Shorts256>, Summing<BroadcastTile<Floats256>>);
        if (Avx512BW.IsSupported && Vector512.IsHardwareAccelerated)
            return [Scalar, avx2, Avx512()];
        return Avx512Library.Load() is { } library ? [Scalar, avx2, RunBy(library)] : [Scalar, avx2];
    }

    private static KernelSet RunBy(Avx512Library library) => new(
        "avx512",
        binary: (layer, scratch, next) => new VectorBinaryConv<TableTile<Bytes512>>(layer, scratch, library.Run, (ISignReader?)next),
        floats: (layer, scratch) => new VectorFloatConv<BroadcastTile<Floats512>>(layer, scratch, library.Run));

    /// <summary>With a stride, no table would serve two taps, and eor and cnt are cheaper.</summary>
    private static IKernel CountingOnNeon(ConvLayer layer, Scratch scratch, IKernel? next) => layer switch
    {
        { Taps: { Stride: 1, Size: 3 }, OutputRows: >= FewestSlidingRows } => Sliding<ThreeTaps>(layer, scratch, next),
        { Taps: { Stride: 1, Size: 5 }, OutputRows: >= FewestSlidingRows } => Sliding<FiveTaps>(layer, scratch, next),
        { Taps: { Stride: 1, Size: 15 }, OutputRows: >= FewestSlidingRows } => Sliding<FifteenTaps>(layer, scratch, next),
        _ => Counting<PopCountTile, Floats128, Shorts128>(layer, scratch, next),
    };

    /// <summary>On x64 the stem is a smaller share, and the plain sums keep the reference's floats.</summary>
    private static IKernel SummingOnNeon(ConvLayer layer, Scratch scratch) =>
        WinogradConv.Suits(layer) ? new WinogradConv(layer) : Summing<NeonFloatTile>(layer, scratch);

    private static VectorBinaryConv<SlidingTile<TTaps>> Sliding<TTaps>(ConvLayer layer, Scratch scratch, IKernel? next)
        where TTaps : struct, ITaps => Counting<SlidingTile<TTaps>, Floats128, Shorts128>(layer, scratch, next);

    private static VectorBinaryConv<TTile> Counting<TTile, TFloats, TShorts>(ConvLayer layer, Scratch scratch, IKernel? next)
        where TTile : struct, IBinaryTile
        where TFloats : struct, IFloats<TFloats>
        where TShorts : struct, IShorts<TShorts> => new(layer, scratch, BinaryPasses<TTile, TFloats, TShorts>.Run, (ISignReader?)next);

    private static VectorFloatConv<TTile> Summing<TTile>(ConvLayer layer, Scratch scratch)
        where TTile : struct, IFloatTile => new(layer, scratch, TTile.Compute);

    private static ReferenceConv PrepareReference(ConvLayer layer, Scratch _) => new(layer);
}
