using System.Numerics;
using EdgeHar.Runtime.Kernels.Common;

namespace EdgeHar.Runtime.Kernels.Binary;

/// <summary>
/// For each pair of 4-bit codes, a table that the weights w index: popcount(first XOR w) in the low nibble, and
/// popcount(second XOR w) in the high one. A pair's table starts at second · 256 + first · 16.
/// </summary>
internal static unsafe class PairTables
{
    public const int Entries = 16;

    /// <summary>An index that vpshufb answers with zero.</summary>
    public const byte NoEntry = 0x80;

    private static readonly AlignedArray<byte> Tables = Build();

    public static byte* Start => Tables.Start;

    private static AlignedArray<byte> Build()
    {
        var tables = new AlignedArray<byte>(Entries * Entries * Entries);
        for (uint at = 0; at < tables.Length; at++)
        {
            uint weight = at % Entries;
            uint first = at / Entries % Entries;
            uint second = at / Entries / Entries;
            int low = BitOperations.PopCount(first ^ weight);
            int high = BitOperations.PopCount(second ^ weight);
            tables.Start[at] = (byte)(low | (high << 4));
        }

        return tables;
    }
}
