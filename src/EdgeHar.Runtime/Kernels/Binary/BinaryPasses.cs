using System.Runtime.CompilerServices;
using EdgeHar.Runtime.Kernels.Common;

namespace EdgeHar.Runtime.Kernels.Binary;

/// <summary>
/// The XNOR convolution, in three passes that all stay in the first-level cache: pack the input's signs, count
/// mismatches tile by tile, and turn the counts into floats. The packed input is time-major, so what a filter sees is
/// one contiguous run and needs no im2col.
/// </summary>
/// <remarks>
/// Filters are written in whole vectors, and what overhangs a row's end lands on the start of the next or in the slack.
/// So the last filters go first, and the first ones then put that right.
/// </remarks>
internal static unsafe class BinaryPasses<TTile, TFloats>
    where TTile : struct, IBinaryTile
    where TFloats : struct, IFloats<TFloats>
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run(in BinaryJob job)
    {
        TTile.Pack(job);
        for (int filter = LastMultiple(TTile.Lanes, below: job.Filters); filter >= 0; filter -= TTile.Lanes)
        {
            byte* weights = job.Weights + ((nint)filter * job.CodesPerFilter);
            int lastLane = LastMultiple(Quad<TFloats>.Count, below: Math.Min(TTile.Lanes, job.Filters - filter));
            for (int row = 0; row < job.OutputRows; row += BinaryJob.BlockRows)
            {
                int rows = Math.Min(BinaryJob.BlockRows, job.OutputRows - row);
                TTile.Count(job, job.Words + (row * job.Hop), rows, weights);
                for (int lane = lastLane; lane >= 0; lane -= Quad<TFloats>.Count)
                    Finish(job, job.Totals + lane, row, rows, filter + lane);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int LastMultiple(int step, int below) => (below - 1) / step * step;

    /// <summary>Writes four vectors of filters for each row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Finish(in BinaryJob job, ushort* totals, int firstRow, int rows, int firstFilter)
    {
        var slope = Quad<TFloats>.Load(job.Slope + firstFilter);
        TFloats floor = TFloats.Broadcast(job.Floor);
        nint stride = job.Filters;
        nint start = (firstRow * stride) + firstFilter;
        float* output = job.Output + start;
        ushort* end = totals + (rows * TTile.Lanes);

        // Loaded for each row: fmla overwrites its addend, and would wait for a copy made just before it.
        float* offsets = job.Offset + firstFilter;
        if (job.Shortcut is null)
        {
            for (; totals < end; totals += TTile.Lanes, output += stride)
            {
                var offset = Quad<TFloats>.Load(offsets);
                TFloats.Load(totals).MultiplyAdd(slope, offset).AtLeast(floor).Store(output);
            }

            return;
        }

        for (float* shortcut = job.Shortcut + start; totals < end; totals += TTile.Lanes, output += stride)
        {
            Quad<TFloats> mismatches = TFloats.Load(totals);
            var offset = Quad<TFloats>.Load(offsets);
            var added = Quad<TFloats>.Load(shortcut);
            Quad<TFloats> sum = mismatches.MultiplyAdd(slope, offset) + added;
            sum.AtLeast(floor).Store(output);
            shortcut += stride;
        }
    }
}
