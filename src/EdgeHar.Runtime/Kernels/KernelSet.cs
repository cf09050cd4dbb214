using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using EdgeHar.Runtime.Graphs;
using EdgeHar.Runtime.Kernels.Binary;
using EdgeHar.Runtime.Kernels.Floats;

namespace EdgeHar.Runtime.Kernels;

/// <summary>The convolution kernels for one instruction set.</summary>
internal sealed class KernelSet(string name, Func<ConvLayer, Scratch, IKernel> binary, Func<ConvLayer, Scratch, IKernel> floats)
{
    public static KernelSet Reference { get; } = new("reference", (layer, _) => new ReferenceConv(layer), (layer, _) => new ReferenceConv(layer));

    public static KernelSet Scalar { get; } = new("scalar", (layer, _) => new ScalarBinaryConv(layer), (layer, _) => new ReferenceConv(layer));

    public static KernelSet Neon { get; } = Vectorised<NeonBinaryTile, NeonFloatTile>("neon");

    public static KernelSet Avx2Set { get; } = Vectorised<Avx2BinaryTile, Avx2FloatTile>("avx2");

    public static KernelSet Avx512 { get; } = Vectorised<Avx512BinaryTile, Avx512FloatTile>("avx512");

    /// <summary>Every set that this processor can run, slowest first. With AVX2 alone, the AVX-512 set runs as pairs of halves.</summary>
    public static IReadOnlyList<KernelSet> Runnable { get; } =
        AdvSimd.Arm64.IsSupported ? [Scalar, Neon]
        : !Avx2.IsSupported || !Fma.IsSupported ? [Scalar]
        : Avx512BW.IsSupported && Vector512.IsHardwareAccelerated ? [Scalar, Avx2Set, Avx512]
        : [Scalar, Avx512, Avx2Set];

    public static KernelSet Best => Runnable[^1];

    public string Name => name;

    public IKernel Prepare(ConvLayer layer, Scratch scratch) => layer.Operation switch
    {
        BinaryConv => binary(layer, scratch),
        LegoConv when this != Reference => new LegoKernel(layer, transform => floats(transform, scratch)),
        _ => floats(layer, scratch),
    };

    private static KernelSet Vectorised<TBinary, TFloat>(string name)
        where TBinary : struct, IBinaryTile
        where TFloat : struct, IFloatTile =>
        new(name, (layer, scratch) => new VectorBinaryConv<TBinary>(layer, scratch), (layer, scratch) => new VectorFloatConv<TFloat>(layer, scratch));
}
