using System.Runtime.CompilerServices;
using static System.Runtime.Intrinsics.Arm.AdvSimd;
using static System.Runtime.Intrinsics.Arm.AdvSimd.Arm64;
using Bytes = System.Runtime.Intrinsics.Vector128<byte>;

namespace EdgeHar.Runtime.Kernels.Binary;

internal static unsafe partial class SlidingSums<TTaps>
{
    /// <summary>
    /// A turn's weights, and the sums of the pairs that have begun and are not complete. Look-ups for a pair outside the tile
    /// are never used, so the compiler drops them.
    /// </summary>
    /// <remarks>
    /// The Cortex-A53 waits for a result that it needs within six instructions. So for each table, the look-ups go first, then the
    /// pair that the last table completed, then any load, and only then the additions.
    /// </remarks>
    private struct Window
    {
        private Bytes _w0;
        private Bytes _w1;
        private Bytes _w2;
        private Bytes _w3;
        private Bytes _w4;
        private Bytes _table;
        private Bytes _nextTable;

        // The look-ups of one table, by tap.
        private Bytes _x1;
        private Bytes _x2;
        private Bytes _x3;
        private Bytes _x4;

        // The sums, by how many taps each has had. Each table of a load has its own first, or the compiler would copy it.
        private Bytes _one;
        private Bytes _nextOne;
        private Bytes _two;
        private Bytes _three;
        private Bytes _four;
        private Bytes _complete;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Begin(Bytes* weights, nint firstTap, Bytes* tables, nint firstTable)
        {
            LoadWeights(weights, firstTap);
            LoadTables(tables, firstTable);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void LoadWeights(Bytes* weights, nint first)
        {
            _w0 = weights[first];
            _w1 = weights[first + 1];
            _w2 = weights[first + 2];
            if (typeof(TTaps) == typeof(ThreeTaps))
                return;

            _w3 = weights[first + 3];
            _w4 = weights[first + 4];
        }

        /// <summary>The tables that complete no pair, of which the first two are loaded. It loads the two that follow them.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Start(Bytes* tables, nint first)
        {
            SlideBoth(tables, first + 2);
            if (typeof(TTaps) != typeof(ThreeTaps))
                SlideBoth(tables, first + 4);
        }

        /// <summary>Slides over the tables that complete the first two pairs, and loads those that complete the next two.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Slide(ref Pair first, Bytes* tables, nint nextPair)
        {
            LookUp(ref _table);
            _one = VectorTableLookup(_table, _w0);
            Advance(ref _nextOne);
            SlideNext(ref first, tables, nextPair);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Slide(ref Pair one, ref Pair other, Bytes* tables, nint nextPair)
        {
            SlideOne(ref one);
            SlideNext(ref other, tables, nextPair);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void SlideLast(ref Pair one, ref Pair other)
        {
            SlideOne(ref one);
            LookUp(ref _nextTable);
            AddTo(ref other);
            Advance(ref _one);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void AddTo(ref Pair completed)
        {
            completed.Both = Add(completed.Both, _complete);
            completed.Second = ShiftRightLogicalAdd(completed.Second, _complete, 4);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void LoadTables(Bytes* tables, nint first)
        {
            _table = tables[first];
            _nextTable = tables[first + 1];
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void SlideBoth(Bytes* tables, nint nextTable)
        {
            LookUp(ref _table);
            _one = VectorTableLookup(_table, _w0);
            Advance(ref _nextOne);
            LookUp(ref _nextTable);
            _nextOne = VectorTableLookup(_nextTable, _w0);
            LoadTables(tables, nextTable);
            Advance(ref _one);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void SlideOne(ref Pair completed)
        {
            LookUp(ref _table);
            AddTo(ref completed);
            _one = VectorTableLookup(_table, _w0);
            Advance(ref _nextOne);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void SlideNext(ref Pair completed, Bytes* tables, nint nextPair)
        {
            LookUp(ref _nextTable);
            AddTo(ref completed);
            _nextOne = VectorTableLookup(_nextTable, _w0);
            LoadTables(tables, nextPair + (typeof(TTaps) == typeof(ThreeTaps) ? 2 : 4));
            Advance(ref _one);
        }

        /// <summary>For the pairs that have begun.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void LookUp(ref Bytes table)
        {
            if (typeof(TTaps) != typeof(ThreeTaps))
            {
                _x4 = VectorTableLookup(table, _w4);
                _x3 = VectorTableLookup(table, _w3);
            }

            _x2 = VectorTableLookup(table, _w2);
            _x1 = VectorTableLookup(table, _w1);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void Advance(ref Bytes one)
        {
            if (typeof(TTaps) == typeof(ThreeTaps))
            {
                _complete = Add(_two, _x2);
            }
            else
            {
                _complete = Add(_four, _x4);
                _four = Add(_three, _x3);
                _three = Add(_two, _x2);
            }

            _two = Add(one, _x1);
        }
    }
}
