namespace EdgeHar.Runtime.Kernels.Common;

/// <summary>
/// One register of floats, so that a loop is written once for every width. <see cref="System.Numerics.Vector{T}"/>
/// would not do: it stays at 256 bits on AVX-512.
/// </summary>
internal unsafe interface IFloats<TSelf>
    where TSelf : struct, IFloats<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf Broadcast(float scalar);

    static abstract TSelf Load(float* source);

    /// <summary>Loads whole numbers as floats.</summary>
    static abstract Quad<TSelf> Load(ushort* source);

    static abstract TSelf Max(TSelf left, TSelf right);

    /// <summary>Rounds once, as the reference does. In place, or the compiler copies sums on every turn.</summary>
    void AddProduct(TSelf left, TSelf right);

    void Store(float* target);
}
