using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.Intrinsics.Arm.AdvSimd;
using Bytes = System.Runtime.Intrinsics.Vector128<byte>;
using Counts = System.Runtime.Intrinsics.Vector128<ushort>;

namespace EdgeHar.Runtime.Kernels.Binary;

internal static unsafe partial class SlidingSums<TTaps>
{
    /// <summary>Widens a run's sums into the job's totals, doubled and stretched. A row's 16 filters are two vectors.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private struct Totals(in SlidingJob job, nint firstPair, nint lane)
    {
        private const int VectorsInRow = RowLength / 8;

        private readonly Counts* _terms = (Counts*)job.RowTerms + (2 * firstPair);
        private readonly Counts* _rows = (Counts*)(job.Totals + (firstPair * RowLength) + lane);
        private readonly Counts* _twinRows = (Counts*)(job.Totals + ((firstPair + job.Pairs) * RowLength) + lane);
        private readonly Counts _lowTerms = ((Counts*)(job.FilterTerms + lane))[0];
        private readonly Counts _highTerms = ((Counts*)(job.FilterTerms + lane))[1];
        private readonly Bytes _factor = Vector128.Create(job.TwiceStretch);
        private readonly Vector64<byte> _halfFactor = Vector64.Create(job.TwiceStretch);
        private readonly Bytes _sixteen = Vector128.Create((byte)16);
        private Counts _low;
        private Counts _high;
        private Counts _twinLow;
        private Counts _twinHigh;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add<TRun>(nint row, ref Pair pair)
        {
            if (typeof(TRun) == typeof(First))
            {
                _low = _terms[2 * row];
                _twinLow = _terms[(2 * row) + 1];
                pair.Both = MultiplySubtract(pair.Both, pair.Second, _sixteen);
                _high = Subtract(_low, _highTerms);
                _low = Subtract(_low, _lowTerms);
                _twinHigh = Subtract(_twinLow, _highTerms);
                _twinLow = Subtract(_twinLow, _lowTerms);
            }
            else
            {
                _low = _rows[row * VectorsInRow];
                _high = _rows[(row * VectorsInRow) + 1];
                pair.Both = MultiplySubtract(pair.Both, pair.Second, _sixteen);
                _twinLow = _twinRows[row * VectorsInRow];
                _twinHigh = _twinRows[(row * VectorsInRow) + 1];
            }

            _high = MultiplyWideningUpperAndAdd(_high, pair.Both, _factor);
            _twinHigh = MultiplyWideningUpperAndAdd(_twinHigh, pair.Second, _factor);
            _low = MultiplyWideningLowerAndAdd(_low, pair.Both.GetLower(), _halfFactor);
            _twinLow = MultiplyWideningLowerAndAdd(_twinLow, pair.Second.GetLower(), _halfFactor);
            _rows[row * VectorsInRow] = _low;
            _rows[(row * VectorsInRow) + 1] = _high;
            _twinRows[row * VectorsInRow] = _twinLow;
            _twinRows[(row * VectorsInRow) + 1] = _twinHigh;
        }
    }
}
