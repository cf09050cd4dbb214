using System.Runtime.CompilerServices;
using Bytes = System.Runtime.Intrinsics.Vector128<byte>;

namespace EdgeHar.Runtime.Kernels.Binary;

/// <summary>The loop of the sliding tables. It fills nearly all 32 registers, in an order that suits an in-order core.</summary>
/// <remarks>The compiler stops inlining at a few hundred variables, so what would be locals here are fields.</remarks>
internal static unsafe partial class SlidingSums<TTaps>
    where TTaps : struct, ITaps
{
    /// <summary>Totals in a row.</summary>
    public const int RowLength = 64;

    private const int Width = 16;

    /// <summary>Counts these pairs of rows in tiles of 16 filters.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Count<TSize>(in SlidingJob job, nint firstPair, nint endPair)
    {
        for (nint lane = 0; lane < job.Filters; lane += Width)
        {
            Bytes* weights = (Bytes*)(job.Weights + (lane * job.Codes * TTaps.Count));
            for (nint pair = firstPair; pair < endPair; pair += 8)
                CountTile<TSize>(job, (Bytes*)job.Tables + pair, weights, pair, lane);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CountTile<TSize>(in SlidingJob job, Bytes* tables, Bytes* weights, nint pair, nint lane)
    {
        // A nibble can sum the look-ups of a turn of five taps, and a byte those of a run of 127. Codes come in pairs.
        nint codesPerRun = (127 / TTaps.Count) & ~1;
        nint toNextCode = job.CodeStride - (typeof(TTaps) == typeof(FifteenTaps) ? 5 * Width : 0);
        for (nint left = job.Codes; left > 0; left -= codesPerRun)
        {
            Tile tile = default;
            Window window = default;
            Bytes* end = weights + (Math.Min(left, codesPerRun) * TTaps.Count);
            do
            {
                // Each turn's loads go before the last one's end, which hides the wait for both.
                window.Begin(weights, 0, tables, 0);
                tile.Turn<TSize>(ref window, tables, 0);
                if (typeof(TTaps) == typeof(FifteenTaps))
                {
                    // The last five taps begin with the two tables that the first five ended with.
                    if (typeof(TSize) == typeof(EightPairs))
                        window.LoadWeights(weights, 10);
                    else
                        window.Begin(weights, 10, tables, 10);
                    tile.EndTurn<TSize>(ref window);
                    tile.Turn<TSize>(ref window, tables, 10);

                    // The address moves on, or the compiler would keep every table, and run out of registers.
                    window.Begin(weights, 5, tables += 5, 0);
                }
                else
                {
                    window.Begin(weights, typeof(TTaps) == typeof(FiveTaps) ? 5 : 3, tables = (Bytes*)((byte*)tables + toNextCode), 0);
                }

                tile.EndTurn<TSize>(ref window);
                tile.Turn<TSize>(ref window, tables, 0);
                weights += typeof(TTaps) == typeof(FifteenTaps) ? 15 : 2 * TTaps.Count;
                tables = (Bytes*)((byte*)tables + toNextCode);
                tile.EndTurn<TSize>(ref window);
            }
            while (weights < end);

            var totals = new Totals(job, pair, lane);
            if (left == job.Codes)
                tile.Total<TSize, First>(ref totals);
            else
                tile.Total<TSize, Later>(ref totals);
        }
    }

    /// <summary>The first run starts the totals from the odd codes, and later ones add to them.</summary>
    private readonly struct First;

    private readonly struct Later;

    /// <summary>
    /// Both nibbles of each turn are summed as they are, and once more shifted down. The rows are told apart at the end, which
    /// loses nothing to wrapping while each one's sum fits a byte.
    /// </summary>
    private struct Pair
    {
        /// <summary>first + 16 · second.</summary>
        public Bytes Both;
        public Bytes Second;
    }

    private struct Tile
    {
        private Pair _a;
        private Pair _b;
        private Pair _c;
        private Pair _d;
        private Pair _e;
        private Pair _f;
        private Pair _g;
        private Pair _h;

        /// <summary>
        /// One code's tables pass by, two to a load. Each completes the pair for which it lies under the turn's last tap. That pair's
        /// sum is ready a table later, so the last one is left for <see cref="EndTurn"/>.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Turn<TSize>(ref Window window, Bytes* tables, nint first)
        {
            window.Start(tables, first);
            window.Slide(ref _a, tables, first + 2);
            if (typeof(TSize) == typeof(FourPairs))
            {
                window.SlideLast(ref _b, ref _c);
                return;
            }

            window.Slide(ref _b, ref _c, tables, first + 4);
            window.Slide(ref _d, ref _e, tables, first + 6);
            window.SlideLast(ref _f, ref _g);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void EndTurn<TSize>(ref Window window)
        {
            if (typeof(TSize) == typeof(FourPairs))
                window.AddTo(ref _d);
            else
                window.AddTo(ref _h);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Total<TSize, TRun>(ref Totals totals)
        {
            totals.Add<TRun>(0, ref _a);
            totals.Add<TRun>(1, ref _b);
            totals.Add<TRun>(2, ref _c);
            totals.Add<TRun>(3, ref _d);
            if (typeof(TSize) == typeof(FourPairs))
                return;

            totals.Add<TRun>(4, ref _e);
            totals.Add<TRun>(5, ref _f);
            totals.Add<TRun>(6, ref _g);
            totals.Add<TRun>(7, ref _h);
        }
    }
}
