using System.Runtime.CompilerServices;

namespace EdgeHar.Runtime.Kernels.Common;

/// <summary>
/// Four registers of consecutive floats. Each operation is four independent instructions in a row, which is what keeps
/// an in-order core from stalling.
/// </summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Quad<T>(T a, T b, T c, T d)
    where T : struct, IFloats<T>
{
    public readonly T A = a;
    public readonly T B = b;
    public readonly T C = c;
    public readonly T D = d;

    public static int Count => 4 * T.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad<T> operator +(in Quad<T> left, in Quad<T> right) =>
        new(left.A + right.A, left.B + right.B, left.C + right.C, left.D + right.D);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad<T> Load(float* source) =>
        new(T.Load(source), T.Load(source + T.Count), T.Load(source + (2 * T.Count)), T.Load(source + (3 * T.Count)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Quad<T> MultiplyAdd(in Quad<T> factor, in Quad<T> addend)
    {
        (T first, T second, T third, T fourth) = (addend.A, addend.B, addend.C, addend.D);
        first.AddProduct(A, factor.A);
        second.AddProduct(B, factor.B);
        third.AddProduct(C, factor.C);
        fourth.AddProduct(D, factor.D);
        return new(first, second, third, fourth);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Quad<T> AtLeast(T floor) => new(T.Max(A, floor), T.Max(B, floor), T.Max(C, floor), T.Max(D, floor));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(float* target)
    {
        A.Store(target);
        B.Store(target + T.Count);
        C.Store(target + (2 * T.Count));
        D.Store(target + (3 * T.Count));
    }
}
