using System.Numerics;

namespace EdgeHar.Runtime.Kernels.Binary;

/// <summary>For each 4-bit code, popcount(code XOR w) for the sixteen w, repeated to fill a cache line.</summary>
internal static unsafe class NibbleTables
{
    public const int Stride = 64;

    private static readonly AlignedArray<byte> Tables =
        AlignedArray<byte>.From([.. Enumerable.Range(0, 16 * Stride).Select(i => (byte)BitOperations.PopCount((uint)((i / Stride) ^ (i % 16))))], 16 * Stride);

    public static byte* Start => Tables.Start;
}
