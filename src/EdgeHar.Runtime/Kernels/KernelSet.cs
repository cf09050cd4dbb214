using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using EdgeHar.Runtime.Graphs;
using EdgeHar.Runtime.Kernels.Binary;
using EdgeHar.Runtime.Kernels.Common;
using EdgeHar.Runtime.Kernels.Floats;

namespace EdgeHar.Runtime.Kernels;

/// <summary>Lays a layer's weights out for one kernel.</summary>
internal delegate IKernel KernelFactory(ConvLayer layer, Scratch scratch);

/// <summary>The convolution kernels for one instruction set.</summary>
internal sealed class KernelSet(string name, KernelFactory binary, KernelFactory floats)
{
    public static KernelSet Reference { get; } = new("reference", PrepareReference, PrepareReference);

    public static KernelSet Scalar { get; } = new("scalar", PrepareScalar, PrepareReference);

    /// <summary>Every set that this processor can run, slowest first.</summary>
    public static IReadOnlyList<KernelSet> Runnable { get; } = FindRunnable();

    public static KernelSet Best => Runnable[^1];

    public string Name => name;

    public IKernel Prepare(ConvLayer layer, Scratch scratch) => layer.Operation switch
    {
        BinaryConv => binary(layer, scratch),
        LegoConv when this != Reference => new LegoKernel(layer, transform => floats(transform, scratch)),
        _ => floats(layer, scratch),
    };

    /// <summary>With AVX2 alone this still runs, slowly, as pairs of halves.</summary>
    public static KernelSet Avx512() => Vectorised<TableTile<Bytes512>, BroadcastTile<Floats512>, Floats512>("avx512");

    private static KernelSet[] FindRunnable()
    {
        if (AdvSimd.Arm64.IsSupported)
            return [Scalar, Vectorised<NeonBinaryTile, NeonFloatTile, Floats128>("neon")];
        if (!Avx2.IsSupported || !Fma.IsSupported)
            return [Scalar];

        KernelSet avx2 = Vectorised<TableTile<Bytes256>, BroadcastTile<Floats256>, Floats256>("avx2");
        if (Avx512BW.IsSupported && Vector512.IsHardwareAccelerated)
            return [Scalar, avx2, Avx512()];
        if (Avx512Library.Load() is not { } library)
            return [Scalar, avx2];
        return [Scalar, avx2, RunBy<TableTile<Bytes512>, BroadcastTile<Floats512>>("avx512", library.Run, library.Run)];
    }

    private static ReferenceConv PrepareReference(ConvLayer layer, Scratch _) => new(layer);

    private static ScalarBinaryConv PrepareScalar(ConvLayer layer, Scratch _) => new(layer);

    private static KernelSet Vectorised<TBinary, TFloat, TFloats>(string name)
        where TBinary : struct, IBinaryTile
        where TFloat : struct, IFloatTile
        where TFloats : struct, IFloats<TFloats>
    {
        return RunBy<TBinary, TFloat>(name, BinaryPasses<TBinary, TFloats>.Run, TFloat.Compute);
    }

    private static KernelSet RunBy<TBinary, TFloat>(string name, BinaryRunner runBinary, FloatRunner runFloats)
        where TBinary : struct, IBinaryTile
        where TFloat : struct, IFloatTile
    {
        return new KernelSet(
            name,
            binary: (layer, scratch) => new VectorBinaryConv<TBinary>(layer, scratch, runBinary),
            floats: (layer, scratch) => new VectorFloatConv<TFloat>(layer, scratch, runFloats));
    }
}
