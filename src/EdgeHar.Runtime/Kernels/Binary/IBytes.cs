namespace EdgeHar.Runtime.Kernels.Binary;

/// <summary>One x64 register of bytes, so that <see cref="TableTile{TBytes}"/> serves both widths.</summary>
internal unsafe interface IBytes<TSelf>
    where TSelf : struct, IBytes<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator -(TSelf left, TSelf right);

    /// <summary>Masks each pair of bytes.</summary>
    static abstract TSelf operator &(TSelf bytes, ushort mask);

    static abstract TSelf Load(byte* source);

    /// <summary>The entries of a 16-byte table that these bytes index.</summary>
    TSelf LookUp(byte* table);

    /// <summary>Shifts each pair of bytes right by a nibble. x64 has no shift of single bytes.</summary>
    TSelf NibbleDown();

    /// <summary>Shifts each pair of bytes left by a nibble.</summary>
    TSelf NibbleUp();

    /// <summary>Adds these counts to the totals, or starts them.</summary>
    void Total(ushort* totals, bool isFirst);
}
